import type { Command } from "commander";
import { openHandle } from "../../../api/open.js";
import type { WorkspaceHandle } from "../../../api/workspace.js";
import type { Settings } from "../../../config/settings.js";
import { PinfoldError } from "../../../errors.js";
import { STDIO_STUB_MS, serveOnStdio } from "../../../mcp/stdio/index.js";
import { type CommonFlags, settingsFrom, withCommonFlags } from "../../flags.js";
import { type Address, parseAddress } from "../../http/address.js";
import { complain, onInterrupt } from "../../terminal.js";
import { examples, UsageError } from "../../usage.js";

interface ServeFlags extends CommonFlags {
  http?: Address;
}

export function addTo(program: Command): void {
  withCommonFlags(program.command("serve"))
    .description("serve the tools over MCP, on stdio or HTTP")
    .argument("[root...]", "the folders that agents may reach")
    .option("--http <[host:]port>", "serve on HTTP, with the console; port 0 picks a free one", parseAddress)
    .addHelpText(
      "after",
      examples(
        "pinfold serve ~/notes",
        "pinfold serve ~/notes --tools files,web --read-only",
        "pinfold serve --config team.json --http 0.0.0.0:7480",
      ),
    )
    .action(serve);
}

async function serve(roots: string[], flags: ServeFlags): Promise<void> {
  const given = [...roots, ...(flags.root ?? [])];
  const settings = await settingsFrom({ ...flags, root: given.length > 0 ? given : undefined });
  if (flags.http && settings.roots.length === 0) {
    throw new UsageError("Name a folder to serve, as in: pinfold serve ~/notes --http 7480");
  }
  const workspace = await (await openForServing(settings)).narrowTo(flags.task);
  try {
    if (flags.http) return await (await import("../../http/server.js")).serveHttp(workspace, flags.http, flags.agent);
    if (settings.roots.length === 0 && !settings.store) return await serveClientRoots(workspace, settings, flags.agent);
    const agent = workspace.agent(flags.agent, { stubMs: STDIO_STUB_MS, fleeting: true });
    await serveOnStdio(agent, onInterrupt(), () => workspace.close());
  } finally {
    await workspace.close();
  }
}

async function serveClientRoots(rootless: WorkspaceHandle, settings: Settings, agent?: string): Promise<void> {
  const { ClientRoots } = await import("../../../mcp/client-roots.js");
  const open = async (roots: string[]): Promise<WorkspaceHandle> => {
    const workspace = await openHandle({ ...settings, roots }, warnOfSkipped);
    return withWarnings(workspace);
  };
  const parts = new ClientRoots({ rootless, open, agent, stubMs: STDIO_STUB_MS, warn: complain });
  await serveOnStdio(parts, onInterrupt(), () => parts.close());
}

/** A root that cannot be opened is skipped with a warning, unless none can be. */
async function openForServing(settings: Settings): Promise<WorkspaceHandle> {
  const problems: PinfoldError[] = [];
  const workspace = await openHandle(settings, settings.store ? "create" : (problem) => problems.push(problem));
  if (problems.length > 0 && workspace.roots.length === 0) {
    await workspace.close();
    throw new PinfoldError("not_found", problems.map((problem) => problem.message).join("\n"));
  }
  for (const problem of problems) warnOfSkipped(problem);
  return withWarnings(workspace);
}

function warnOfSkipped(problem: PinfoldError): void {
  complain(`${problem.message} It is skipped.`);
}

function withWarnings(workspace: WorkspaceHandle): WorkspaceHandle {
  for (const warning of workspace.core.warnings) complain(warning);
  return workspace.on("alert", (alert) => complain(alert.message));
}
