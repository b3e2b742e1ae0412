// How long script tools take through the library, audit entries included. Run `npm run build` first.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openWorkspace } from "../dist/index.js";
import { scratch } from "./scratch.mjs";
import { percentile } from "./timing.mjs";

const CALLS = 500;
const SCRIPTS = {
  small: "return n + 1;",
  loop: "let sum = 0; for (let i = 0; i < 1000; i++) sum += i; return sum;",
  readFile: "return safety.fs.readText('a.txt').length;",
  urlAndIntl:
    "return new URL('https://example.com/?a=1').searchParams.get('a') + new Intl.DateTimeFormat('en').format(n);",
  html: "return safety.parser.html('<p><a href=/a>a</a>'.repeat(20), 'https://example.com').select('a').size();",
};

const common = { params: [{ name: "n", type: "INTEGER" }], sandboxOverrides: { fileRead: true } };
const tools = Object.entries(SCRIPTS).map(([name, code]) => ({ name, code, ...common }));
writeFileSync(join(scratch, "tools.json"), JSON.stringify(tools));
const workspace = await openWorkspace({
  roots: [join(scratch, "root")],
  state: join(scratch, "state"),
  scripts: [join(scratch, "tools.json")],
});
const agent = workspace.agent();
await agent.files.write("a.txt", "line\n".repeat(2000));

/** Milliseconds for each call: on the clock, and of the processor in all threads. */
async function measure(name, calls) {
  const [times, before] = [[], process.cpuUsage()];
  for (let n = 0; n < calls; n++) {
    const start = performance.now();
    await agent.call(name, { n });
    times.push(performance.now() - start);
  }
  const { user, system } = process.cpuUsage(before);
  const round = (ms) => Number(ms.toFixed(2));
  const at = (share) => round(percentile(times, share));
  return { median: at(0.5), p95: at(0.95), cpu: round((user + system) / 1000 / calls) };
}

try {
  const results = { "first call": await measure("small", 1) };
  for (const name of Object.keys(SCRIPTS)) {
    await measure(name, 20);
    results[name] = await measure(name, CALLS);
  }
  console.table(results);
} finally {
  await workspace.close();
}
