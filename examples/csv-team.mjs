// Two agents with separate rights. A reader validates the CSV files in incoming/ into processed/, and a summarizer,
// which may only read processed/, reports on them.
//
//   node examples/csv-team.mjs [FOLDER]
//
// Without a folder, it works on two sample files in a temporary one.
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { openWorkspace } from "pinfold";

const workspace = await openWorkspace({
  roots: [process.argv[2] ?? sampleFolder()],
  agents: {
    reader: { read: ["incoming/**"], write: ["processed/**"] },
    summarizer: { read: ["processed/**"] },
  },
});

const parseCsv = (text) =>
  parse(text, { columns: true, delimiter: /^[^,\n]*;/.test(text) ? ";" : ",", skip_empty_lines: true });
const csvFilesIn = async (files, folder) => (await files.list(folder)).filter((name) => /\.csv$/i.test(name));

const reader = workspace.agent("reader").files;
for (const name of await csvFilesIn(reader, "incoming")) {
  try {
    // If the function throws, nothing is written.
    await reader.transform(`incoming/${name}`, `processed/${name}`, (text) => {
      parseCsv(text);
      return text;
    });
  } catch (error) {
    await reader.append("processed/rejected.log", `${name}: ${error.message}\n`);
  }
}

const summarizer = workspace.agent("summarizer").files;
for (const name of await csvFilesIn(summarizer, "processed")) {
  const rows = parseCsv(await summarizer.readText(`processed/${name}`));
  const { agent } = await workspace.lastChange(`processed/${name}`);
  console.log(`${name}: ${rows.length} rows of ${Object.keys(rows[0] ?? {}).join(", ")}, checked by ${agent}`);
}
console.log(`Rejected: ${(await summarizer.readText("processed/rejected.log", { default: "none" })).trim()}`);

// The summarizer cannot reach the unchecked files, and its attempt is on the record.
await summarizer.list("incoming").catch(() => {});
for await (const { agent, path } of workspace.activity({ status: "denied" })) console.log(`Denied: ${agent}, ${path}`);
await workspace.close();

function sampleFolder() {
  const folder = mkdtempSync(join(tmpdir(), "pinfold-example-"));
  mkdirSync(join(folder, "incoming"));
  writeFileSync(join(folder, "incoming/orders.csv"), 'item,price\ntea,3.50\n"cake, lemon",4.20\n');
  writeFileSync(join(folder, "incoming/broken.csv"), "item,price\ncoffee\n");
  return folder;
}
