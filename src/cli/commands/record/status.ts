import type { Command } from "commander";
import { type Client, PHASES, type Phase } from "../../../clients/client.js";
import { CLIENTS } from "../../../clients/index.js";
import { count, formatDuration, formatSize } from "../../../text/quantities.js";
import type { WorkspaceCore } from "../../../workspace/core.js";
import { recorderAt } from "../../../workspace/record/index.js";
import { type CommonFlags, inWorkspace, withCommonFlags } from "../../flags.js";
import { atProject } from "../../project.js";
import { harmless, paint, print } from "../../terminal.js";
import { examples } from "../../usage.js";
import { describeCoverage } from "./coverage.js";
import { lastRun } from "./hook/runs.js";
import { projectOf } from "./setup/files.js";
import { type Installation, installationsOf } from "./setup/installed.js";

const WHEN: Record<Phase, string> = {
  prompt: "at a prompt",
  before: "before a call",
  after: "after a call",
  stop: "at a turn's end",
};

export function addTo(program: Command): void {
  withCommonFlags(program.command("status"))
    .description("show what is set up here, whether the hooks run, and what is not recorded")
    .addHelpText("after", examples("pinfold status"))
    .action(async (given: CommonFlags) => {
      const flags = await atProject(given);
      await inWorkspace(flags, ({ core }) => status(core, flags));
    });
}

async function status(workspace: WorkspaceCore, flags: CommonFlags): Promise<void> {
  const installations = await installationsOf(projectOf(flags));
  const lines = CLIENTS.flatMap((client) =>
    describeClient(
      workspace,
      client,
      installations.filter((found) => found.client === client),
    ),
  );
  if (lines.length === 0) lines.push('No client is set up here. Run "pinfold setup".');
  lines.push("");
  for (const root of workspace.roots) {
    const recorder = await recorderAt(workspace, root);
    lines.push(
      ...(recorder
        ? await describeCoverage(recorder, root)
        : [`Other programs' changes in ${harmless(root)} are not recorded yet.`]),
    );
  }
  await print([...lines, await describeHistory(workspace)].join("\n"));
}

function describeClient({ settings, roots }: WorkspaceCore, client: Client, installations: Installation[]): string[] {
  const last = (what: Phase | "failed"): ReturnType<typeof lastRun> =>
    lastRun(settings.state, roots[0] ?? "", client.name, what);
  const ago = (time: number): string => `${formatDuration(Math.max(0, Date.now() - time))} ago`;
  const lines = installations.flatMap(({ path, hasHooks, hasTools, problem }) => {
    const parts = [...(hasHooks ? ["Hooks"] : []), ...(hasTools ? [hasHooks ? "tools" : "Tools"] : [])];
    const line = `${parts.length > 0 ? `${parts.join(" and ")} in` : "Cannot read"} ${harmless(path)}`;
    return problem ? [line, `  ${paint("red", harmless(problem))}`] : [line];
  });
  const runs = PHASES.flatMap((phase) => [last(phase) ?? []].flat().map(({ time }) => `${WHEN[phase]} ${ago(time)}`));
  const failure = last("failed");
  if (runs.length > 0) lines.push(`Hooks last ran ${runs.join(", ")}.`);
  else if (!failure && installations.some(({ hasHooks }) => hasHooks)) {
    lines.push(paint("yellow", `No hook has run here yet. ${client.nextStep}`));
  }
  if (failure) lines.push(paint("red", `A hook last failed ${ago(failure.time)}: ${harmless(failure.error)}`));
  return lines.length > 0 ? [paint("bold", client.title), ...lines.map((line) => `  ${line}`)] : [];
}

async function describeHistory({ retention }: WorkspaceCore): Promise<string> {
  const { changes, size, maxSize, maxAge } = await retention.usage();
  const share = maxSize ? ` of ${formatSize(maxSize)} (${Math.round((100 * size) / maxSize)}%)` : "";
  const age = maxAge === undefined ? "" : `, kept for ${formatDuration(maxAge)}`;
  return `History: ${count(changes, "change")} in ${formatSize(size)}${share}${age}.`;
}
