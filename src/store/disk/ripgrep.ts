import { spawn } from "node:child_process";
import { prefixOf } from "../paths.js";

/** How many characters of paths one command line takes, with room for those that need three bytes each. */
export const COMMAND_CHARS = process.platform === "win32" ? 20_000 : 250_000;

const FLAGS = [
  ...["--no-config", "--no-mmap", "--files-with-matches", "--null"],
  // The caller has chosen the files.
  ...["--no-ignore", "--hidden", "--max-depth=1"],
  // Bytes are searched as they are.
  ...["--text", "--encoding=none", "--no-unicode"],
];

const UNOPENED = /^(?:rg: )?(\.[/\\].*): [^:\n]* \(os error \d+\)\r?\n/gm;

/**
 * The files in which ripgrep finds `pattern`, or which it cannot open; nothing if it cannot run or cannot take the
 * pattern. Each of the `paths` is within `top`, and a folder stands for its own files. ripgrep opens them by name and
 * could follow a link that has just appeared, so its answer is only a hint.
 */
export async function filesWithMatches(
  top: string,
  paths: readonly string[],
  pattern: string,
  signal: AbortSignal,
): Promise<Set<string> | undefined> {
  const [prefix, here] = [prefixOf(top), prefixOf(".")];
  const names = paths.map((path) => here + path.slice(prefix.length));
  try {
    const { rgPath } = await import("@vscode/ripgrep");
    const found = await run(rgPath, [...FLAGS, `--regexp=${pattern}`, "--", ...names], top, signal);
    return new Set(found.split("\0").map((name) => prefix + name.slice(here.length)));
  } catch {
    signal.throwIfAborted();
    return undefined;
  }
}

function run(program: string, args: string[], cwd: string, signal: AbortSignal): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd, signal, env: {}, stdio: ["ignore", "pipe", "pipe"], windowsHide: true });
    const output = { found: "", complaint: "" };
    child.on("error", reject);
    child.stdout.setEncoding("utf8").on("data", (text) => (output.found += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (output.complaint += text));
    child.on("close", (status) => {
      let { found } = output;
      const complaint = output.complaint.replace(UNOPENED, (_, name) => {
        found += `${name}\0`;
        return "";
      });
      if (status !== null && status <= 2 && !complaint) resolve(found);
      else reject(new Error(complaint));
    });
  });
}
