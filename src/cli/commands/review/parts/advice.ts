// What is said to a person beside a command's result.
import type { WorkspaceHandle } from "../../../../api/workspace.js";
import type { CommonFlags } from "../../../flags.js";
import { fail, harmless, note, paint } from "../../../terminal.js";
import { commandLine } from "../../agents/run/command-line.js";
import { showSentence } from "./rows.js";

/** A command to paste into the same shell, which reaches the same records. */
export function nextCommand({ config, root = [], state }: CommonFlags, ...args: string[]): string {
  const place = [["--config", config], ...root.map((folder) => ["--root", folder]), ["--state", state]];
  return harmless(commandLine([...args, ...place.flatMap(([flag = "", value]) => (value ? [flag, value] : []))]));
}

export function hint(message: string): void {
  note(paint("dim", message, process.stderr));
}

/** A gap means that less was done or shown than was asked for, so the command fails. */
export function showCaveats(workspace: WorkspaceHandle, warnings: string[], gap: string | undefined): void {
  for (const warning of warnings)
    note(`${paint("yellow", "Warning:", process.stderr)} ${showSentence(workspace, warning)}`);
  if (gap) fail(gap);
}
