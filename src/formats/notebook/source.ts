import type { Node } from "jsonc-parser";
import { commonEnds } from "../../text/diff/common-ends.js";

export interface Style {
  /** The file spells every other character as `\uXXXX`. */
  asciiOnly: boolean;
}

const NON_ASCII = /[\u0080-\uffff]/;
/** One character of a JSON string, as it is spelt. */
const SPELT = /\\u[0-9a-fA-F]{4}|\\.|./gs;

export function styleOf(file: string): Style {
  return { asciiOnly: !NON_ASCII.test(file) && /(?<!\\)\\u(?!00[0-7])/.test(file) };
}

/** The JSON for a cell's new source, in the shape, layout and spelling of `node`, which holds the old one. */
export function writeSource(file: string, node: Node, source: string, style: Style): string {
  const raw = (item: Node): string => file.slice(item.offset + 1, item.offset + item.length - 1);
  const items = node.type === "array" ? (node.children ?? []).filter(({ type }) => type === "string") : [node];
  const spell = speller(items.map(raw), style);
  const first = items[0];
  const last = items.at(-1);
  if (node.type !== "array" || !first || !last) return `"${linesOf(source).map(spell).join("")}"`;
  if (source === "") return "[]";

  const between = (start: number, end: number): string => file.slice(start, end);
  const opening = between(node.offset, first.offset);
  const gap = (i: number): string | undefined => {
    const item = items[i];
    const next = items[i + 1];
    return item && next && between(item.offset + item.length, next.offset);
  };
  const usualGap = gap(0) ?? `,${opening.slice(1) || (file[node.offset - 1] === " " ? " " : "")}`;
  const pieces = repiece(
    items.map(({ value }) => String(value).toWellFormed()),
    source,
  );
  const listed = pieces.map((piece, i) => `${i > 0 ? (gap(i - 1) ?? usualGap) : ""}"${spell(piece)}"`);
  return opening + listed.join("") + between(last.offset + last.length, node.offset + node.length);
}

export const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

/** Splits `source` into lines. The old pieces that lie outside the change stay, even if they are not lines. */
function repiece(old: string[], source: string): string[] {
  const { head, tail } = commonEnds(old.join(""), source);
  let kept = 0;
  let start = 0;
  for (const piece of old) {
    if (start + piece.length > head || !piece.endsWith("\n")) break;
    kept++;
    start += piece.length;
  }
  let resumed = old.length;
  let end = source.length;
  for (const piece of old.slice(kept).reverse()) {
    // The line end before a piece must be untouched too, or the piece no longer starts a line.
    if (source.length - end + piece.length >= tail) break;
    resumed--;
    end -= piece.length;
  }
  return [...old.slice(0, kept), ...linesOf(source.slice(start, end)), ...old.slice(resumed)];
}

/** Spells text as the old strings did: a known line or piece exactly, and a known character with the same escape. */
function speller(oldStrings: string[], { asciiOnly }: Style): (text: string) => string {
  const known = new Map<string, string>();
  const learn = (spelling: string): unknown => known.set(unspell(spelling).toWellFormed(), spelling);
  const characters = new Map<string, string>();
  for (const old of oldStrings) {
    let line = "";
    for (const [spelling] of old.matchAll(SPELT)) {
      const character = spelling.length > 1 ? unspell(spelling) : spelling;
      characters.set(character, spelling);
      line += spelling;
      if (character !== "\n") continue;
      learn(line);
      line = "";
    }
    learn(line);
    learn(old);
  }
  const spellCharacter = (unit: string): string => {
    if (!NON_ASCII.test(unit)) return characters.get(unit) ?? JSON.stringify(unit).slice(1, -1);
    const escaped = `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    // The halves of a surrogate pair must be spelt alike, so they are not looked up one by one.
    if (!unit.isWellFormed()) return asciiOnly ? escaped : unit;
    return characters.get(unit) ?? (asciiOnly ? escaped : unit);
  };
  return (text) => known.get(text) ?? text.replace(/./gs, spellCharacter);
}

const unspell = (spelling: string): string => JSON.parse(`"${spelling}"`);
