// What grep, ripgrep, Python and PCRE write differently, as JavaScript with the flag `u` writes it.
import { escapeRegExp, NAMED_SETS } from "./wildcards.js";

const WORD = "\\p{L}\\p{M}\\p{N}\\p{Pc}";
const NOT_WORD = "\\p{Pd}\\p{Ps}\\p{Pe}\\p{Pi}\\p{Pf}\\p{Po}\\p{S}\\p{Z}\\p{C}";
/** In these scripts a word runs into the next, so a word may end beside any of their letters. */
const UNSPACED = ["Han", "Hiragana", "Katakana", "Hangul", "Thai"].map((name) => `\\p{scx=${name}}`).join("");
const JOINS = `[^${NOT_WORD}${UNSPACED}]`;
const BOUNDARY = `(?<!${JOINS})(?=[${WORD}])|(?<=[${WORD}])(?!${JOINS})`;

const ESCAPE = /\\[pPxu]\{[^}]*\}|\\[pP][A-Z]|\\k<[^>]*>|\\./su.source;
/** A `]` that comes first is a member, as in `[^]]`, unless nothing else could close the set. */
const SET = /\[\^?(?:\](?![*+?{])(?=[^[\]]*\]))?(?:\[:\w+:\]|\\.|[^\]\\])*\]/su.source;
const OTHER = /\(\?P?<\w+>|\(\?P=\w+\)|\{\d+(?:,\d*)?\}|\{,\d+\}|\p{L}\p{M}*|./su.source;
/** The start or the end of a word, to ripgrep and to BSD's grep. */
const WORD_EDGE = /\\b\{(?:start|end)\}|\[\[:[<>]:\]\]/;
const TOKEN = new RegExp(`\\\\Q.*?(?:\\\\E|$)|${WORD_EDGE.source}|${ESCAPE}|${SET}|${OTHER}`, "gsu");
const MEMBER = new RegExp(`\\[:\\w+:\\]|${ESCAPE}|.`, "gsu");

const OUTSIDE_SETS = new Map([
  ["\\A", "(?<![^])"],
  ["\\z", "(?![^])"],
  ["\\Z", "(?=\\n?(?![^]))"],
  ["\\h", "[ \\t]"],
  ["\\K", ""],
  // To JavaScript this is a set that matches nothing, and nobody searches for that.
  ["[]", "\\[\\]"],
  ...["{", "}", "]"].map((sign) => [sign, `\\${sign}`] as const),
]);

const IN_EVERY_SCRIPT = new Map([
  ["\\w", `[${WORD}]`],
  ["\\W", `[^${WORD}]`],
  ["\\b", `(?:${BOUNDARY})`],
  ["\\B", `(?!${BOUNDARY})`],
]);

/** With `everyScript`, `\w` and `\b` know all letters, and an accent matches whether or not it is composed. */
export function toJavaScript(source: string, everyScript: boolean): string {
  return source.replace(TOKEN, (given) => {
    const token = !given.startsWith("\\Q") && WORD_EDGE.test(given) ? "\\b" : given;
    const known = OUTSIDE_SETS.get(token) ?? (everyScript ? IN_EVERY_SCRIPT.get(token) : undefined);
    if (known !== undefined) return known;
    if (token.startsWith("\\Q")) return escapeRegExp(token.slice(2).replace(/\\E$/, ""));
    if (token.startsWith("\\")) return escapeFor(token);
    if (/^\[./s.test(token)) return setFor(token, everyScript);
    if (token.startsWith("{,")) return token.replace("{", "{0");
    if (token.startsWith("(?")) return token.replace(/^\(\?P=(\w+)\)/, "\\k<$1>").replace("(?P<", "(?<");
    const forms = new Set([token, token.normalize("NFC"), token.normalize("NFD")]);
    return everyScript && forms.size > 1 ? `(?:${[...forms].join("|")})` : token;
  });
}

function setFor(set: string, everyScript: boolean): string {
  const opening = set.startsWith("[^") ? "[^" : "[";
  const members: string[] = set.slice(opening.length, -1).match(MEMBER) ?? [];
  const isGroup = (member = ""): boolean => /^(?:\[:|\\[dhpsw])/i.test(member);
  const spell = (member: string, at: number): string => {
    if (member === "-" && (isGroup(members[at - 1]) || isGroup(members[at + 1]))) return "\\-";
    if (member === "]" || member === "\\-") return `\\${member.at(-1)}`;
    if (member === "\\h") return " \\t";
    if (member === "[:word:]" || (member === "\\w" && everyScript)) return WORD;
    if (member === "\\W" && everyScript) return NOT_WORD;
    if (member.startsWith("[:")) return NAMED_SETS.get(member.slice(2, -2)) ?? member;
    return member.startsWith("\\") ? escapeFor(member) : member;
  };
  return `${opening}${members.map(spell).join("")}]`;
}

function escapeFor(token: string): string {
  const [, sign, name] = /^\\([pP])\{?(?:Is)?([^}]+)/.exec(token) ?? [];
  if (name) return [`\\${sign}{${name}}`].find(isValid) ?? `\\${sign}{Script=${name}}`;
  if (token.startsWith("\\x{")) return token.replace("x", "u");
  if (token === "\\e") return "\\x1b";
  // With the flag `u`, a backslash before any other character is an error.
  return /^\\[\dbBcdDfknrsStuvwWx$()*+./?[\\\]^{|}]/.test(token) ? token : token.slice(1);
}

function isValid(source: string): boolean {
  try {
    return Boolean(new RegExp(source, "u"));
  } catch {
    return false;
  }
}
