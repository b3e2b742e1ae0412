import { basename, delimiter, dirname } from "node:path";

/** A command that a person can paste into a shell to run this same Pinfold. */
export function commandLine(args: string[], script = process.argv[1] ?? "", path = process.env.PATH ?? ""): string {
  return [...launcher(script, path), ...args].map(quote).join(" ");
}

function launcher(script: string, path: string): string[] {
  if (basename(script) !== "pinfold") return ["node", script];
  // npm and npx put a .bin folder on the PATH of their own children only.
  const folder = dirname(script);
  return basename(folder) !== ".bin" && path.split(delimiter).includes(folder) ? ["pinfold"] : [script];
}

function quote(word: string): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word;
  return process.platform === "win32" ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
