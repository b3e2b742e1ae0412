// Cutting a string between characters, never inside a surrogate pair.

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
