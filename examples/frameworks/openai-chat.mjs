// A loop on Chat Completions. Set OPENAI_BASE_URL and MODEL for another server, such as Ollama.
// Usage: OPENAI_API_KEY=… node examples/frameworks/openai-chat.mjs FOLDER "TASK"
import OpenAI from "openai";
import { openWorkspace } from "pinfold";
import { chatToolkit } from "pinfold/openai";

const [folder, task] = process.argv.slice(2);
const workspace = await openWorkspace({ roots: [folder] });
const { tools, answer } = chatToolkit(workspace.agent());

const client = new OpenAI();
const model = process.env.MODEL ?? "gpt-5.4-mini";
const messages = [{ role: "user", content: task }];
for (let step = 0; step < 20; step++) {
  const [{ message }] = (await client.chat.completions.create({ model, messages, tools })).choices;
  if (message.content) console.log(message.content);
  const results = await answer(message.tool_calls);
  if (results.length === 0) break;
  messages.push(message, ...results);
}

await workspace.close();
