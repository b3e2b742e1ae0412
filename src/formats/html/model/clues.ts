import { attribute } from "../dom/tree.js";
import { type Lexicon, WEIGHT_STEP } from "./lexicon.js";
import type { Box, Outline } from "./outline.js";
import { sizeOf } from "./ranges.js";
import { addNameWords, hashOf, mix, wordsIn } from "./words.js";

/** Words that hint at what a block is. They form a chain, so that blocks share what they have in common. */
export interface Clue {
  readonly words: readonly number[];
  /** What each of the words counts for. */
  readonly strength: number;
  /** The position of the next clue in the chain. It is always an earlier one, and -1 at the end. */
  readonly rest: number;
}

const NAMING_ATTRIBUTES = ["class", "id", "role", "itemprop", "data-testid", "aria-label"];
/** Mixed into a word to say where it stood. */
const Mark = { tag: 1, parent: 2, first: 3, pair: 4, last: 5, target: 6, count: 7 } as const;
/** The position of the clue that ends every chain. Its one word is the bias. */
const BIAS = 0;

/** One kind of clue, for all the blocks of a page. */
export class Clues {
  readonly all: Clue[] = [{ words: [hashOf("(bias)")], strength: 1, rest: -1 }];
  /** For each block, the position of its first clue. */
  readonly starts: number[] = [];

  /** Returns the new clue's position. The more words stood together, the less each counts. */
  add(words: readonly number[], rest = BIAS, together = words.length): number {
    return words.length === 0 ? rest : this.all.push({ words, strength: 2 / Math.sqrt(together + 3), rest }) - 1;
  }

  /** For each block, the log-odds that it is main content, by these clues alone. */
  score(lexicon: Lexicon): number[] {
    const sums = new Float64Array(this.all.length);
    let position = 0;
    for (const { words, strength, rest } of this.all) {
      let steps = 0;
      for (const word of words) steps += lexicon.weightOf(word);
      sums[position++] = steps * strength * WEIGHT_STEP + (rest < 0 ? 0 : (sums[rest] ?? 0));
    }
    return this.starts.map((start) => sums[start] ?? 0);
  }
}

/** The box's tag, and the words in its class, id and role. */
function namesOf({ element }: Box): number[] {
  const words = [mix(hashOf(element.name), Mark.tag)];
  if (element.parent && element.attributes.size > 0) {
    for (const key of NAMING_ATTRIBUTES) addNameWords(attribute(element, key), words);
  }
  return words;
}

/** The names of all the boxes around each block. A word counts once on the way down. */
function pathClues({ boxes, places }: Outline, names: readonly number[][]): Clues {
  const clues = new Clues();
  const positions: number[] = [];
  const countedUntil = new Map<number, number>();
  for (const box of boxes) {
    // What surrounds most of the page says little about any one block.
    const words = sizeOf(box) > 0.8 * places.length ? [] : (names[box.index] ?? []);
    const fresh = words.filter((word) => (countedUntil.get(word) ?? 0) <= box.start);
    for (const word of fresh) countedUntil.set(word, box.end);
    positions.push(clues.add(fresh, box.parent && positions[box.parent.index], words.length));
  }
  for (const { box } of places) clues.starts.push(positions[box.index] ?? BIAS);
  return clues;
}

/** The names of the small boxes around each block, and of the first larger one. */
function nearClues({ boxes, places }: Outline, names: readonly number[][]): Clues {
  const clues = new Clues();
  const positions: number[] = [];
  const asParent = new Int32Array(boxes.length);
  function restOf({ index }: Box): number {
    asParent[index] ||= clues.add((names[index] ?? []).map((word) => mix(word, Mark.parent)));
    return asParent[index] ?? BIAS;
  }
  for (const box of boxes) {
    const { parent } = box;
    const rest = parent && (sizeOf(parent) <= Math.max(3, sizeOf(box)) ? positions[parent.index] : restOf(parent));
    positions.push(clues.add(names[box.index] ?? [], rest));
  }
  for (const { box } of places) clues.starts.push(positions[box.index] ?? BIAS);
  return clues;
}

/** Each block's opening words, and those in the address of its first link. */
function textClues({ places }: Outline): Clues {
  const clues = new Clues();
  for (const { opening, target } of places) {
    const first = opening[0] ?? 0;
    const edges = [
      mix(first, Mark.first),
      mix(mix(first, Mark.pair), opening[1] ?? 0),
      mix(opening.at(-1) ?? 0, Mark.last),
    ];
    const address = wordsIn(target.slice(target.indexOf("/") + 1), 48).map((word) => mix(word, Mark.target));
    clues.starts.push(clues.add(opening, clues.add(edges, clues.add(address, BIAS, 4 * address.length), 1)));
  }
  return clues;
}

/** The words of the last heading before each block. */
function headingClues({ places }: Outline): Clues {
  const clues = new Clues();
  let heading = BIAS;
  for (const { block, opening } of places) {
    if (block.kind === "heading") {
      heading = clues.add([...opening, mix(opening[0] ?? 0, Mark.first), mix(Math.min(opening.length, 8), Mark.count)]);
    }
    clues.starts.push(heading);
  }
  return clues;
}

/** Each kind has a lexicon of its own. */
export function gatherClues(outline: Outline): Clues[] {
  const names = outline.boxes.map(namesOf);
  return [pathClues(outline, names), nearClues(outline, names), textClues(outline), headingClues(outline)];
}
