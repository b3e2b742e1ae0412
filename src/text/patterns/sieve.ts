// Loosens a JavaScript regular expression into one for ripgrep, over bytes. Whatever encoding and line ends a file has,
// if one of its lines matches the first, its bytes match the second. The reverse need not hold.
import { type AST, parseRegExpLiteral } from "@eslint-community/regexpp";
import { needlesOf, shortestOf } from "./needles.js";

/** In UTF-8 and the legacy encodings, ASCII is itself, and any other character is a high byte and up to three more. */
const BEYOND_ASCII = "[\\x80-\\xff].{0,3}";
/** Every text in UTF-16 or UTF-32 has such a byte. */
const MAY_BE_WIDE = "[^\\t-~]";
/** A shorter needle is in too many files to be of use. */
const LEAST_NEEDLE_CHARS = 3;
/** Larger counts make ripgrep's automaton large. */
const MOST_REPEATS = 16;

/** With the flags `iu`, the Kelvin sign is a K, and the long s an S. */
const TWINS: Record<string, string> = { k: "\\xe2\\x84\\xaa", s: "\\xc5\\xbf" };
const ASCII = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));

const byteOf = (char: string): string =>
  /[a-z\d]/i.test(char) ? char : `\\x${char.charCodeAt(0).toString(16).padStart(2, "0")}`;

export function sieveFor(pattern: RegExp): string {
  const narrow = alternativesOf(parseRegExpLiteral(pattern).pattern, pattern);
  return `(?${pattern.ignoreCase ? "i" : ""}:${[narrow, ...wideSpellings(pattern)].join("|")})`;
}

/** In UTF-16 and UTF-32 of either byte order, ASCII characters have one or three zero bytes between them. */
function wideSpellings(pattern: RegExp): string[] {
  const needles = needlesOf(pattern, (char) => char >= " " && char <= "~" && !twinOf(char, pattern));
  if (shortestOf(needles) < LEAST_NEEDLE_CHARS) return [MAY_BE_WIDE];
  return needles.flatMap((needle) => ["\\x00", "\\x00{3}"].map((gap) => [...needle].map(byteOf).join(gap)));
}

function twinOf(char: string, { ignoreCase, unicode }: RegExp): string | undefined {
  return ignoreCase && unicode ? TWINS[char.toLowerCase()] : undefined;
}

function alternativesOf({ alternatives }: { alternatives: AST.Alternative[] }, pattern: RegExp): string {
  const sequences = alternatives.map(({ elements }) => elements.map((element) => loosen(element, pattern)).join(""));
  return `(?:${sequences.join("|")})`;
}

function loosen(element: AST.Element, pattern: RegExp): string {
  switch (element.type) {
    case "Assertion":
      if (element.kind === "start") return "(?:^|\\r|\\xef\\xbb\\xbf)";
      return element.kind === "end" ? "(?:$|\\r)" : "";
    case "Quantifier": {
      const { min, max } = element;
      return `(?:${loosen(element.element, pattern)}){${Math.min(min, MOST_REPEATS)},${max > MOST_REPEATS ? "" : max}}`;
    }
    case "CapturingGroup":
      return alternativesOf(element, pattern);
    case "Group":
      return element.modifiers ? ".*" : alternativesOf(element, pattern);
    case "Character": {
      const char = String.fromCodePoint(element.value);
      if (char === "\n" || element.value > 0x7f) return setOf(char, true, pattern);
      const twin = twinOf(char, pattern);
      return twin ? `(?:${char}|${twin})` : byteOf(char);
    }
    case "CharacterClass":
    case "CharacterSet":
      return setOf(element.raw, !isAscii(element) || (pattern.ignoreCase && pattern.unicode), pattern);
    default:
      return ".*";
  }
}

/** JavaScript itself says which ASCII characters are in the set. */
function setOf(source: string, goesBeyondAscii: boolean, { flags }: RegExp): string {
  const set = new RegExp(source, flags);
  const members = ASCII.filter((char) => char !== "\n" && set.test(char)).map(byteOf);
  if (members.length === 0) return BEYOND_ASCII;
  return goesBeyondAscii ? `(?:[${members.join("")}]|${BEYOND_ASCII})` : `[${members.join("")}]`;
}

function isAscii(node: AST.CharacterClass | AST.CharacterClassElement | AST.CharacterSet): boolean {
  if (node.type === "Character") return node.value <= 0x7f;
  if (node.type === "CharacterClassRange") return isAscii(node.max);
  if (node.type === "CharacterClass") return !node.negate && node.elements.every(isAscii);
  return node.type === "CharacterSet" && (node.kind === "digit" || node.kind === "word") && !node.negate;
}
