// A loop on OpenAI's Responses API, with the apply_patch tool.
// Usage: OPENAI_API_KEY=… node examples/frameworks/openai-responses.mjs FOLDER "TASK"
import OpenAI from "openai";
import { openWorkspace } from "pinfold";
import { responsesToolkit } from "pinfold/openai";

const [folder, task] = process.argv.slice(2);
const workspace = await openWorkspace({ roots: [folder] });
const { tools, answer } = responsesToolkit(workspace.agent(), { strict: true, applyPatch: true });

const client = new OpenAI();
const input = [{ role: "user", content: task }];
for (let step = 0; step < 20; step++) {
  const response = await client.responses.create({ model: "gpt-5.4-mini", input, tools });
  if (response.output_text) console.log(response.output_text);
  const results = await answer(response.output);
  if (results.length === 0) break;
  input.push(...response.output, ...results);
}

await workspace.close();
