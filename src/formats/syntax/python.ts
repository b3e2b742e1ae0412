import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { type Fault, lineAt } from "./fault.js";

type Ruff = typeof import("@wasm-fmt/ruff_fmt");

/** Ruff's parser is offered only through its formatter. Told to format this first line, it parses all and does no more. */
const FIRST_LINE = "#\n";

const location = pathToFileURL(createRequire(import.meta.url).resolve("@wasm-fmt/ruff_fmt"));
let starts = 0;
let ruff: Promise<Ruff> | undefined;

export async function findFault(text: string): Promise<Fault | undefined> {
  ruff ??= import(`${location}?start=${starts++}`);
  const source = FIRST_LINE + text;
  const { format_range } = await ruff;
  try {
    format_range(source, { start: 0, end: 1 });
    return undefined;
  } catch (error) {
    // Ruff reports in strings. An Error is a trap, as from very deep nesting, after which its memory is unsound.
    if (error instanceof Error) ruff = undefined;
    const [, message, byte] = /^(.*) at byte range (\d+)\.\.\d+$/s.exec(String(error)) ?? [];
    if (!message) return undefined;
    return { line: lineAt(Buffer.from(source).toString("latin1"), Number(byte)) - 1, message };
  }
}
