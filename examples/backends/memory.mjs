// Claude with its memory tool, whose files Pinfold keeps in FOLDER/memories.
// Usage: ANTHROPIC_API_KEY=… node examples/backends/memory.mjs FOLDER "TASK"
import Anthropic from "@anthropic-ai/sdk";
import { betaMemoryTool } from "@anthropic-ai/sdk/helpers/beta/memory";
import { openWorkspace } from "pinfold";
import { memoryHandlers } from "pinfold/anthropic";

const [folder, task] = process.argv.slice(2);
const workspace = await openWorkspace({ roots: [folder] });

const { content } = await new Anthropic().beta.messages.toolRunner({
  model: "claude-sonnet-4-6",
  max_tokens: 8192,
  tools: [betaMemoryTool(memoryHandlers(workspace.agent()))],
  messages: [{ role: "user", content: task }],
});

console.log(content.at(-1).text);
await workspace.close();
