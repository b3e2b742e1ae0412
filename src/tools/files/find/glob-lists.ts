// Several globs in one argument.
import * as z from "zod";
import { parseJson } from "../../../text/json.js";

/** An array is kept in the string, with one glob a line. */
const asLines = (value: unknown): unknown => (Array.isArray(value) ? value.join("\n") : value);

export const globs = z.preprocess(asLines, z.string());

const BETWEEN_SIGNS = /(?:\{[^{}]*\}|\([^()]*\)|\\.|[^,;|])+/g;
const BETWEEN_SIGNS_OR_SPACES = /(?:\{[^{}]*\}|\([^()]*\)|\\.|[^\s,;|])+/g;
/** It is turned round, or ends in an extension or a slash. */
const WHOLE_GLOB = /^!|\.(?:[\w{][\w,{}]*\*?|\*)$|\/\**$/;
const BY_EXTENSION = /^(?:.*\/)?\*\.\w+$/;

/** `*.ts,*.js`, `*.ts *.js` and `*.ts|Makefile` are lists. Names hold those signs too, so the whole stays a choice. */
export function listed(glob: string): string[] {
  const array = /^\s*\[\s*["\]]/.test(glob) && parseJson(glob);
  if (Array.isArray(array)) return array.flatMap((item) => listed(String(item)));
  if (glob.trim() === "") return [];
  if (glob.includes("\n")) return glob.split("\n").flatMap(listed);
  const whole = glob.replace(/\{[^{}]*\}/g, (braces) => braces.replace(/, +/g, ","));
  if (/\{[^}]*\{/.test(whole)) return [whole];
  const [words, items] = [whole.match(BETWEEN_SIGNS_OR_SPACES) ?? [], itemsOf(whole)];
  const parts = words.every((word) => WHOLE_GLOB.test(word)) ? words : items;
  const isList = parts.length > 1 && (parts === words || items.some((item) => BY_EXTENSION.test(item)));
  if (!isList) return [whole];
  return whole.includes("!") ? parts : [whole, ...parts];
}

/** What is left out is mostly plain names, as in `dist,node_modules`, or is written for find, as `-path` takes it. */
export function listedToLeaveOut(glob: string): string[] {
  const texts = listed(glob).flatMap((text) => (/\{[^}]*\{/.test(text) ? text : [text, ...itemsOf(text)]));
  return [...new Set(texts)].map((text) => text.replace(/^\*(?=\/.*\/\*$)/, "**"));
}

const itemsOf = (glob: string): string[] =>
  (glob.match(BETWEEN_SIGNS) ?? []).map((item) => item.trim()).filter(Boolean);
