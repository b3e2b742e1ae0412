// Removes the duplicates from a list, whatever their letter case, and counts what is left.
//
//   node examples/recipes/deduplicate.mjs
import { withSamples } from "./sample.mjs";

const samples = { "tags.txt": "urgent\nbilling\nUrgent\nshipping\nbilling\n" };

await withSamples(samples, async (agent) => {
  const tags = await agent.call("sortFile", { path: "tags.txt", unique: true, caseInsensitive: true });
  await agent.call("writeTextFile", { path: "unique.txt", content: tags.map((tag) => `${tag}\n`).join("") });
  const before = await agent.call("lineCount", { path: "tags.txt" });
  const after = await agent.call("lineCount", { path: "unique.txt" });
  console.log(`${after} of ${before} lines are unique: ${tags.join(", ")}`);
});
