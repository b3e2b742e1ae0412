import type { Command } from "commander";
import type { Client } from "../../../../clients/client.js";
import { CLIENTS } from "../../../../clients/index.js";
import { messageOf, PinfoldError } from "../../../../errors.js";
import { unifiedDiff } from "../../../../text/diff/unified.js";
import { count } from "../../../../text/quantities.js";
import { suggest } from "../../../../text/suggest.js";
import type { WorkspaceCore } from "../../../../workspace/core.js";
import { checkSize, startRecording, stopRecording } from "../../../../workspace/record/index.js";
import { checkStore } from "../../../../workspace/record/look/index.js";
import { confirm } from "../../../confirm.js";
import { type CommonFlags, inWorkspace, withCommonFlags } from "../../../flags.js";
import { fail, forOutput, note, paint, print } from "../../../terminal.js";
import { examples, UsageError } from "../../../usage.js";
import { describeCoverage } from "../coverage.js";
import { showProgress } from "../progress.js";
import { type Loaded, load, projectOf, targetsOf, withoutPinfold, withPinfold } from "./files.js";
import { installationsOf } from "./installed.js";
import { isInstalled, launchFor } from "./launch.js";

interface SetupFlags extends CommonFlags {
  user?: boolean;
  remove?: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

interface Plan {
  client: Client;
  edits: { file: Loaded; text: string }[];
}

const NAMES = CLIENTS.map(({ name }) => name);

export function addTo(program: Command): void {
  withCommonFlags(program.command("setup"), "the agent's name, in place of the client's")
    .description("connect a client to this folder: its hooks, and Pinfold's tools")
    .argument("[client...]", `${NAMES.join(", ")}; by default those that are found`)
    .option("--user", "for all your projects, in the client's own settings")
    .option("--remove", "take Pinfold out of the settings again")
    .option("--dry-run", "only show what would change")
    .option("--yes", "do not ask")
    .addHelpText("after", examples("pinfold setup", "pinfold setup claude-code gemini --yes", "pinfold setup --remove"))
    .action((names: string[], flags: SetupFlags) => {
      const clients = [...new Set(names)].map(clientNamed);
      if (flags.task !== undefined)
        throw new UsageError("A client is set up for a folder. Name it with --root, not --task.");
      return inWorkspace(flags, ({ core }) => setUp(core, clients, flags));
    });
}

function clientNamed(name: string): Client {
  const client = CLIENTS.find((client) => client.name === name);
  if (client) return client;
  throw new UsageError(`"${name}" is not a client that Pinfold knows. ${suggest(name, NAMES)}`);
}

async function setUp(workspace: WorkspaceCore, named: Client[], flags: SetupFlags): Promise<void> {
  const clients = named.length > 0 ? named : flags.remove ? CLIENTS : foundClients();
  const records = !flags.remove && clients.some(({ hooks }) => hooks);
  // With --user, the current folder may be no project at all.
  const takesBaseline = records && (!flags.user || flags.root !== undefined);
  if (records) checkStore(workspace.settings);
  if (takesBaseline) await checkSize(workspace);
  const plans: Plan[] = [];
  for (const client of clients) {
    // A client with only the user's file may have been set up for another folder.
    if (named.length === 0 && flags.remove && !flags.user && !client.settings.some(({ project }) => project)) continue;
    await planFor(workspace, client, flags).then(
      (plan) => plans.push(plan),
      (error) => fail(messageOf(error)),
    );
  }
  if (plans.length === 0) return;

  const edits = plans.flatMap((plan) => plan.edits);
  for (const { file, text } of edits) await showDiff(file, text);
  if (edits.length === 0)
    await print(flags.remove ? "Pinfold is in none of the settings." : "The settings are up to date.");
  if (flags.dryRun) return;
  if (edits.length > 0 && !flags.yes && !(await confirm(`Change ${count(edits.length, "file")}?`, "change them"))) {
    process.exitCode = 1;
    return note("Nothing was changed.");
  }
  for (const { file, text } of edits) await file.save(text);
  if (edits.length > 0) await print(`Changed ${count(edits.length, "file")}.`);
  if (flags.remove) return endRecording(workspace, flags);

  if (takesBaseline) {
    await startRecording(workspace, showProgress);
    for (const root of workspace.roots) await print((await describeCoverage(workspace, root)).join("\n"));
  }
  await print(paint("bold", "\nWhat is left for you to do:"));
  for (const { client } of plans) {
    const [{ agents }, agent] = [workspace.settings, flags.agent ?? client.name];
    if (agents && !agents[agent])
      await print(`  List "${agent}" under "agents" in the config file, or it gets no tools.`);
    await print(
      `  ${client.title}: ${client.nextStep}${client.hooks ? "" : " It has no hooks, so only Pinfold's tools are recorded."}`,
    );
  }
}

function foundClients(): Client[] {
  const found = CLIENTS.filter(isInstalled);
  if (found.length === 0) throw new PinfoldError("not_found", `No client was found. Name one: ${NAMES.join(", ")}.`);
  note(
    `Found ${found.map(({ title }) => title).join(", ")}. To set up fewer, name them: ${found.map(({ name }) => name).join(", ")}.`,
  );
  return found;
}

/** All of a client's files are changed, or none. */
async function planFor(workspace: WorkspaceCore, client: Client, flags: SetupFlags): Promise<Plan> {
  const knowsProjects = client.settings.some(({ project }) => project);
  const roots = flags.user && !flags.root && knowsProjects ? [] : workspace.roots;
  const launch = launchFor(client, roots, flags, workspace.settings);
  const edits: Plan["edits"] = [];
  for (const target of targetsOf(client, launch, flags.user ? undefined : projectOf(flags))) {
    try {
      const file = await load(target);
      const text = (flags.remove ? withoutPinfold : withPinfold)(file);
      if (text !== file.text) edits.push({ file, text });
    } catch (error) {
      throw new PinfoldError(
        "invalid",
        `${target.path} was left alone. ${messageOf(error)} Mend it, and run this again.`,
      );
    }
  }
  return { client, edits };
}

async function showDiff({ path, text }: Loaded, edited: string): Promise<void> {
  const names = { oldName: text === "" ? "/dev/null" : path, newName: edited === "" ? "/dev/null" : path };
  // The lines around may hold other servers' keys.
  const lines = forOutput(await unifiedDiff(text, edited, { ...names, context: 0 })).split("\n");
  const style = (line: string): Parameters<typeof paint>[0] =>
    line[0] === "+" ? "green" : line[0] === "-" ? "red" : "dim";
  await print(lines.map((line, index) => paint(index < 2 ? "bold" : style(line), line)).join("\n"));
}

async function endRecording(workspace: WorkspaceCore, flags: SetupFlags): Promise<void> {
  if (workspace.settings.store) return;
  const left = await installationsOf(projectOf(flags));
  if (left.some(({ hasHooks }) => hasHooks)) return;
  if (await stopRecording(workspace))
    await print("Nothing records here any more, so the baseline is dropped. History stays.");
}
