// Takes two columns from every CSV file in a folder, and puts them in one file under one header.
//
//   node examples/recipes/merge-csv.mjs
import { withSamples } from "./sample.mjs";

const samples = {
  "sales/2026/north.csv": 'item,count,total\n"Nails, 40 mm",200,8.00\nGlue,3,11.70\n',
  "sales/2026/south.csv": 'item,count,total\r\n"Saw ""Fine""",1,24.50\r\n',
  "sales/notes.txt": "Totals include tax.\n",
};

await withSamples(samples, async (agent) => {
  const merged = [];
  for (const path of await agent.call("findFiles", { dir: "sales", glob: "*.csv", type: "file" })) {
    const records = await agent.call("cutFileFields", { path, fields: [1, 3], delimiter: "," });
    merged.push(merged.length === 0 ? records : records.slice(1));
  }
  await agent.call("writeTextFile", { path: "totals.csv", content: merged.flat().join("\n") });
  console.log(await agent.call("readTextFile", { path: "totals.csv" }));
});
