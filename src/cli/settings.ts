// Apart from the flags' help and the workspace, since a hook has no time to load those.
import { readSettings, resolvePath, resolveRoot, type Settings, toSettings } from "../config/settings.js";

export interface CommonFlags {
  config?: string;
  root?: string[];
  state?: string;
  agent?: string;
  tools?: string[];
  task?: string;
  readOnly?: boolean;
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
