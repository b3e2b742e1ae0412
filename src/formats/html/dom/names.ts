/** The names that have been read, as written and in lower case, by their hash. */
const known = new Map<number, { written: string; name: string }>();
const MOST_KNOWN = 4096;

/** V8 keeps a single copy of every property key and literal, and compares two such strings by address alone. */
export function intern(text: string): string {
  return Object.keys({ [text]: true })[0] ?? text;
}

/** The tag's or attribute's name that stands in the source. A page repeats a few dozen, so each is made only once. */
export function nameAt(html: string, start: number, end: number): string {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 131) + html.charCodeAt(at)) & 0x3fffffff;
  const found = known.get(hash);
  if (found?.written.length === end - start && html.startsWith(found.written, start)) return found.name;
  if (known.size >= MOST_KNOWN) known.clear();
  const written = intern(html.slice(start, end));
  const name = intern(written.toLowerCase());
  known.set(hash, { written, name });
  return name;
}
