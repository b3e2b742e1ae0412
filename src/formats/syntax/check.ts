import { commonEnds } from "../../text/diff/common-ends.js";
import { decodeText } from "../../text/encoding/detect.js";
import { splitLines } from "../../text/lines/read.js";
import type { Fault } from "./fault.js";
import { languageOf, type SyntaxProblem } from "./languages.js";

const MAX_MESSAGE_CHARS = 200;

interface Broken {
  lines: string[];
  /** The index of the line with the first error. */
  at: number;
  message: string;
}

export async function checkChange(
  path: string,
  after: Uint8Array,
  before: Uint8Array | undefined,
): Promise<SyntaxProblem | undefined> {
  const language = languageOf(path);
  if (!language) return undefined;
  const { findFault } = await language.load();
  const parse = async (bytes: Uint8Array): Promise<Broken | undefined> => {
    const text = await decodeText(bytes);
    if (text === undefined) return undefined;
    try {
      const fault = await findFault(text.includes("\r") ? `${splitLines(text).join("\n")}\n` : text, path);
      return fault && locate(text, fault);
    } catch (error) {
      // Nesting too deep for the parser's stack is not a syntax error.
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  };
  const now = await parse(after);
  if (!now) return undefined;
  const old = before?.length ? await parse(before) : undefined;
  if (old && !isNew(now, old)) return undefined;
  return { language: language.name, line: now.at + 1, message: now.message };
}

function locate(text: string, { line, message }: Fault): Broken {
  const lines = splitLines(text);
  const at = Math.min(line, Math.max(lines.length, 1)) - 1;
  return { lines, at, message: message.slice(0, MAX_MESSAGE_CHARS).toWellFormed().replace(/\.$/, "") };
}

/**
 * A parser sees nothing past its first error. So in a file that was already broken, an error on an old line is new
 * only if the parser used to get past that line. Otherwise errors could not be mended one at a time.
 */
function isNew(now: Broken, old: Broken): boolean {
  const { head, tail } = commonEnds(now.lines, old.lines);

  if (now.at < head) return now.at < old.at;
  if (now.at >= now.lines.length - tail) return now.at + old.lines.length - now.lines.length < old.at;
  const changed = old.lines.slice(head, old.lines.length - tail);
  const moved = changed.findLastIndex((line) => line.trim() === now.lines[now.at]?.trim());
  if (moved >= 0) return head + moved < old.at;
  // The line is freshly written. It may still be the old broken line, changed in some other way.
  const oldLineIsGone =
    old.at >= head && old.at < head + changed.length && !now.lines.includes(old.lines[old.at] ?? "");
  return now.message !== old.message || !(oldLineIsGone || old.at === old.lines.length - 1);
}
