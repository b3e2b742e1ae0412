import { PinfoldError } from "../../../errors.js";

export type Value = number | boolean | string;

export interface Operator {
  /** The higher, the tighter it binds. */
  power: number;
  apply(left: Value, right: Value): Value;
}

export const PREFIX_POWER = 7;

export const PREFIX = new Map<string, (value: Value) => Value>([
  ["-", (value) => 0 - numberOf(value)],
  ["+", numberOf],
  ["!", (value) => !value],
]);

export const INFIX = new Map<string, Operator>([
  ["||", { power: 1, apply: (a, b) => a || b }],
  ["&&", { power: 2, apply: (a, b) => a && b }],
  ["==", { power: 3, apply: isEqual }],
  ["===", { power: 3, apply: isEqual }],
  ["!=", { power: 3, apply: (a, b) => !isEqual(a, b) }],
  ["!==", { power: 3, apply: (a, b) => !isEqual(a, b) }],
  ["<", ordering((a, b) => a < b)],
  ["<=", ordering((a, b) => a <= b)],
  [">", ordering((a, b) => a > b)],
  [">=", ordering((a, b) => a >= b)],
  ["+", arithmetic(5, (a, b) => a + b)],
  ["-", arithmetic(5, (a, b) => a - b)],
  ["*", arithmetic(6, (a, b) => a * b)],
  ["/", arithmetic(6, (a, b) => a / divisor(b))],
  ["%", arithmetic(6, (a, b) => a % divisor(b))],
  ["**", arithmetic(8, (a, b) => a ** b)],
]);

export function invalid(message: string): PinfoldError {
  return new PinfoldError("invalid", message);
}

/** JSON has no Infinity and no NaN: either would reach the model as `null`. */
export function finite(result: number): number {
  if (Number.isFinite(result)) return result;
  throw invalid(Number.isNaN(result) ? "The result is not a real number." : "A number is too large: over 1.8e308.");
}

function arithmetic(power: number, apply: (a: number, b: number) => number): Operator {
  return { power, apply: (a, b) => finite(apply(numberOf(a), numberOf(b))) };
}

function ordering(holds: (a: Value, b: Value) => boolean): Operator {
  const apply = (a: Value, b: Value): boolean => {
    // `3 > 2 > 1` would quietly be false.
    if (typeof a === "boolean" || typeof b === "boolean") {
      throw invalid("true and false have no order. To chain comparisons, write a < b && b < c.");
    }
    return typeof a === typeof b ? holds(a, b) : holds(numberOf(a), numberOf(b));
  };
  return { power: 4, apply };
}

function isEqual(a: Value, b: Value): boolean {
  return typeof a === typeof b ? a === b : toNumber(a) === toNumber(b);
}

function divisor(value: number): number {
  if (value === 0) throw invalid("Division by zero.");
  return value;
}

function toNumber(value: Value): number {
  return typeof value === "string" && value.trim() === "" ? Number.NaN : Number(value);
}

function numberOf(value: Value): number {
  if (Number.isFinite(toNumber(value))) return toNumber(value);
  throw invalid(`${JSON.stringify(value)} is not a number.`);
}
