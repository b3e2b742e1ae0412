import type { Block } from "./blocks/block.js";
import { attribute, closest, type Element, find, startOf } from "./dom/tree.js";

/** The element that a fragment names. Sites that show their users' Markdown put a prefix before its ids. */
export function targetOf(root: Element, fragment: string): Element | undefined {
  const named = (name: string): Element | undefined =>
    find(root, (element) => attribute(element, "id") === name) ??
    find(root, (element) => element.name === "a" && attribute(element, "name") === name);
  return named(fragment) ?? named(`user-content-${fragment}`);
}

/** The position among `blocks` at which the target starts, or -1 if it is only in the rest of the `visible` page. */
export function positionOf(target: Element, blocks: readonly Block[], visible: readonly Block[]): number {
  const isInside = ({ element, text }: Block): boolean =>
    text !== "" && closest(element, (outer) => outer === target) !== undefined;
  const inside = blocks.findIndex(isInside);
  if (inside >= 0 || visible.some(isInside)) return inside;

  // It is a few words of a block, or an empty mark, which may stand within a block or before the next.
  const written = visible.filter(({ text }) => text !== "");
  const before = written.findLast(({ offset }) => offset <= target.offset);
  const isWithin = before && startOf(target) !== undefined && closest(target, (outer) => outer === before.element);
  const block = isWithin ? before : (written.find(({ offset }) => offset > target.offset) ?? before);
  return blocks.findIndex(({ offset, text }) => text !== "" && offset === block?.offset);
}

/** Where the block at a position starts in the whole text, given the text of the blocks before it. */
export function offsetAfter(opening: string, text: string): number {
  if (opening === "") return 0;
  // A table's lines change with the rows that follow, but their number does not.
  let offset = 0;
  for (let lines = opening.split("\n").length; lines > 0; lines--) offset = text.indexOf("\n", offset) + 1;
  return offset + (/^(?:[ >]*\n)*/.exec(text.slice(offset, offset + 200))?.[0].length ?? 0);
}
