// A deep agent whose own file tools work through Pinfold.
// Usage: ANTHROPIC_API_KEY=… node examples/backends/deepagents.mjs FOLDER "TASK"
import { createDeepAgent } from "deepagents";
import { openWorkspace } from "pinfold";
import { deepAgentsBackend } from "pinfold/deepagents";

const [folder, task] = process.argv.slice(2);
const workspace = await openWorkspace({ roots: [folder] });

const agent = createDeepAgent({ model: "anthropic:claude-sonnet-4-6", backend: deepAgentsBackend(workspace.agent()) });
const { messages } = await agent.invoke({ messages: [{ role: "user", content: task }] });

console.log(messages.at(-1).text);
await workspace.close();
