// An agent on the AI SDK, version 6 or 7.
// Usage: OPENAI_API_KEY=… node examples/frameworks/ai-sdk.mjs FOLDER "TASK"
import { openai } from "@ai-sdk/openai";
import { generateText, stepCountIs } from "ai";
import { openWorkspace } from "pinfold";
import { aiSdkTools } from "pinfold/ai-sdk";

const [folder, task] = process.argv.slice(2);
const workspace = await openWorkspace({ roots: [folder] });

const { text } = await generateText({
  model: openai("gpt-5.4-mini"),
  tools: aiSdkTools(workspace.agent()),
  stopWhen: stepCountIs(20),
  prompt: task,
});

console.log(text);
await workspace.close();
