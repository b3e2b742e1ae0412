// An agent on LangChain.
// Usage: ANTHROPIC_API_KEY=… node examples/frameworks/langchain.mjs FOLDER "TASK"
import { ChatAnthropic } from "@langchain/anthropic";
import { createAgent } from "langchain";
import { openWorkspace } from "pinfold";
import { langChainTools } from "pinfold/langchain";

const [folder, task] = process.argv.slice(2);
const workspace = await openWorkspace({ roots: [folder] });

const graph = createAgent({
  model: new ChatAnthropic({ model: "claude-sonnet-4-6" }),
  tools: langChainTools(workspace.agent()),
});
const { messages } = await graph.invoke({ messages: [{ role: "user", content: task }] });

console.log(messages.at(-1).text);
await workspace.close();
