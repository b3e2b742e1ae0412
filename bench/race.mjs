// Races the built server against the reference MCP filesystem server over stdio, and checks every reply.
// Locks, history, the audit log and flushing are on.
//   npm run bench -- [--only read] [--scale 10] [--chart docs/race.svg]
import fs from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { chartOf } from "./race/chart.mjs";
import { connect } from "./race/client.mjs";
import { installedSize } from "./race/sizes.mjs";
import * as works from "./race/works.mjs";
import { scratch } from "./scratch.mjs";
import { CLI, configFile, REFERENCE } from "./serve.mjs";

const { values: flags } = parseArgs({
  options: {
    only: { type: "string", default: "" },
    scale: { type: "string", default: "1" },
    chart: { type: "string" },
  },
});
const scale = Number(flags.scale);
const isWanted = (work) => new RegExp(flags.only, "i").test(work);

const RACES = [
  ["Start to tools/list", 0.6, "the reference", works.start],
  ["Read of 20 KB", 1, "the reference", works.read, 500 * scale],
  ["Read of 2,000 lines (80 KB)", 1, "the reference", works.read, 2000 * scale],
  ["Edit in 20 KB", 1, "(the reference + 2 flushed writes)", works.edit, 500 * scale, 500, 2],
  ["Edit in 5 MB", 0.25, "the reference", works.edit, 125_000 * scale, 15],
  ["Glob in 50,000 files", 0.05, "the reference", works.glob, 50_000 * scale],
  ["Grep in 50,000 files (200 MB)", 1.5, "bare ripgrep", works.grep, 50_000 * scale],
  ["First page deep in 1 GB", 4, "wc -l", works.firstPage, 25_000_000 * scale],
  ["Any later page of it", 3, "a Read of 20 KB", works.laterPage, 25_000_000 * scale],
];

const root = join(scratch, "root");
fs.mkdirSync(root);
// The loop check stays on, with room for the race's rounds. The reference has no reply limit.
const config = configFile({ limits: { writesPerMinute: 10_000, replyChars: 100_000 * scale } });
const launch = {
  pinfold: () => connect([CLI, "serve", root, "--config", config]),
  reference: () => connect([REFERENCE, root]),
};
const [pinfold, reference] = [await launch.pinfold(), await launch.reference()];

const results = [];
for (const [work, target, against, run, ...size] of RACES.filter(([work]) => isWanted(work))) {
  console.error(`${work}${scale === 1 ? "" : `, at ${scale} times the size`}…`);
  const { ms, yardstick } = await run({ launch, pinfold, reference, root }, ...size);
  const ratio = Number((ms / yardstick).toPrecision(2));
  results.push({
    work,
    ms,
    against,
    "its ms": Number(yardstick.toPrecision(3)),
    ratio,
    target,
    met: ms / yardstick <= target,
  });
}
console.table(results);
if (flags.chart) fs.writeFileSync(flags.chart, chartOf(results));

const kilobytes = async (server) => (Buffer.byteLength(JSON.stringify(await server.tools())) / 1000).toFixed(1);
console.log(`tools/list: ${await kilobytes(pinfold)} KB (at most 10; the reference has ${await kilobytes(reference)})`);
await Promise.all([pinfold.close(), reference.close()]);
if (isWanted("Installed size") && scale === 1) {
  console.log(`Installed size: ${Math.round(installedSize(join(scratch, "project")) / 1e6)} MB (at most 150)`);
}
