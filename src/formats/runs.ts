/** Splits a list wherever the key changes. */
export function runsOf<T>(items: readonly T[], keyOf: (item: T) => unknown): [T, ...T[]][] {
  const runs: [T, ...T[]][] = [];
  let key: unknown;
  for (const item of items) {
    const run = runs.at(-1);
    const next = keyOf(item);
    if (run && next === key) run.push(item);
    else runs.push([item]);
    key = next;
  }
  return runs;
}
