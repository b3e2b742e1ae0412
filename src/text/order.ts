/** Sorts in place by UTF-16 code unit, as `sort()` does for strings, so that the order is the same in every locale. */
export function sortBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  return items.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
}
