// Two agents with separate roles. A researcher studies sources/ and leaves notes, then hands over to a writer,
// who sees only those notes. The workspace enforces the roles, whatever the models try.
// Usage: OPENAI_API_KEY=… node examples/frameworks/handoff.mjs FOLDER "TASK"
import { openai } from "@ai-sdk/openai";
import { generateText, stepCountIs } from "ai";
import { openWorkspace } from "pinfold";
import { aiSdkTools } from "pinfold/ai-sdk";

const [folder, task] = process.argv.slice(2);
const workspace = await openWorkspace({
  roots: [folder],
  agents: {
    researcher: { read: ["sources/**", "notes/**"], write: ["notes/**"] },
    writer: { read: ["notes/**", "report/**"], write: ["report/**"] },
  },
});

async function work(name, system, prompt) {
  const tools = aiSdkTools(workspace.agent(name));
  const { text } = await generateText({
    model: openai("gpt-5.4-mini"),
    tools,
    stopWhen: stepCountIs(20),
    system,
    prompt,
  });
  return text;
}

const handover = await work(
  "researcher",
  "Study sources/, and put the facts that the task needs in notes/. End with a brief for the writer.",
  task,
);
console.log(
  await work("writer", "Write report/report.md from notes/ alone.", `${task}\n\nThe researcher says: ${handover}`),
);

for await (const { agent, tool, status, path } of workspace.activity()) console.log(agent, tool, status, path);
await workspace.close();
