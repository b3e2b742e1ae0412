// Takes arguments as models really send them. Text is never altered.
import { isDeepStrictEqual } from "node:util";
import type * as z from "zod";
import { describeIssues, type JsonSchema } from "../config/issues.js";
import { PinfoldError } from "../errors.js";
import { shorten } from "../text/characters.js";
import { isRecord } from "../text/json.js";
import { nearNames, suggest } from "../text/suggest.js";
import { listedSchema, plainSchema } from "./schema.js";
import { borrow, type Fields, isBorrowed, type LineSpan, lineSpanOf, nameFor, namesLines } from "./spellings.js";
import type { Tool } from "./tool.js";

const NOT_AN_OBJECT = "The arguments are not a whole, valid JSON object, so nothing was done.";
const MOST_NAME_CHARS = 40;

/** `ignored` gets a phrase for each argument that has no effect. */
export function parseArguments(tool: Tool, given: unknown, ignored: string[] = []): z.output<z.ZodObject> {
  const args = new Reading(tool, ignored).all(given === "" ? {} : (given ?? {}));
  const { data, error } = tool.input.safeParse(args);
  if (!error) return data;
  const problem = isRecord(args) ? describeIssues(error, tool.input, args, "argument") : NOT_AN_OBJECT;
  const names = Object.keys(listedSchema(tool).properties ?? {}).join(", ") || "no arguments";
  throw new PinfoldError("invalid", `${problem} ${tool.name} takes ${names}.`);
}

/** One call's arguments on their way to the tool's own names and types. */
class Reading {
  readonly #tool: Tool;
  readonly #schema: JsonSchema;
  readonly #writes: boolean;
  readonly #ignored: string[];

  constructor(tool: Tool, ignored: string[]) {
    this.#tool = tool;
    this.#schema = plainSchema(tool.input);
    this.#writes = !tool.annotations.readOnlyHint;
    this.#ignored = ignored;
  }

  all(given: unknown): unknown {
    return this.#coerce(given, this.#schema);
  }

  #coerce(given: unknown, schema: JsonSchema | boolean | undefined): unknown {
    if (typeof schema !== "object") return given;
    const { type, items, properties } = schema;
    // A search for 404 may come as a number. It could have been written 404.0, so a tool that writes does not guess.
    if (type === "string" && !this.#writes && Number.isSafeInteger(given)) return String(given);
    if (type === "string" && !this.#writes && Array.isArray(given) && given.length === 1) return given[0];
    if (type === "boolean" && !this.#writes && /^[01]$/.test(String(given))) return Number(given) === 1;
    const value = typeof given === "string" && type && type !== "string" ? parseLoosely(given, type) : given;
    if (type === "array" && value !== undefined && value !== null) {
      return [value].flat().map((item) => (isRecord(items) ? this.#coerce(item, items) : item));
    }
    return properties && isRecord(value) ? this.#fields(value, schema) : value;
  }

  #fields(given: Fields, schema: JsonSchema): Fields {
    const { properties = {}, required = [], additionalProperties } = schema;
    const names = Object.keys(properties);
    // An absent argument called `constructor` must not be found on the prototype.
    const fields: Fields = Object.create(null);
    const strangers: [string, unknown][] = [];
    // An argument's own name counts for more than any other.
    const entries = Object.entries(given).sort(([a], [b]) => Number(names.includes(b)) - Number(names.includes(a)));
    for (const [key, value] of entries) {
      const name = names.includes(key) ? key : nameFor(key, names, this.#writes);
      if (name !== undefined) {
        const keepsEmpty = required.includes(name) || this.#tool.keepsEmpty?.includes(name);
        const isNull = value === "null" && /^(?:integer|number|boolean)$/.test(Object(properties[name]).type);
        const isAbsent = isNull || (isBlank(value) && !(value === "" && keepsEmpty));
        if (isAbsent) continue;
        // Nobody was told which values an unlisted argument takes.
        if (this.#tool.unlisted?.includes(name) && !this.#writes && !this.#fitting({ [name]: value })) {
          this.#ignore(key, "not with that value");
        } else this.#set(fields, key, { [name]: this.#coerce(value, properties[name]) });
      } else if (additionalProperties) fields[key] = value;
      else if (value !== undefined) strangers.push([key, value]);
    }
    const unknown = schema === this.#schema ? this.#borrow(fields, this.#takeLines(fields, strangers)) : strangers;
    for (const [key, value] of unknown) this.#reject(key, value, names);
    return fields;
  }

  /** Takes those that are other tools' names for this one's arguments, and gives the rest. */
  #borrow(fields: Fields, strangers: [string, unknown][]): [string, unknown][] {
    const names = Object.keys(this.#tool.input.shape);
    return strangers.filter(([key, value]) => {
      const meant = isBlank(value) ? undefined : this.#fitting(borrow(key, value, names));
      if (meant) this.#set(fields, key, meant);
      return !meant;
    });
  }

  /** Takes those that name a range of lines, and gives the rest. */
  #takeLines(fields: Fields, strangers: [string, unknown][]): [string, unknown][] {
    const parts = strangers.filter(([key, value]) => lineSpanOf(key, value));
    if (parts.length === 0 || !this.#tool.forLines) return strangers;
    const span: Fields & LineSpan = {};
    for (const [key, value] of parts) this.#set(span, key, { ...lineSpanOf(key, value) });
    const keys = parts.map(([key]) => key).join('" and "');
    const isInOrder = (span.last ?? Number.POSITIVE_INFINITY) >= (span.first ?? 1);
    const meant = isInOrder && this.#fitting(this.#tool.forLines(span, fields));
    if (meant) this.#set(fields, keys, meant);
    else this.#ignore(keys, "the range ends before it starts");
    return strangers.filter((stranger) => !parts.includes(stranger));
  }

  /** The fields in their own types, if the tool takes every one. */
  #fitting(meant: Fields | undefined): Fields | undefined {
    if (!meant) return undefined;
    const entries = Object.entries(meant)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, this.#coerce(value, this.#schema.properties?.[name])] as const);
    const fits = entries.every(([name, value]) => this.#tool.input.shape[name]?.safeParse(value).success);
    return fits ? Object.fromEntries(entries) : undefined;
  }

  #set(fields: Fields, key: string, meant: Fields): void {
    const rival = Object.keys(meant).find((name) => name in fields && !isDeepStrictEqual(fields[name], meant[name]));
    if (rival) this.#ignore(key, `it contradicts ${rival}`);
    else Object.assign(fields, meant);
  }

  /** A tool that writes refuses an unknown argument, so that a misspelt `content` cannot empty a file. */
  #reject(key: string, value: unknown, names: string[]): void {
    if (this.#writes) {
      throw new PinfoldError("invalid", `Unknown argument "${key}", so nothing was done. ${suggest(key, names)}`);
    }
    if (isBlank(value)) return;
    const [near] = nearNames(key, names);
    const isKnown = isBorrowed(key, names) || (this.#tool.forLines && namesLines(key));
    this.#ignore(key, isKnown ? "not with that value" : near ? `did you mean ${near}?` : "unknown");
  }

  #ignore(key: string, reason: string): void {
    this.#ignored.push(`"${shorten(key, MOST_NAME_CHARS)}" (${reason})`);
  }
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

const isBlank = (value: unknown): boolean => value === undefined || value === null || value === "";
