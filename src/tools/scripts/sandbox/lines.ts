// QuickJS knows no line for an endless loop that calls nothing, nor for a thrown value that is not an Error.
// The code is marked so that it does. No line moves.
import { LRUCache } from "lru-cache";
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

const marked = new LRUCache<string, string>({ max: 100 });

export async function markLines(code: string): Promise<string> {
  if (!/\b(for|while|throw)\b/.test(code)) return code;
  const result = marked.get(code) ?? insert(code, insertionsIn(await parse(code)));
  marked.set(code, result);
  return result;
}

async function parse(code: string): Promise<unknown> {
  const babel = await import("@babel/parser");
  try {
    const body = { allowReturnOutsideFunction: true, allowAwaitOutsideFunction: true, attachComment: false };
    return babel.parse(code, body).program;
  } catch {
    // QuickJS reports the syntax error.
    return undefined;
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
