import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";

export function expandHome(path: string): string {
  return path === "~" || /^~[/\\]/.test(path) ? join(homedir(), path.slice(1)) : path;
}

/** `PINFOLD_STATE`, or else the place where this system keeps a program's state. */
export function defaultStateFolder(): string {
  const { PINFOLD_STATE, XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  if (PINFOLD_STATE) return PINFOLD_STATE;
  if (process.platform === "win32") return join(LOCALAPPDATA || join(homedir(), "AppData", "Local"), "pinfold");
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support", "pinfold");
  return join(XDG_STATE_HOME && isAbsolute(XDG_STATE_HOME) ? XDG_STATE_HOME : expandHome("~/.local/state"), "pinfold");
}
