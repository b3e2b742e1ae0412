// An agent on OpenAI's Agents SDK, with the apply_patch tool.
// Usage: OPENAI_API_KEY=… node examples/frameworks/openai-agents.mjs FOLDER "TASK"
import { Agent, run, setTracingDisabled } from "@openai/agents";
import { openWorkspace } from "pinfold";
import { agentsSdkTools } from "pinfold/openai";

// The SDK would otherwise upload traces, which hold what the tools read.
setTracingDisabled(true);

const [folder, task] = process.argv.slice(2);
const workspace = await openWorkspace({ roots: [folder] });

const worker = new Agent({
  name: "Worker",
  model: "gpt-5.4-mini",
  tools: agentsSdkTools(workspace.agent(), { applyPatch: true }),
});
const { finalOutput } = await run(worker, task, { maxTurns: 20 });

console.log(finalOutput);
await workspace.close();
