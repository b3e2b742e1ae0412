// What an HTTP call takes, as a share of what it takes another build. 50 agents work on a file each. The two servers
// take turns, so that whatever else the machine does hits them alike.
//   node bench/http/against.mjs FOLDER_OF_THE_OTHER_BUILD [--lines 100] [--rounds 10]
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { startCrowd } from "./crowd.mjs";

const { values: flags, positionals } = parseArgs({
  options: { lines: { type: "string", default: "100" }, rounds: { type: "string", default: "10" } },
  allowPositionals: true,
});
if (positionals.length !== 1) throw new Error("Name the folder of another checkout, after building it.");
const [WARM_UP_SECONDS, TURN_SECONDS, TARGET] = [4, 2, 0.65];

const load = {
  count: 50,
  sharers: 1,
  filler: "A line of forty bytes that is not edited\n".repeat(Number(flags.lines)),
};
const crowds = [await startCrowd(load), await startCrowd({ ...load, cli: resolve(positionals[0], "dist/cli.js") })];
for (const crowd of crowds) await crowd.run(WARM_UP_SECONDS);
const turns = [[], []];
for (let round = 0; round < Number(flags.rounds); round++) {
  for (const i of round % 2 ? [1, 0] : [0, 1]) turns[i].push(await crowds[i].run(TURN_SECONDS));
}
for (const crowd of crowds) await crowd.stop();
if (crowds.some((crowd) => crowd.losers().length > 0)) throw new Error("An edit was lost.");

const sum = (runs, key) => runs.reduce((total, run) => total + run[key], 0);
function row(key) {
  const [ours, theirs] = turns.map((runs) => sum(runs, key) / sum(runs, "calls"));
  const round = (value) => Number(value.toPrecision(3));
  return { "this build": round(ours), "the other": round(theirs), ratio: round(ours / theirs), target: TARGET };
}
console.table({ "ms a call, all agents together": row("ms"), "ms of the server's processor": row("cpuMs") });
