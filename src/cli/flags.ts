// The flags that commands share, and the workspace that they describe.

import { type Command, Option } from "commander";
import { openHandle } from "../api/open.js";
import type { WorkspaceHandle } from "../api/workspace.js";
import { readSettings, resolvePath, resolveRoot, type Settings, toSettings } from "../config/settings.js";
import { complain } from "./terminal.js";

export interface CommonFlags {
  config?: string;
  root?: string[];
  state?: string;
  agent?: string;
  tools?: string[];
  task?: string;
  readOnly?: boolean;
}

const TO_ACT = "the agent to act as";
export const TO_FILTER = "only this agent's";
export const SINCE = "such as 30m, 1h, 7d or 2027-03-02T10:00Z";

export function withCommonFlags(command: Command, agent = TO_ACT): Command {
  const another = (value: string, values: string[] = []): string[] => [...values, value];
  const list = (value: string, values: string[] = []): string[] => [
    ...values,
    ...value.split(/[\s,]+/).filter(Boolean),
  ];
  const options = [
    new Option("--config <file>", "a JSON config file"),
    new Option("--root <dir>", "a folder that agents may reach; repeat it for more").argParser(another),
    new Option("--state <dir>", "where history and the audit log are kept"),
    new Option("--agent <name>", agent),
    new Option("--tools <list>", "presets and tool names, with commas between them").argParser(list),
    new Option("--task <id>", "work in this task's own folder"),
    new Option("--read-only", "refuse every change"),
  ];
  for (const option of options) command.addOption(option.helpGroup("Common options:"));
  return command;
}

/** Flags win over the config file. Without a root from either, `TOOL_STUDIO_FS_BASE` gives one. */
export async function settingsFrom(flags: CommonFlags): Promise<Settings> {
  const base = flags.config === undefined ? toSettings({}, "The configuration") : await readSettings(flags.config);
  const { TOOL_STUDIO_FS_BASE } = process.env;
  const given = flags.root ?? (base.roots.length === 0 && TOOL_STUDIO_FS_BASE ? [TOOL_STUDIO_FS_BASE] : base.roots);
  return {
    ...base,
    roots: given.map((root) => resolveRoot(root, base)),
    state: flags.state === undefined ? base.state : resolvePath(flags.state),
    tools: flags.tools ?? base.tools,
    readOnly: flags.readOnly || base.readOnly,
  };
}

/** Runs `work` in the workspace that the flags describe, whose root is by default the current folder. */
export async function inWorkspace<T>(flags: CommonFlags, work: (workspace: WorkspaceHandle) => Promise<T>): Promise<T> {
  const settings = await settingsFrom(flags);
  const roots = settings.roots.length > 0 ? settings.roots : [resolveRoot(".", settings)];
  // A root on the disk that is not there is taken for a typing error.
  const opened = await openHandle({ ...settings, roots, oneOff: true }, settings.store ? "create" : "refuse");
  for (const warning of opened.core.warnings) complain(warning);
  const workspace = await opened.narrowTo(flags.task);
  try {
    return await work(workspace);
  } finally {
    await workspace.close();
  }
}
