import type { Block } from "../blocks.js";
import { attribute, type Element } from "../tree.js";
import { countWords } from "./wording.js";

/** The blocks from `start` up to, but not including, `end`. */
export interface Range {
  start: number;
  end: number;
}

/** An element that holds blocks. */
export interface Box extends Range {
  readonly parent: Box | undefined;
  readonly depth: number;
  /** The same number for boxes that one template made: alike in tag and class, with parents that are alike. */
  readonly pattern: number;
}

/** Where a block stands in the page. */
export interface Place {
  readonly words: number;
  readonly box: Box;
  /** The three nearest boxes around it that each hold more blocks than the last. */
  readonly groups: readonly [Box, Box, Box];
  /** The nearest box around it that is one of several alike, such as a card or a comment. */
  readonly card: Box | undefined;
  /** From the heading before it to the next. */
  readonly section: Range;
  readonly isHeading: boolean;
}

/** A page's shape, without its text. */
export interface Outline {
  readonly places: readonly Place[];
  /** Parents come before their children. */
  readonly boxes: readonly Box[];
  /** How many boxes have each pattern. */
  readonly repeats: readonly number[];
}

export type Sum = (range: Range) => number;

/** Sums any range of the values in constant time. Ranges may overhang the ends. */
export function summer(count: number, valueAt: (index: number) => number): Sum {
  const totals = new Float64Array(count + 1);
  for (let index = 0; index < count; index++) totals[index + 1] = (totals[index] ?? 0) + valueAt(index);
  return ({ start, end }) =>
    (totals[Math.min(Math.max(end, 0), count)] ?? 0) - (totals[Math.min(Math.max(start, 0), count)] ?? 0);
}

export function sizeOf({ start, end }: Range): number {
  return end - start;
}

export function holds({ start, end }: Range, index: number): boolean {
  return start <= index && index < end;
}

/** The smallest box around `box` that holds the block at `index`, or the whole page. */
export function reaching(box: Box, index: number): Box {
  let around = box;
  while (around.parent && !holds(around, index)) around = around.parent;
  return around;
}

function larger(box: Box, size: number): Box {
  let around = box;
  while (around.parent && sizeOf(around) <= size) around = around.parent;
  return around;
}

export function outlineOf(blocks: readonly Block[]): { outline: Outline; elements: Map<Box, Element> } {
  const boxes = new Map<Element, Box>();
  const elements = new Map<Box, Element>();
  const patterns = new Map<string, number>();
  const repeats: number[] = [];

  function boxOf(element: Element, index: number): Box {
    const known = boxes.get(element);
    if (known) return known;
    const parent = element.parent && boxOf(element.parent, index);
    const key = `${parent?.pattern} ${element.name} ${/[a-z_-]+/i.exec(attribute(element, "class")) ?? ""}`;
    const pattern = patterns.get(key) ?? patterns.size;
    patterns.set(key, pattern);
    repeats[pattern] = (repeats[pattern] ?? 0) + 1;
    const box = { start: index, end: index + 1, parent, depth: element.depth, pattern };
    boxes.set(element, box);
    elements.set(box, element);
    return box;
  }

  const placed = blocks.map((block, index) => {
    const box = boxOf(block.element, index);
    box.end = index + 1;
    return { block, box };
  });
  const all = [...boxes.values()];
  for (const { parent, end } of all.toReversed()) if (parent) parent.end = Math.max(parent.end, end);

  const cards = new Map<Box | undefined, Box | undefined>();
  for (const box of all) {
    const isCard =
      box.parent && sizeOf(box) > 1 && (repeats[box.pattern] ?? 0) >= 2 * (repeats[box.parent.pattern] ?? 0);
    cards.set(box, isCard ? box : cards.get(box.parent));
  }

  let section: Range = { start: 0, end: 0 };
  const places = placed.map(({ block, box }, index): Place => {
    const isHeading = block.kind === "heading";
    if (isHeading) section = { start: index, end: index };
    section.end++;
    const near = larger(box, 1);
    const middle = larger(near, sizeOf(near));
    const groups = [near, middle, larger(middle, 2 * sizeOf(middle))] as const;
    return { words: countWords(block.text), box, groups, card: cards.get(box), section, isHeading };
  });
  return { outline: { places, boxes: all, repeats }, elements };
}
