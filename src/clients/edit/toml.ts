// Pinfold's table in a client's TOML settings. The text is edited by lines, and a parser checks the outcome.
import { isDeepStrictEqual } from "node:util";
import { parse, stringify, TomlError } from "smol-toml";
import { PinfoldError } from "../../errors.js";
import type { Entry, Fields } from "../client.js";

const UP_TO_NEXT_TABLE = String.raw`[^]*?(?=^[ \t]*\[|$(?![^]))`;

export function addToToml(text: string, entries: Entry[]): string {
  return entries.reduce((text, { at, value }) => {
    const present = tableAt(read(text), at);
    const wanted = { ...present, ...Object(value) };
    if (isDeepStrictEqual(present, wanted)) return text;
    const newline = text.includes("\r\n") ? "\r\n" : "\n";
    const rest = withoutTable(text, at);
    const gap = rest === "" ? "" : rest.endsWith("\n") ? newline : newline + newline;
    const table = stringify(at.reduceRight((inner, key) => ({ [key]: inner }), wanted));
    return checked(rest + gap + `${table.trim()}\n`.replaceAll("\n", newline), text, at, wanted);
  }, text);
}

export function removeFromToml(text: string, entries: Entry[]): string {
  return entries.reduce(
    (text, { at }) => (tableAt(read(text), at) ? checked(withoutTable(text, at), text, at) : text),
    text,
  );
}

function read(text: string): Fields {
  try {
    return structuredClone(parse(text, { integersAsBigInt: "asNeeded" }));
  } catch (error) {
    throw new PinfoldError(
      "invalid",
      `It is not valid TOML${error instanceof TomlError ? `, at line ${error.line}` : ""}.`,
    );
  }
}

function tableAt(settings: Fields, at: string[]): Fields | undefined {
  return at.reduce<Fields | undefined>((table, key) => table?.[key] as Fields | undefined, settings);
}

/** The table goes with those inside it and the blank line before it. Comments in it stay. */
function withoutTable(text: string, at: string[]): string {
  const name = at.map((key) => `["']?${key}["']?`).join(String.raw`\s*\.\s*`);
  const table = new RegExp(String.raw`(?<![^\n])(\r?\n)?[ \t]*\[\s*${name}\s*[.\]]${UP_TO_NEXT_TABLE}`, "gm");
  return text.replace(table, (found) => (found.match(/^[ \t]*#.*\r?\n?/gm) ?? []).join(""));
}

/** `edited`, if it differs from `original` in nothing but that table. */
function checked(edited: string, original: string, at: string[], wanted?: Fields): string {
  const [key = "", name = ""] = at;
  const others = (text: string): Fields => {
    const settings = read(text);
    return { ...settings, [key]: { ...Object(settings[key]), [name]: undefined } };
  };
  try {
    if (isDeepStrictEqual([others(edited), tableAt(read(edited), at)], [others(original), wanted])) return edited;
  } catch {
    // An inline table cannot be added to further down.
  }
  throw new PinfoldError("invalid", `Its "${key}" is not written as tables of the form [${key}.NAME].`);
}
