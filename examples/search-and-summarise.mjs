// Searches the web, then has a model sum up the results.
//
//   BRAVE_API_KEY=… OPENAI_API_KEY=… node examples/search-and-summarise.mjs "tidal power in Scotland"
//
// SEARXNG_URL works in place of BRAVE_API_KEY.
import { openWorkspace } from "pinfold";

const query = process.argv.slice(2).join(" ");
const workspace = await openWorkspace({
  roots: ["."],
  tools: ["webSearch", "openaiResponseGenerator"],
  services: { openai: { baseUrl: process.env.OPENAI_BASE_URL } },
});

try {
  const agent = workspace.agent("researcher");
  const hits = await agent.call("webSearch", { query, count: 5 });
  if (hits.length === 0) {
    console.log("Nothing was found.");
  } else {
    const results = hits.map(({ title, snippet }, i) => `[${i + 1}] ${title}: ${snippet}`).join("\n");
    const prompt = `Sum up these search results for "${query}" in three sentences, citing them by number.\n\n${results}`;
    const { content } = await agent.call("openaiResponseGenerator", { prompt });
    console.log([content, "", ...hits.map(({ url }, i) => `[${i + 1}] ${url}`)].join("\n"));
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await workspace.close();
}
