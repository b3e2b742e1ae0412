// node bench/http.mjs [CLIENTS] [SECONDS]: many agents at once on one HTTP server, ten to a file. See http/crowd.mjs.
import { openWorkspace } from "../dist/index.js";
import { startCrowd } from "./http/crowd.mjs";
import { percentile } from "./timing.mjs";

const [CLIENTS = 100, SECONDS = 60] = process.argv.slice(2).map(Number);
/** Memory rises and falls with garbage collection, so peaks are compared: the last third's with the highest before. */
const FLAT = 1.1;

const crowd = await startCrowd({ count: CLIENTS, sharers: 10, filler: "Some other line.\n".repeat(10) });
const memory = [];
const sampler = setInterval(() => memory.push(crowd.megabytes()), 500);
const { times, calls, ms, cpuMs } = await crowd.run(SECONDS);
clearInterval(sampler);
await crowd.stop();

const lost = crowd.losers().length;
const workspace = await openWorkspace({ roots: [crowd.root], state: crowd.state });
let audited = 0;
for await (const _ of workspace.activity()) audited++;
await workspace.close();
const third = memory.length / 3;
const thirds = [0, 1, 2].map((index) => Math.max(...memory.slice(index * third, (index + 1) * third)));

const seconds = ms / 1000;
console.log(`${CLIENTS} clients for ${seconds.toFixed(0)} s: ${calls} calls, ${(calls / seconds).toFixed(0)} a second`);
for (const [name, values] of Object.entries({ ...times, All: [...times.Read, ...times.Edit] })) {
  console.log(
    `${name}: median ${percentile(values, 0.5).toFixed(0)} ms, p99 ${percentile(values, 0.99).toFixed(0)} ms`,
  );
}
console.log(
  `Server: ${(cpuMs / calls).toFixed(2)} ms of CPU a call; ${thirds.map(Math.round).join(", ")} MB at the peak of each third`,
);
console.log(`Clients with a lost edit: ${lost}. Audit entries: ${audited}.`);
if (lost > 0 || audited !== calls || thirds[2] > Math.max(thirds[0], thirds[1]) * FLAT) process.exitCode = 1;
