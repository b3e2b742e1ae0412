import { readFile } from "node:fs/promises";
import type { Node } from "jsonc-parser";
import { messageOf, PinfoldError } from "../errors.js";
import { decodeText } from "../text/encoding/detect.js";

/** Reads one of the operator's own files. `subject` names it in an error. */
export async function readOwnText(path: string, subject: string): Promise<string> {
  const bytes = await readFile(path).catch((cause) => {
    const reason = cause.code === "ENOENT" ? "does not exist" : `cannot be read (${messageOf(cause)})`;
    throw new PinfoldError("invalid", `${subject} ${reason}. Check the path.`, { cause });
  });
  const text = await decodeText(bytes);
  if (text === undefined) throw new PinfoldError("invalid", `${subject} is binary. Name a text file.`);
  return text;
}

/** The file may have comments. `onRepeat` hears of each key that comes twice, with the value that the later one hides. */
export async function readJsonFile(path: string, subject: string, onRepeat?: OnRepeat): Promise<unknown> {
  const text = await readOwnText(path, subject);
  let value: unknown;
  try {
    value = JSON.parse(text);
    if (!onRepeat || countKeys(text) === countKeys(JSON.stringify(value))) return value;
  } catch {
    value = await parseWithComments(text, subject);
  }
  if (onRepeat) await findRepeats(text, onRepeat);
  return value;
}

type OnRepeat = (key: string, hidden: unknown) => void;

const countKeys = (json: string): number =>
  json.match(/"(?:[^"\\]|\\.)*"\s*:?/g)?.filter((token) => token.endsWith(":")).length ?? 0;

async function findRepeats(text: string, onRepeat: OnRepeat): Promise<void> {
  const { getNodePath, getNodeValue, parseTree } = await import("jsonc-parser");
  const visit = (node: Node | undefined): void => {
    const seen = new Map<unknown, Node>();
    for (const child of node?.children ?? []) {
      const [key, value] = child.type === "property" ? (child.children ?? []) : [];
      const earlier = seen.get(key?.value);
      if (earlier) onRepeat(getNodePath(earlier).join("."), getNodeValue(earlier));
      if (value) seen.set(key?.value, value);
      visit(value ?? child);
    }
  };
  visit(parseTree(text, [], { allowTrailingComma: true }));
}

async function parseWithComments(text: string, subject: string): Promise<unknown> {
  const { parse, printParseErrorCode } = await import("jsonc-parser");
  const errors: Parameters<typeof parse>[1] = [];
  const value = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (!first) return value ?? {};
  const line = text.slice(0, first.offset).split("\n").length;
  const problem = printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&");
  throw new PinfoldError("invalid", `${subject} is not valid JSON: ${problem.toLowerCase()} on line ${line}.`);
}
