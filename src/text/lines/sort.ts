// A key for each line takes many times the text. So a text is sorted in runs, which are kept as text and merged.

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
  line: string;
  text: string;
  rank: number;
  value: number | bigint | string;
}

/** A sorted run, read up to the line that `key` stands for. */
interface Cursor {
  run: string;
  /** Of two equal lines, the one from the earlier run goes first. */
  order: number;
  key: Key;
  next: number;
}

/** Sorts lines that are joined by line feeds. Equal lines keep their order, also in reverse. */
export function sortRun(run: string, options: SortOptions): string {
  const keys = run.split("\n").map((line) => keyOf(line, options));
  keys.sort((a, b) => compareKeys(a, b, options));
  return (options.unique ? keys.filter(firstOfEach(options)) : keys).map(({ line }) => line).join("\n");
}

/** The lines of sorted runs, in the order that sorting them all at once would give. */
export function* mergeRuns(runs: readonly string[], options: SortOptions): Generator<string> {
  const cursorAt = (run: string, order: number, start: number): Cursor => {
    const found = run.indexOf("\n", start);
    const end = found < 0 ? run.length : found;
    return { run, order, key: keyOf(run.slice(start, end), options), next: end + 1 };
  };
  const compareCursors = (a: Cursor, b: Cursor): number => compareKeys(a.key, b.key, options) || a.order - b.order;
  const isFirst = firstOfEach(options);
  // A sorted list is a heap already.
  const heap = runs.map((run, order) => cursorAt(run, order, 0)).sort(compareCursors);
  for (let top = heap[0]; top; top = heap[0]) {
    if (!options.unique || isFirst(top.key)) yield top.key.line;
    const successor = top.next > top.run.length ? heap.pop() : cursorAt(top.run, top.order, top.next);
    if (successor && heap.length > 0) replaceTop(heap, successor, compareCursors);
  }
}

function replaceTop<Item>(heap: Item[], item: Item, compareItems: (a: Item, b: Item) => number): void {
  let at = 0;
  for (;;) {
    const [left, right] = [heap[2 * at + 1], heap[2 * at + 2]];
    const least = left && right && compareItems(right, left) < 0 ? right : left;
    if (!least || compareItems(item, least) < 0) break;
    heap[at] = least;
    at = 2 * at + (least === left ? 1 : 2);
  }
  heap[at] = item;
}

/** Tells, of keys in order, whether each has a new text. Only lines that sort alike can repeat one another. */
function firstOfEach(options: SortOptions): (key: Key) => boolean {
  let first: Key | undefined;
  const others = new Set<string>();
  return (key) => {
    if (first && compareKeys(first, key, options) === 0) {
      return key.text !== first.text && others.size < others.add(key.text).size;
    }
    first = key;
    if (others.size > 0) others.clear();
    return true;
  };
}

function compareKeys(a: Key, b: Key, { reverse }: SortOptions): number {
  return a.rank - b.rank || (reverse ? -1 : 1) * compare(a.value, b.value);
}

function compare(a: Key["value"], b: Key["value"]): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

function keyOf(line: string, { numeric, caseInsensitive }: SortOptions): Key {
  const text = caseInsensitive ? line.toLowerCase() : line;
  const [lead, digits] = (numeric && LEADING_NUMBER.exec(line)) || [];
  if (digits === undefined) return { line, text, rank: RANKS.text, value: text };
  // Long ids and timestamps differ in digits that a double does not hold.
  const value = /^-?\d{16,100}$/.test(digits) ? BigInt(digits) : Number(digits);
  return { line, text, rank: lead === line ? RANKS.number : RANKS.startsWithNumber, value };
}
