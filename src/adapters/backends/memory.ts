// Anthropic's memory tool. Its replies have the form that the models are trained on.
import type { MemoryToolHandlers } from "@anthropic-ai/sdk/helpers/beta/memory";
import type { ChangeResult, FileEntry } from "../../api/files.js";
import { hasCode, PinfoldError, toPinfoldError } from "../../errors.js";
import { type FileAgent, Mount, plainPath } from "./mount.js";
import { Turns } from "./turns.js";

const TOP = "/memories";
const SNIPPET_CONTEXT = 2;

/** It is spelt out, so that `pinfold/anthropic` needs no SDK for its types. */
export interface MemoryHandlers {
  view(command: { path: string; view_range?: number[] | undefined }): Promise<string>;
  create(command: { path: string; file_text: string }): Promise<string>;
  str_replace(command: { path: string; old_str: string; new_str?: string | undefined }): Promise<string>;
  insert(command: { path: string; insert_line: number; insert_text: string }): Promise<string>;
  delete(command: { path: string }): Promise<string>;
  rename(command: { old_path: string; new_path: string }): Promise<string>;
}

/** For `betaMemoryTool`. The memories are in the folder `memories` of the agent's first root. */
export function memoryHandlers({ files }: FileAgent): MemoryHandlers {
  const mount = new Mount(files);
  const turns = new Turns();
  const real = (path: string): string => mount.toReal(plainPath(path));

  /** Runs a command in its turn, if its paths are the memory's. */
  async function run(
    op: "read" | "write" | "move" | "delete",
    paths: string[],
    work: () => Promise<string>,
  ): Promise<string> {
    for (const path of paths) {
      const refusal = refusalOf(path, op === "read");
      if (refusal) await files.refuse(op, real(path), refusal);
    }
    return turns.take(paths, op !== "read", work).catch((error) => {
      throw new PinfoldError(toPinfoldError(error).code, mount.explain(error), { cause: error });
    });
  }

  function viewFolder(path: string, entries: FileEntry[]): string {
    const shown = entries
      .map(({ path, size, directory }) => ({ size, path: mount.toVirtual(path) + (directory ? "/" : "") }))
      .filter((entry) => !/\/(\.|node_modules\/)/.test(entry.path.slice(plainPath(path).length)));
    return [
      `Here're the files and directories up to 2 levels deep in ${path}, excluding hidden items and node_modules:`,
      ...[{ size: 0, path }, ...shown].map((entry) => `${sizeOf(entry.size)}\t${entry.path}`),
    ].join("\n");
  }

  const handlers: MemoryHandlers = {
    view: ({ path, view_range }) =>
      run("read", [path], async () => {
        const stat = await files.stat(real(path)).catch((error) => {
          // The first write makes the folder.
          if (!hasCode(error, "not_found") || plainPath(path) !== TOP) throw error;
        });
        if (!stat || stat.directory) return viewFolder(path, stat ? await files.entries(real(path), { depth: 2 }) : []);
        const [first = 1, last = -1] = view_range ?? [];
        const lines = numbered(await files.readText(real(path)), first, last === -1 ? undefined : last);
        return `Here's the content of ${path} with line numbers:\n${lines}`;
      }),

    create: ({ path, file_text }) =>
      run("write", [path], async () => {
        const result = await files.write(real(path), file_text, { ifVersion: null });
        return withWarnings(`File created successfully at: ${path}`, result);
      }),

    str_replace: ({ path, old_str, new_str }) =>
      run("write", [path], async () => {
        const result = await files.edit(real(path), old_str, new_str ?? "");
        const snippet = numbered(result.text, result.line - SNIPPET_CONTEXT, result.line + SNIPPET_CONTEXT);
        const lead = "The memory file has been edited. Here is the snippet showing the change (with line numbers):";
        return withWarnings(`${lead}\n${snippet}`, result);
      }),

    insert: ({ path, insert_line, insert_text }) =>
      run("write", [path], async () => {
        await files.update(real(path), (text) => inserted(text, insert_line, insert_text));
        return `The file ${path} has been edited.`;
      }),

    delete: ({ path }) =>
      run("delete", [path], async () => {
        await files.delete(real(path), { recursive: true });
        return `Successfully deleted ${path}`;
      }),

    rename: ({ old_path, new_path }) =>
      run("move", [old_path, new_path], async () => {
        await files.move(real(old_path), real(new_path));
        return `Successfully renamed ${old_path} to ${new_path}`;
      }),
  };

  const withWarnings = (reply: string, { warnings }: ChangeResult): string =>
    [reply, ...warnings.map((warning) => mount.explain(warning))].join("\n\n");

  return handlers satisfies MemoryToolHandlers;
}

function refusalOf(path: unknown, mayBeTop: boolean): PinfoldError | undefined {
  if (typeof path !== "string" || !path.startsWith("/") || !`${plainPath(path)}/`.startsWith(`${TOP}/`)) {
    return new PinfoldError("denied", `Path must start with ${TOP} and stay in it, got: ${path}`);
  }
  if (plainPath(path) !== TOP || mayBeTop) return undefined;
  return new PinfoldError("denied", `${TOP} is the memory's own directory. Name something in it.`);
}

function numbered(text: string, first: number, last: number | undefined): string {
  const start = Math.max(first, 1);
  const lines = text.split("\n").slice(start - 1, last);
  return lines.map((line, index) => `${String(start + index).padStart(6)}\t${line}`).join("\n");
}

function inserted(text: string, after: number, added: unknown): string {
  const lines = text.split("\n");
  if (typeof added !== "string") throw new PinfoldError("invalid", "insert_text is missing. Give the lines to insert.");
  if (!/^\d+$/.test(String(after)) || after > lines.length) {
    throw new PinfoldError("invalid", `Invalid insert_line: ${after}. Use a number from 0 to ${lines.length}.`);
  }
  return lines.toSpliced(after, 0, added.replace(/\n$/, "")).join("\n");
}

/** As `du -h` writes it. */
function sizeOf(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), 3);
  const amount = bytes / 1024 ** power;
  return `${Number.isInteger(amount) ? amount : amount.toFixed(1)}${"BKMG"[power]}`;
}
