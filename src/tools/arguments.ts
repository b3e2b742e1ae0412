// Takes arguments as models really send them. Text is never altered.
import type * as z from "zod";
import { describeIssues, type JsonSchema } from "../config/issues.js";
import { PinfoldError } from "../errors.js";
import { suggest } from "../text/suggest.js";
import { plainSchema } from "./schema.js";
import type { Tool } from "./tool.js";

type Fields = Record<string, unknown>;

/** Names that stand for each other, once letter case and underscores are set aside. */
const SYNONYMS = [
  ["filepath", "path"],
  ["oldstring", "oldtext", "oldstr"],
  ["newstring", "newtext", "newstr"],
  ["url", "pageurl"],
  ["from", "source"],
  ["to", "destination"],
];

const NOT_AN_OBJECT = "The arguments are not a whole, valid JSON object, so nothing was done.";

/** Passed over, the wrong one of these would list the whole root. To a tool that writes, a folder is not the path. */
const FOLDER_SYNONYMS = ["path", "dir", "directory", "folder"];

export function parseArguments({ name, input, annotations }: Tool, given: unknown): z.output<z.ZodObject> {
  // A tool that writes refuses an unknown argument, so that a misspelt `content` cannot empty a file.
  const args = coerce(given === "" ? {} : (given ?? {}), plainSchema(input), !annotations.readOnlyHint);
  const { data, error } = input.safeParse(args);
  if (!error) return data;
  const problem = isFields(args) ? describeIssues(error, input, args, "argument") : NOT_AN_OBJECT;
  const names = Object.keys(input.shape).join(", ") || "no arguments";
  throw new PinfoldError("invalid", `${problem} ${name} takes ${names}.`);
}

function coerce(given: unknown, schema: JsonSchema, isStrict: boolean): unknown {
  const { type, items, properties } = schema;
  // A search for 404 may come as a number. It could have been written 404.0, so a tool that writes does not guess.
  if (type === "string" && !isStrict && Number.isSafeInteger(given)) return String(given);
  const value = typeof given === "string" && type && type !== "string" ? parseLoosely(given, type) : given;
  if (type === "array" && value !== undefined && value !== null) {
    return [value].flat().map((item) => (isFields(items) ? coerce(item, items, isStrict) : item));
  }
  return properties && isFields(value) ? coerceFields(value, schema, isStrict) : value;
}

function parseLoosely(text: string, type: JsonSchema["type"]): unknown {
  if (type === "boolean") return { true: true, false: false }[text.trim().toLowerCase()] ?? text;
  try {
    const value = JSON.parse(text);
    // One name where a list of names is wanted stays a name, even if it looks like a number.
    return type === "array" && typeof value !== "object" ? text : value;
  } catch {
    return type === "array" && /^\s*\d+(\s*,\s*\d+)+\s*$/.test(text) ? text.split(",") : text;
  }
}

function coerceFields(given: Fields, schema: JsonSchema, isStrict: boolean): Fields {
  const { properties = {}, required = [], additionalProperties } = schema;
  const fields = new Map<string, unknown>();
  for (const [key, value] of Object.entries(given)) {
    const name = Object.hasOwn(properties, key) ? key : nameFor(key, Object.keys(properties), isStrict);
    const isAbsent = value === undefined || value === null || (value === "" && !required.includes(name ?? key));
    if (name === undefined) {
      if (additionalProperties) fields.set(key, value);
      else if (isStrict && value !== undefined) throw unknownArgument(key, Object.keys(properties));
    } else if (!isAbsent && (name === key || !fields.has(name))) {
      const field = properties[name];
      fields.set(name, isFields(field) ? coerce(value, field, isStrict) : value);
    }
  }
  // An absent argument called `constructor` must not be found on the prototype.
  return Object.setPrototypeOf(Object.fromEntries(fields), null);
}

function nameFor(key: string, names: string[], isStrict: boolean): string | undefined {
  const fold = (name: string): string => name.replaceAll("_", "").toLowerCase();
  const groups = isStrict ? SYNONYMS : [...SYNONYMS, FOLDER_SYNONYMS];
  const synonyms = groups.filter((group) => group.includes(fold(key))).flat();
  return names.find((name) => fold(name) === fold(key)) ?? names.find((name) => synonyms.includes(fold(name)));
}

function unknownArgument(key: string, names: string[]): PinfoldError {
  return new PinfoldError("invalid", `Unknown argument "${key}", so nothing was done. ${suggest(key, names)}`);
}

function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
