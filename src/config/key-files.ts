import fs from "node:fs";
import { resolve } from "node:path";
import { expandHome } from "./folders.js";

/** The files that a key command names, such as a key file or a script. Whoever reads or changes one has the key. */
export function filesNamedBy(command: string | readonly string[] | undefined, base: string): string[] {
  const lines = typeof command === "string" ? [command] : (command ?? []);
  const words = lines.flatMap((line) => [line, ...(line.match(/"[^"]*"|'[^']*'|[^\s"'<>|;&()=]+/g) ?? [])]);
  const paths = words.map((word) => resolve(base, expandHome(word.replace(/^["']|["']$|^fileb?:\/\//g, ""))));
  return [...new Set(paths)].filter(isFile);
}

function isFile(path: string): boolean {
  try {
    return fs.statSync(path).isFile();
  } catch {
    return false;
  }
}
