// Summarises the latest errors of each log in a folder, with the line that led up to each.
//
//   node examples/recipes/recent-errors.mjs
import { withSamples } from "./sample.mjs";

const samples = {
  "logs/api.log": [
    "09:00 INFO started",
    "09:02 ERROR the cache is cold",
    "09:10 WARN the database is slow",
    "09:11 ERROR the database timed out",
    "09:30 INFO retrying order 17",
    "09:31 ERROR order 17 failed",
  ].join("\n"),
  "logs/mail.log": "09:05 INFO sent 12 messages\n",
};

await withSamples(samples, async (agent) => {
  const summary = [];
  for (const name of await agent.call("listDir", { dir: "logs" })) {
    const path = `logs/${name}`;
    const errors = await agent.call("grepFile", { path, pattern: "\\b(ERROR|FATAL)\\b", numbered: true });
    summary.push(`${name}: ${errors.length} errors`);
    for (const error of errors.slice(-2)) {
      const line = Number.parseInt(error, 10);
      const lines = await agent.call("sliceFile", { path, start: Math.max(0, line - 2), end: line });
      summary.push(...lines.map((text) => `  ${text}`));
    }
  }
  await agent.call("writeTextFile", { path: "errors.txt", content: summary.join("\n") });
  console.log(await agent.call("readTextFile", { path: "errors.txt" }));
});
