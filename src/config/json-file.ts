import { readFile } from "node:fs/promises";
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

/** The file may have comments. */
export async function readJsonFile(path: string, subject: string): Promise<unknown> {
  const text = await readOwnText(path, subject);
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
