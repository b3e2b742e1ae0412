// QuickJS knows no line for an endless loop that calls nothing, nor for a thrown value that is not an Error.
// The code is marked so that it does. No line moves.
import { parse } from "@babel/parser";
import { THROWN } from "../guest/bridge.js";

/** Arithmetic on something that is not a number makes QuickJS note its position, and has no other effect. */
const NOTE_POSITION = "null-0;";
const LOOP = /^(For|ForIn|ForOf|While|DoWhile)Statement$/;

interface Node {
  type: string;
  start: number;
  end: number;
  loc: { start: { line: number } };
  body: Node;
  argument: Node;
}

type Insertion = [at: number, text: string];

export function markLines(code: string): string {
  try {
    const body = { allowReturnOutsideFunction: true, allowAwaitOutsideFunction: true, attachComment: false };
    return insert(code, insertionsIn(parse(code, body).program));
  } catch (error) {
    // QuickJS reports it, with its line.
    if (error instanceof SyntaxError) return code;
    throw error;
  }
}

function insertionsIn(value: unknown): Insertion[] {
  if (typeof value !== "object" || value === null) return [];
  const inner = Object.values(value).flatMap(insertionsIn);
  const { type, body, argument, loc } = value as Node;
  if (LOOP.test(type)) return [[body.start, `{${NOTE_POSITION}`], ...inner, [body.end, "}"]];
  if (type !== "ThrowStatement") return inner;
  return [[argument.start, ` ${THROWN}(${loc.start.line},(`], ...inner, [argument.end, "))"]];
}

function insert(code: string, insertions: Insertion[]): string {
  let [result, done] = ["", 0];
  for (const [at, text] of insertions.sort(([a], [b]) => a - b)) {
    result += code.slice(done, at) + text;
    done = at;
  }
  return result + code.slice(done);
}
