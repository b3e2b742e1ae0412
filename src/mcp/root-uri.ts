import { existsSync } from "node:fs";
import { hostname } from "node:os";
import { isAbsolute, resolve } from "node:path";
import { expandHome } from "../config/folders.js";
import { plainWindowsPath } from "../store/names.js";
import { decodeEscapes } from "../text/characters.js";

/**
 * The folder on this machine that a client's root names, if it does. Clients send plain paths too, and URIs made by
 * putting `file://` before a path. A parser of URLs would end such a one at a `#` or `?`, and so name another folder.
 */
export function folderOf(uri: string): string | undefined {
  const isWindows = process.platform === "win32";
  const [, host = "", rest] = /^file:(?:\/\/(?![a-z]:)([^/\\]*)|\/\/)?(.*)$/is.exec(uri) ?? [];
  const isLocal = ["", "localhost", hostname().toLowerCase()].includes(host.toLowerCase());
  if (!isLocal && !isWindows) return undefined;
  const spellings = rest === undefined ? [expandHome(uri)] : [decodeEscapes(rest), rest];
  const paths = spellings
    .map((path) => (isWindows ? plainWindowsPath(isLocal ? path : `//${host}${path}`) : path))
    .filter((path) => isAbsolute(path) && !path.includes("\0"))
    .map((path) => resolve(path));
  return paths.find((path) => existsSync(path)) ?? paths[0];
}
