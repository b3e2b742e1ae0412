// Strings as they are shown: cut between characters, never inside a surrogate pair.

/** At most `count` code points from the start of `text`. */
export function firstCharacters(text: string, count: number): string {
  if (text.length <= count) return text;
  let end = 0;
  for (let taken = 0; taken < count && end < text.length; taken++) end += (text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
  return text.slice(0, end);
}

/** For text that was cut at any code unit. */
export function withoutHalfPair(text: string): string {
  return text.replace(/[\ud800-\udbff]$/, "");
}

/** The first `count` code points, and an ellipsis if there were more. */
export function shorten(text: string, count: number): string {
  const start = firstCharacters(text, Math.max(0, count));
  return start.length < text.length ? `${start}…` : text;
}

const LINE_END = /[\n\v\f\r\x85\u2028\u2029]/g;
const NAMED_ENDS: Record<string, string> = { "\n": "\\n", "\r": "\\r" };

/** A name with its line ends escaped as in JSON, so that it cannot pose as further lines of a reply. */
export function oneLine(name: string): string {
  return name.replace(LINE_END, (end) => NAMED_ENDS[end] ?? `\\u${end.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Undoes a URL's escapes. A `%` that starts none stands for itself. */
export function decodeEscapes(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
}
