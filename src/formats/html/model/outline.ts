import { type Block, linkedShare } from "../blocks/block.js";
import { attribute, type Element } from "../dom/tree.js";
import { type Range, sizeOf } from "./ranges.js";
import { countWords, hashOf, isLower, mix, wordsIn } from "./words.js";

/** An element that holds blocks. */
export interface Box extends Range {
  /** Its position among the page's boxes. */
  readonly index: number;
  readonly element: Element;
  readonly parent: Box | undefined;
  readonly pattern: Pattern;
  /** The nearest box, this one included, that is one of several alike, such as a teaser or a comment. */
  card: Box | undefined;
}

/** The boxes that one template made: alike in tag and class, with parents that are alike. */
export interface Pattern {
  readonly index: number;
  boxes: number;
  /** In the blocks that stand straight inside them. */
  words: number;
}

/** A block with text, and where it stands in the page. */
export interface Place {
  readonly block: Block;
  readonly words: number;
  readonly opening: readonly number[];
  /** The share of its text that is in links, and the first one's address. */
  readonly linked: number;
  readonly target: string;
  /** How many pictures stand in it or just before it. */
  readonly pictures: number;
  readonly box: Box;
  /** From the heading before it to the next. */
  readonly section: Range;
}

/** A page as the model sees it. */
export interface Outline {
  readonly places: readonly Place[];
  /** Parents come before their children. */
  readonly boxes: readonly Box[];
  readonly page: Range;
}

/** The smallest box around `box` that holds the block at `index`, or the whole page. */
export function reaching(box: Box, index: number): Box {
  let around = box;
  while (around.parent && (index < around.start || index >= around.end)) around = around.parent;
  return around;
}

function larger(box: Box, size: number): Box {
  let around = box;
  while (around.parent && sizeOf(around) <= size) around = around.parent;
  return around;
}

/** The three nearest boxes around a block's own that each hold more blocks than the last. */
export function groupsOf(box: Box): [Box, Box, Box] {
  const near = larger(box, 1);
  const middle = larger(near, sizeOf(near));
  return [near, middle, larger(middle, 2 * sizeOf(middle))];
}

/** A hash of the tag and of how the class starts. What follows is often a number or a state. */
function kindOf(element: Element): number {
  const classes = attribute(element, "class");
  let hash = hashOf(element.name);
  for (let at = 0; at < classes.length; at++) {
    const code = classes.charCodeAt(at);
    if (!isLower(code | 32) && code !== 45 && code !== 95) break;
    hash = mix(hash, code);
  }
  return hash;
}

export function outlineOf(blocks: readonly Block[]): Outline {
  const boxes: Box[] = [];
  const patterns = new Map<number, Pattern>();
  /** The last box at each depth. Blocks come in reading order, so no earlier one is needed again. */
  const open: Box[] = [];

  function boxOf(element: Element, start: number): Box {
    const known = open[element.depth];
    if (known?.element === element) return known;
    const parent = element.parent && boxOf(element.parent, start);
    const key = mix(kindOf(element), parent?.pattern.index ?? -1);
    const pattern = patterns.get(key) ?? { index: patterns.size, boxes: 0, words: 0 };
    if (pattern.boxes++ === 0) patterns.set(key, pattern);
    const box = { start, end: start, index: boxes.length, element, parent, pattern, card: undefined };
    boxes.push(box);
    open[element.depth] = box;
    return box;
  }

  const places: Place[] = [];
  let section: Range = { start: 0, end: 0 };
  let pictures = 0;
  for (const block of blocks) {
    for (const { kind } of block.spans) if (kind === "image") pictures++;
    if (block.text === "") continue;
    const box = boxOf(block.element, places.length);
    const words = countWords(block.text);
    const link = block.spans.find((span) => span.link)?.link;
    const target = link ? attribute(link, "href") : "";
    if (block.kind === "heading") section = { start: places.length, end: 0 };
    places.push({
      block,
      words,
      opening: wordsIn(block.text),
      linked: linkedShare(block),
      target,
      pictures,
      box,
      section,
    });
    box.end = places.length;
    section.end = places.length;
    box.pattern.words += words;
    pictures = 0;
  }

  for (const { parent, end } of boxes.toReversed()) if (parent) parent.end = Math.max(parent.end, end);
  for (const box of boxes) {
    const { parent } = box;
    box.card = parent && sizeOf(box) > 1 && box.pattern.boxes >= 2 * parent.pattern.boxes ? box : parent?.card;
  }
  return { places, boxes, page: { start: 0, end: places.length } };
}
