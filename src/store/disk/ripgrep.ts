import { spawn } from "node:child_process";
import { prefixOf } from "../paths.js";

/** How many characters of paths one command line takes, with room for those that need three bytes each. */
export const COMMAND_CHARS = process.platform === "win32" ? 20_000 : 250_000;

const FLAGS = [
  ...["--no-config", "--no-messages", "--no-mmap", "--files-with-matches", "--null"],
  // Bytes are searched as they are.
  ...["--text", "--encoding=none", "--no-unicode"],
  // A file that has just become a folder is not entered.
  "--max-depth=0",
];

/**
 * Those of the files, all under `folder`, in which ripgrep finds `pattern`; nothing if it cannot run or cannot take the
 * pattern. It opens them by name and could follow a link that has just appeared, so its answer is only a hint.
 */
export async function filesWithMatches(
  folder: string,
  paths: readonly string[],
  pattern: string,
  signal: AbortSignal,
): Promise<string[] | undefined> {
  const prefix = prefixOf(folder);
  // A bare `-` would mean the standard input.
  const names = paths.map((path) => (path === `${prefix}-` ? "./-" : path.slice(prefix.length)));
  try {
    const { rgPath } = await import("@vscode/ripgrep");
    const found = new Set(
      (await run(rgPath, [...FLAGS, `--regexp=${pattern}`, "--", ...names], folder, signal)).split("\0"),
    );
    return paths.filter((_, index) => found.has(names[index] ?? ""));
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
    // Status 2 without a complaint means that some file was gone or unreadable.
    child.on("close", (status) =>
      status !== null && status <= 2 && !output.complaint ? resolve(output.found) : reject(new Error(output.complaint)),
    );
  });
}
