// JavaScript's parsers refuse `-2 ** 2` or make it 4, so this reads the few operators itself, by precedence climbing.
import { suggest } from "../../../text/suggest.js";
import { finite, INFIX, invalid, PREFIX, PREFIX_POWER, type Value } from "./operators.js";

const MAX_DEPTH = 500;
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iu;
const NAME = /[\p{ID_Start}_$][\p{ID_Continue}$]*/u;
const TOKEN = new RegExp(
  `(${NUMBER.source})|(${NAME.source})|("[^"]*"|'[^']*')|[=!]==?|[<>]=|&&|\\|\\||\\*\\*|\\S`,
  "giu",
);
const ONLY_NUMBER = new RegExp(`^[+-]?${NUMBER.source}$`, "i");

const NO_MEMBERS = "There is no member access: pass the value as a variable.";
const HINTS = new Map(
  Object.entries({
    "^": "For a power, write **.",
    "=": "To compare, write ==.",
    ".": NO_MEMBERS,
    "[": NO_MEMBERS,
    ",": "Write numbers without separators.",
    "×": "Write *.",
    "÷": "Write /.",
    "−": "Write the hyphen -.",
    and: "Write &&.",
    or: "Write ||.",
  }),
);

export function evaluate(expression: string, variables: Record<string, unknown> = {}): Value {
  const tokens = expression.matchAll(TOKEN);
  let token = tokens.next().value;
  let depth = 0;

  function take(text: string): boolean {
    if (token?.[0] !== text) return false;
    token = tokens.next().value;
    return true;
  }

  function unexpected(wanted: string): never {
    if (!token) throw invalid(`The expression ends where ${wanted} should follow.`);
    const hint = HINTS.get(token[0].toLowerCase()) ?? `Expected ${wanted}.`;
    throw invalid(`Unexpected "${token[0]}" at character ${token.index + 1}. ${hint}`);
  }

  /** Unless `live`, the part is only read: `x != 0 && 1 / x > 2` must not divide by zero. */
  function operation(minPower: number, live: boolean): Value {
    if (++depth > MAX_DEPTH) throw invalid(`The expression is nested more than ${MAX_DEPTH} deep. Split it up.`);
    let left = operand(live);
    for (;;) {
      const sign = token?.[0] ?? "";
      const operator = INFIX.get(sign);
      if (!operator || operator.power < minPower) break;
      take(sign);
      const settled = (sign === "&&" && !left) || (sign === "||" && Boolean(left));
      const right = operation(sign === "**" ? operator.power : operator.power + 1, live && !settled);
      if (live) left = operator.apply(left, right);
    }
    if (minPower === 0 && take("?")) left = choice(Boolean(left), live);
    depth--;
    return left;
  }

  function choice(condition: boolean, live: boolean): Value {
    const first = operation(0, live && condition);
    if (!take(":")) unexpected('":"');
    const second = operation(0, live && !condition);
    return condition ? first : second;
  }

  function operand(live: boolean): Value {
    const [text = "", number, name, quoted] = token ?? [];
    const prefix = PREFIX.get(text);
    if (!number && !name && !quoted && !prefix && text !== "(") unexpected("a value");
    take(text);
    if (number) return finite(Number(number));
    if (quoted) return quoted.slice(1, -1);
    if (name && take("(")) {
      throw invalid(`There are no functions, so ${name}() cannot be called. For a root, use ** 0.5.`);
    }
    if (name && (token?.[0] === "." || token?.[0] === "[")) unexpected("an operator");
    if (name) return lookUp(name, variables);
    const inner = operation(prefix ? PREFIX_POWER : 0, live);
    if (prefix) return live ? prefix(inner) : inner;
    return take(")") ? inner : unexpected('an operator or ")"');
  }

  const value = operation(0, true);
  return token ? unexpected("an operator") : value;
}

function lookUp(name: string, variables: Record<string, unknown>): Value {
  if (name === "true" || name === "false") return name === "true";
  if (!Object.hasOwn(variables, name)) {
    const names = Object.keys(variables);
    const advice = names.length > 0 ? suggest(name, names) : "Give its value in variables.";
    throw invalid(`Unknown variable "${name}". ${advice}`);
  }
  const value = variables[name];
  // Models often send numbers and booleans inside strings.
  if (value === "true" || value === "false") return value === "true";
  if (typeof value === "string") return ONLY_NUMBER.test(value.trim()) ? finite(Number(value)) : value;
  if (typeof value === "number") return finite(value);
  if (typeof value === "boolean") return value;
  throw invalid(`The variable "${name}" must be a number, a boolean or a string. There is no member access.`);
}
