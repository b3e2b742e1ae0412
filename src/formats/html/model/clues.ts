import type { Block } from "../blocks.js";
import { attribute, type Element } from "../tree.js";
import { type Box, type Outline, sizeOf } from "./outline.js";
import { wordsIn } from "./wording.js";

/** Words that hint at what a block is. Blocks share the `rest` that they have in common. */
export interface Clues {
  readonly words: readonly string[];
  /** What each of the words counts for. */
  readonly strength: number;
  readonly rest?: Clues | undefined;
}

/** A weight in hundredths for each known word. The empty word is the bias. */
export type Lexicon = ReadonlyMap<string, number>;

/** Each kind has a lexicon of its own, and gives each block one score. */
export const CLUE_KINDS = ["path", "near", "text", "heading"] as const;
export type ClueKind = (typeof CLUE_KINDS)[number];

const NAMING_ATTRIBUTES = ["class", "id", "role", "itemprop", "data-testid", "aria-label"];
const MAX_NAMES_LENGTH = 200;
const BIAS: Clues = { words: [""], strength: 1 };

function cluesOf(words: Iterable<string>, rest: Clues): Clues {
  const distinct = [...new Set(words)];
  return { words: distinct, strength: 2 / Math.sqrt(distinct.length + 3), rest };
}

/** The words in an element's class, id and role, with its tag. */
function namesOf(element: Element, known: Map<string, string[]>): string[] {
  let names = "";
  if (element.parent)
    for (const key of NAMING_ATTRIBUTES) if (element.attributes.has(key)) names += ` ${attribute(element, key)}`;
  const key = element.name + names.slice(0, MAX_NAMES_LENGTH);
  let words = known.get(key);
  if (!words) {
    const parts = key.slice(element.name.length).match(/[A-Z]?[a-z]{2,}|[A-Z]{2,}/g) ?? [];
    words = [...new Set([`<${element.name}`, ...parts.map((part) => part.toLowerCase())])];
    known.set(key, words);
  }
  return words;
}

function textClues({ text, spans }: Block): Clues {
  const words = wordsIn(text);
  const link = spans.find((span) => span.link)?.link;
  const target = link ? wordsIn(attribute(link, "href").replace(/^https?:\/\/(?:www\.)?/, ""), 60).slice(0, 6) : [];
  const opening = [`^${words[0]}`, `^${words[0]} ${words[1] ?? "$"}`, `$${wordsIn(text.slice(-20)).at(-1)}`];
  return cluesOf([...words, ...target.map((word) => `>${word}`)], { words: opening, strength: 1, rest: BIAS });
}

export function gatherClues(
  blocks: readonly Block[],
  outline: Outline,
  elements: ReadonlyMap<Box, Element>,
): Record<ClueKind, Clues[]> {
  const known = new Map<string, string[]>();
  const paths = new Map<Box | undefined, Clues>();
  const nears = new Map<Box | undefined, Clues>();
  /** For each word, the last box on which it counted. A word counts once on the way down. */
  const counted = new Map<string, Box>();
  for (const [box, element] of elements) {
    const names = namesOf(element, known);
    // What surrounds most of the page says little about any one block.
    const isWrapper = sizeOf(box) > 0.8 * blocks.length;
    const fresh = isWrapper ? [] : names.filter((word) => (counted.get(word)?.end ?? 0) <= box.start);
    for (const word of fresh) counted.set(word, box);
    const above = paths.get(box.parent) ?? BIAS;
    paths.set(box, fresh.length > 0 ? { words: fresh, strength: 2 / Math.sqrt(names.length + 3), rest: above } : above);
    const inherits = box.parent && sizeOf(box.parent) <= Math.max(3, sizeOf(box));
    const parent = box.parent && elements.get(box.parent);
    const rest = inherits
      ? nears.get(box.parent)
      : parent &&
        cluesOf(
          namesOf(parent, known).map((word) => `/${word}`),
          BIAS,
        );
    nears.set(box, { words: names, strength: 2 / Math.sqrt(names.length + 3), rest: rest ?? BIAS });
  }

  let heading = BIAS;
  return {
    path: outline.places.map(({ box }) => paths.get(box) ?? BIAS),
    near: outline.places.map(({ box }) => nears.get(box) ?? BIAS),
    text: blocks.map(textClues),
    heading: blocks.map(({ kind, text }) => {
      if (kind === "heading") {
        const words = wordsIn(text, 80);
        heading = cluesOf([...words, `^${words[0]}`, `#${Math.min(words.length, 8)}`], BIAS);
      }
      return heading;
    }),
  };
}

/** For each block, the log-odds that it is main content, by these clues alone. */
export function scoreClues(blocks: readonly Clues[], lexicon: Lexicon): number[] {
  const scores = new Map<Clues, number>();
  function score(clues: Clues): number {
    let sum = scores.get(clues);
    if (sum !== undefined) return sum;
    sum = clues.rest ? score(clues.rest) : 0;
    for (const word of clues.words) sum += ((lexicon.get(word) ?? 0) * clues.strength) / 100;
    scores.set(clues, sum);
    return sum;
  }
  return blocks.map(score);
}
