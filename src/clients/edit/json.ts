// Pinfold's entries in a client's JSON settings, which may hold comments.
import { isDeepStrictEqual } from "node:util";
import { findNodeAtLocation, getNodeValue, type Node, type ParseError, parseTree } from "jsonc-parser";
import { PinfoldError } from "../../errors.js";
import type { Entry } from "../client.js";
import { isOwnHook } from "../entries.js";
import { addMember, removeMember, replaceValue } from "./json-text.js";

type Path = (string | number)[];

export function addToJson(given: string, entries: Entry[]): string {
  let text = isBlank(given) ? `${given}${/(^|\n)$/.test(given) ? "" : "\n"}{}\n` : given;
  for (const { kind, at, value } of entries) {
    const present = nodeAt(text, at);
    if (!present) text = set(text, at, kind === "hook" ? [value] : value);
    else if (kind === "hook") text = addHook(text, at, value);
    else if (kind === "server") {
      for (const [key, part] of Object.entries(Object(value))) text = set(text, [...at, key], part);
    }
  }
  return text;
}

/** What the entries leave empty goes with them. If nothing at all is left, the result is empty. */
export function removeFromJson(given: string, entries: Entry[]): string {
  if (isBlank(given)) return given;
  let text = given;
  for (const { kind, at } of entries) {
    if (kind === "server") text = remove(text, at, 0);
    if (kind === "hook") text = removeHooks(text, at, 0);
  }
  if (text === given) return given;
  const required = entries.filter(({ kind }) => kind === "required");
  return isEmpty(required.reduce((rest, { at }) => remove(rest, at, 0), text)) ? "" : text;
}

const isBlank = (text: string): boolean => parseTree(text) === undefined && !/^\s*[^\s/]/m.test(text);
const isEmpty = (text: string): boolean => /^\s*(\{\s*\}|\[\s*\])\s*$/.test(text);
/** The parser's objects have no prototype, which a strict comparison would count as a difference. */
const holds = (node: Node, value: unknown): boolean => isDeepStrictEqual(structuredClone(getNodeValue(node)), value);

function nodeAt(text: string, at: Path): Node | undefined {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (root && errors.length === 0) return findNodeAtLocation(root, at);
  const line = text.slice(0, errors[0]?.offset).split("\n").length;
  throw new PinfoldError("invalid", `It is not valid JSON, at line ${line}.`);
}

function expect(node: Node | undefined, type: "object" | "array", at: Path): Node {
  if (node?.type === type) return node;
  throw new PinfoldError("invalid", `${at.length > 0 ? `Its "${at.join(".")}"` : "It"} is not a JSON ${type}.`);
}

function set(text: string, at: Path, value: unknown): string {
  const present = nodeAt(text, at);
  if (present) return holds(present, value) ? text : replaceValue(text, present, value);
  const [above, key] = [at.slice(0, -1), String(at.at(-1))];
  const parent = nodeAt(text, above);
  return parent ? addMember(text, expect(parent, "object", above), value, key) : set(text, above, { [key]: value });
}

/** Also removes the lists and objects that this leaves empty, but for the top `kept` levels of `at`. */
function remove(text: string, at: Path, kept: number): string {
  const node = nodeAt(text, at);
  if (!node) return text;
  const [rest, above] = [removeMember(text, node), at.slice(0, -1)];
  const { offset = 0, length = 0 } = nodeAt(rest, above) ?? {};
  return above.length > kept && isEmpty(rest.slice(offset, offset + length)) ? remove(rest, above, kept) : rest;
}

function addHook(text: string, at: Path, value: unknown): string {
  const items = expect(nodeAt(text, at), "array", at).children ?? [];
  if (ownHooks(text, at).length === 1 && items.some((item) => holds(item, value))) return text;
  const rest = removeHooks(text, at, at.length);
  return addMember(rest, expect(nodeAt(rest, at), "array", at), value);
}

function removeHooks(text: string, at: Path, kept: number): string {
  return ownHooks(text, at).reduceRight((rest, hook) => remove(rest, hook, kept), text);
}

/** An item is a hook or a group of hooks. Of a group that also holds other people's, only Pinfold's are named. */
function ownHooks(text: string, at: Path): Path[] {
  const list = nodeAt(text, at);
  const items: { command?: unknown; hooks?: unknown }[] = list?.type === "array" ? getNodeValue(list) : [];
  return items.flatMap((item, index) => {
    const hooks = Array.isArray(item?.hooks) ? item.hooks : [item];
    const own = hooks.flatMap((hook, place) => (isOwnHook(hook?.command) ? [[...at, index, "hooks", place]] : []));
    return own.length > 0 && own.length === hooks.length ? [[...at, index]] : own;
  });
}
