import { sep } from "node:path";
import { sortBy } from "../../text/order.js";
import type { Found } from "../../workspace/files/walk.js";

/** By name, with each folder followed by what is in it. */
export function inTreeOrder(entries: Found[]): Found[] {
  const keyed = entries.map((entry) => ({ entry, key: entry.path.replaceAll(sep, "\0") }));
  return sortBy(keyed, ({ key }) => key).map(({ entry }) => entry);
}
