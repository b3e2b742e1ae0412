import { text } from "node:stream/consumers";
import type { Command } from "commander";
import type { WorkspaceHandle } from "../../../../api/workspace.js";
import { PinfoldError, toPinfoldError } from "../../../../errors.js";
import { newTurnId } from "../../../../workspace/change/id.js";
import { toLabel } from "../../../../workspace/record/labels.js";
import { type CommonFlags, inWorkspace, withCommonFlags } from "../../../flags.js";
import { fail, forOutput, onInterrupt, print } from "../../../terminal.js";
import { examples, UsageError } from "../../../usage.js";
import { showChanges } from "./changes.js";
import { doTask } from "./loop.js";
import { chooseModel, type ModelFlags } from "./model.js";
import { isHeardOnStdout } from "./speech.js";
import { watchSteps } from "./steps.js";

interface RunFlags extends CommonFlags, ModelFlags {
  maxSteps: string;
  pictures: boolean;
}

export function addTo(program: Command): void {
  withCommonFlags(program.command("run"))
    .description("have a model do a task with the tools")
    .argument("<task>", "what to do, or - to take it from standard input")
    .option("--model <provider:name>", "the provider is openai, anthropic, ollama or openai-compatible")
    .option("--base-url <url>", "the API's address, if it is not the provider's own")
    .option("--max-steps <count>", "the most requests to the model", "50")
    .option("--no-pictures", "for a model that takes only text")
    .addHelpText(
      "after",
      examples(
        'pinfold run "Fix the broken links in docs/" --model anthropic:claude-sonnet-4-6',
        'pinfold run "Which contracts end this year?" --model ollama:qwen3 --read-only',
      ),
    )
    .action(run);
}

async function run(given: string, flags: RunFlags): Promise<void> {
  const task = given === "-" ? await text(process.stdin) : given;
  if (task.trim() === "") throw new UsageError('The task is empty. Say what to do, as in: run "Summarise notes.md".');
  if (!/^[1-9]\d*$/.test(flags.maxSteps)) throw new UsageError("--max-steps takes a whole number, at least 1.");
  await inWorkspace(flags, (workspace) => runIn(workspace, task, flags));
}

async function runIn(workspace: WorkspaceHandle, task: string, flags: RunFlags): Promise<void> {
  const { settings, secrets } = workspace.core;
  const model = chooseModel(flags, settings.model);
  const prompt = toLabel(workspace.core, task.trim().split("\n", 1)[0]);
  const agent = workspace.agent(flags.agent).inTurn({ id: newTurnId(), prompt });
  const signal = onInterrupt();
  const watcher = watchSteps(workspace);
  const { pictures, maxSteps } = flags;
  let failure: PinfoldError | undefined;
  try {
    const answer = await doTask({ task, agent, model, pictures, maxSteps: Number(maxSteps), signal, watcher });
    if (!isHeardOnStdout()) await print(forOutput(secrets.mask(answer.text)));
    if (answer.cutOff) failure = new PinfoldError("limited", `The model's answer was cut off (${answer.cutOff}).`);
  } catch (error) {
    failure = signal.aborted ? new PinfoldError("cancelled", "The run was interrupted.") : toPinfoldError(error);
  }
  if (failure) fail(secrets.mask(failure.message));
  await showChanges(workspace, agent.conversation, flags);
}
