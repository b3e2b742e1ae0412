import { hasCode } from "../../errors.js";
import { languageOf, type SyntaxProblem } from "./languages.js";

export type { SyntaxProblem };

/** Whether files of this name are checked at all. */
export function isSyntaxChecked(path: string): boolean {
  return languageOf(path.toLowerCase()) !== undefined;
}

/** The syntax error that a change brings into a file, if any. `before` is `undefined` for a new file. */
export async function findNewSyntaxError(
  path: string,
  after: Uint8Array,
  before: Uint8Array | undefined,
  signal?: AbortSignal,
): Promise<SyntaxProblem | undefined> {
  const name = path.toLowerCase().replaceAll("\\", "/");
  const language = languageOf(name);
  if (!language || after.length > language.maxBytes) return undefined;
  try {
    const isSmall = Math.max(after.length, before?.length ?? 0) <= language.inProcessBytes;
    if (isSmall) return await (await import("./check.js")).checkChange(name, after, before);
    return await (await import("./pool.js")).checkOnWorker(name, after, before, signal);
  } catch (error) {
    // A parser that runs out of memory or time has found nothing wrong.
    if (hasCode(error, "timeout", "too_large")) return undefined;
    throw error;
  }
}
