export interface SortOptions {
  reverse?: boolean | undefined;
  numeric?: boolean | undefined;
  caseInsensitive?: boolean | undefined;
  /** Of the lines with the same text, only the first is kept. */
  unique?: boolean | undefined;
}

const LEADING_NUMBER = /^\s*([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*/i;

/** With `numeric`: numbers, then lines that only start with one, then the rest. */
const RANKS = { number: 0, startsWithNumber: 1, text: 2 };

interface Key {
  index: number;
  text: string;
  rank: number;
  value: number | bigint | string;
}

/** The indexes of the lines, in sorted order. Equal lines keep their order, also in reverse. */
export function sortOrder(lines: readonly string[], options: SortOptions): Uint32Array {
  let keys = lines.map((line, index) => keyOf(line, index, options));
  if (options.unique) {
    const seen = new Set<string>();
    keys = keys.filter(({ text }) => !seen.has(text) && seen.add(text));
  }
  const sign = options.reverse ? -1 : 1;
  keys.sort((a, b) => a.rank - b.rank || sign * compare(a.value, b.value));
  return Uint32Array.from(keys, (key) => key.index);
}

function compare(a: Key["value"], b: Key["value"]): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

function keyOf(line: string, index: number, { numeric, caseInsensitive }: SortOptions): Key {
  const text = caseInsensitive ? line.toLowerCase() : line;
  const [lead, digits] = (numeric && LEADING_NUMBER.exec(line)) || [];
  if (digits === undefined) return { index, text, rank: RANKS.text, value: text };
  // Long ids and timestamps differ in digits that a double does not hold.
  const value = /^-?\d{16,100}$/.test(digits) ? BigInt(digits) : Number(digits);
  return { index, text, rank: lead === line ? RANKS.number : RANKS.startsWithNumber, value };
}
