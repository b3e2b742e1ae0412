// A Mastra agent whose own workspace tools work through Pinfold.
// Usage: OPENAI_API_KEY=… node examples/backends/mastra.mjs FOLDER "TASK"
import { openai } from "@ai-sdk/openai";
import { Agent } from "@mastra/core/agent";
import { Workspace } from "@mastra/core/workspace";
import { openWorkspace } from "pinfold";
import { mastraFilesystem } from "pinfold/mastra";

const [folder, task] = process.argv.slice(2);
const pinfold = await openWorkspace({ roots: [folder] });

const agent = new Agent({
  id: "editor",
  name: "Editor",
  instructions: "Do the task with the files.",
  model: openai("gpt-5.4-mini"),
  workspace: new Workspace({ filesystem: mastraFilesystem(pinfold.agent()) }),
});

console.log((await agent.generate(task, { maxSteps: 20 })).text);
await pinfold.close();
