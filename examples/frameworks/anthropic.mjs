// An agent on the tool runner of Anthropic's SDK, with the text editor tool.
// Usage: ANTHROPIC_API_KEY=… node examples/frameworks/anthropic.mjs FOLDER "TASK"
import Anthropic from "@anthropic-ai/sdk";
import { openWorkspace } from "pinfold";
import { anthropicToolkit } from "pinfold/anthropic";

const [folder, task] = process.argv.slice(2);
const workspace = await openWorkspace({ roots: [folder] });

const { content } = await new Anthropic().beta.messages.toolRunner({
  model: "claude-sonnet-4-6",
  max_tokens: 8192,
  max_iterations: 20,
  tools: anthropicToolkit(workspace.agent(), { textEditor: true }).tools,
  messages: [{ role: "user", content: task }],
});

for (const block of content) if (block.type === "text") console.log(block.text);
await workspace.close();
