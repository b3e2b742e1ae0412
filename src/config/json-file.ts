import { readFile } from "node:fs/promises";
import { messageOf, PinfoldError } from "../errors.js";
import { decodeText } from "../text/encoding.js";

/** Reads one of the operator's own JSON files, which may have comments. `subject` names it in an error. */
export async function readJsonFile(path: string, subject: string): Promise<unknown> {
  const bytes = await readFile(path).catch((cause) => {
    const reason = cause.code === "ENOENT" ? "does not exist" : `cannot be read (${messageOf(cause)})`;
    throw new PinfoldError("invalid", `${subject} ${reason}. Check the path.`, { cause });
  });
  const text = await decodeText(bytes);
  if (text === undefined) throw new PinfoldError("invalid", `${subject} is binary. Name a JSON file.`);
  try {
    return JSON.parse(text);
  } catch {
    return parseWithComments(text, subject);
  }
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
