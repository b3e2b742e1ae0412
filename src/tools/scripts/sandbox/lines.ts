// QuickJS gives the wrong line for an endless loop, and none for a thrown value that is not an Error.
// The code is marked so that both are right. No line moves.
import { parse } from "@babel/parser";
import { THROWN } from "../guest/bridge.js";

/** A loop is stopped as it jumps back, and gets the line of the last call before it. This one has no other effect. */
const POSITION = "''.at();";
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

function insertionsIn(value: unknown, parent?: Node): Insertion[] {
  if (typeof value !== "object" || value === null) return [];
  const node = value as Node;
  const { type, start, end, argument, loc } = node;
  const inner = Object.values(node).flatMap((child) => insertionsIn(child, node));
  // A label must stay next to its loop.
  if (isLoop(node) && parent?.type !== "LabeledStatement") return [[start, `{${POSITION}`], ...inner, [end, "}"]];
  if (type !== "ThrowStatement") return inner;
  return [[argument.start, ` ${THROWN}(${loc.start.line},(`], ...inner, [argument.end, "))"]];
}

function isLoop({ type, body }: Node): boolean {
  return type === "LabeledStatement" ? isLoop(body) : LOOP.test(type);
}

function insert(code: string, insertions: Insertion[]): string {
  let result = "";
  let done = 0;
  for (const [at, text] of insertions.sort(([a], [b]) => a - b)) {
    result += code.slice(done, at) + text;
    done = at;
  }
  return result + code.slice(done);
}
