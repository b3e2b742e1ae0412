import fs from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import type { Client, Launch } from "../../../../clients/client.js";
import { resolvePath, type Settings } from "../../../../config/settings.js";
import type { CommonFlags } from "../../../flags.js";

/** Both are absolute, since a client's path is seldom the terminal's. */
export function ownProgram(): [node: string, script: string] {
  return [process.execPath, fs.realpathSync(process.argv[1] ?? "")];
}

/** Without roots, the server asks its client for them, and a hook takes the event's folder. */
export function launchFor(
  { name, namesNoRoots }: Client,
  roots: readonly string[],
  flags: CommonFlags,
  { state }: Settings,
): Launch {
  // Clients hand on only some of the environment, so a state folder that comes from there is spelt out.
  const isChosen = flags.state ?? (process.env.PINFOLD_STATE || process.env.XDG_STATE_HOME);
  const shared = [
    ...["--agent", flags.agent ?? name],
    ...(isChosen ? ["--state", state] : []),
    ...(flags.config === undefined ? [] : ["--config", resolvePath(flags.config)]),
  ];
  const served = [...(flags.tools ? ["--tools", flags.tools.join()] : []), ...(flags.readOnly ? ["--read-only"] : [])];
  const hooked = flags.agent === undefined ? shared.slice(2) : shared;
  return {
    serve: [...ownProgram(), "serve", ...(roots.length === 0 && namesNoRoots ? ["."] : roots), ...shared, ...served],
    hook: [...ownProgram(), "hook", name, ...roots.flatMap((root) => ["--root", root]), ...hooked],
  };
}

export function isInstalled({ signs }: Client): boolean {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const endings = process.platform === "win32" ? [".exe", ".cmd"] : [""];
  const placesOf = (sign: string): string[] =>
    sign.startsWith("~") || isAbsolute(sign)
      ? [resolvePath(sign)]
      : folders.flatMap((folder) => endings.map((ending) => join(folder, sign + ending)));
  return signs.flatMap(placesOf).some((path) => fs.existsSync(path));
}
