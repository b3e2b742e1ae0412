import type { Block } from "../blocks.js";
import type { Metadata } from "../metadata.js";
import { attribute, type Element } from "../tree.js";
import { type ClueKind, type Clues, gatherClues } from "./clues.js";
import { amount, flag, type Matrix, matrixOf, offset, share } from "./levels.js";
import { type Box, type Outline, outlineOf, type Range, reaching, sizeOf, summer } from "./outline.js";
import { linkedShare, wordingFeatures, wordsIn } from "./wording.js";

/** All that the model sees of a page. It has a row for each block with text. */
export interface Evidence {
  readonly outline: Outline;
  readonly clues: Record<ClueKind, Clues[]>;
  readonly features: Matrix;
}

const LANDMARKS = [
  "main",
  "article",
  "nav",
  "aside",
  "header",
  "footer",
  "form",
  "figure",
  "figcaption",
  "blockquote",
  "button",
  "table",
  "noscript",
];
const ROLES = new Map([
  ["main", "main"],
  ["navigation", "nav"],
  ["complementary", "aside"],
  ["banner", "header"],
  ["contentinfo", "footer"],
  ["button", "button"],
]);
const PAGE_TYPES = [
  /^og:article/,
  /newsarticle/,
  /^(?:blogposting|article)$/,
  /product/,
  /itemlist|collectionpage/,
  /forum|qapage/,
];
const MAX_DECLARED_LENGTH = 6000;

/** For each box, one bit for each landmark around it. */
function landmarksOf(elements: ReadonlyMap<Box, Element>): Map<Box | undefined, number> {
  const landmarks = new Map<Box | undefined, number>();
  for (const [box, element] of elements) {
    const index = LANDMARKS.indexOf(ROLES.get(attribute(element, "role")) ?? element.name);
    landmarks.set(box, (landmarks.get(box.parent) ?? 0) | (index < 0 ? 0 : 1 << index));
  }
  return landmarks;
}

function overlap(words: readonly string[], others: ReadonlySet<string>): number {
  let count = 0;
  for (const word of words) count += flag(others.has(word));
  return count;
}

/** For each block with text, how many pictures stand in it or just before it. */
function picturesOf(all: readonly Block[]): number[] {
  const counts: number[] = [];
  let count = 0;
  for (const { spans, text } of all) {
    for (const { kind } of spans) count += flag(kind === "image");
    if (text === "") continue;
    counts.push(count);
    count = 0;
  }
  return counts;
}

export function gatherEvidence(all: readonly Block[], metadata: Metadata): Evidence {
  const blocks = all.filter(({ text }) => text !== "");
  const { outline, elements } = outlineOf(blocks);
  const { places, repeats } = outline;
  const clues = gatherClues(blocks, outline, elements);
  const count = blocks.length;
  const page = { start: 0, end: count };
  const landmarks = landmarksOf(elements);
  const pictures = picturesOf(all);
  const linked = blocks.map(linkedShare);

  const wordsAt = (index: number): number => places[index]?.words ?? 0;
  const words = summer(count, wordsAt);
  const linkedWords = summer(count, (index) => wordsAt(index) * (linked[index] ?? 0));
  const prose = summer(count, (index) => (wordsAt(index) >= 15 ? wordsAt(index) * (1 - (linked[index] ?? 0)) : 0));
  const pictured = summer(count, (index) => flag(pictures[index]));
  const headings = summer(count, (index) => flag(places[index]?.isHeading));
  const priced = summer(count, (index) =>
    flag(wordsAt(index) < 12 && /[$€£₹¥] ?\d|\d ?€/.test(blocks[index]?.text ?? "")),
  );

  const titleWords = new Set(wordsIn(metadata.headline || metadata.title));
  const descriptionWords = new Set(wordsIn(metadata.description, 400));
  const declared = [metadata.declared.body, ...metadata.declared.descriptions].join(" ").slice(0, MAX_DECLARED_LENGTH);
  const inTitle = clues.text.map((text) => overlap(text.words, titleWords));
  const likeTitle = clues.text.map(
    (text, index) => (inTitle[index] ?? 0) / Math.max(text.words.length, titleWords.size, 1),
  );
  const titleScores = blocks.map(
    ({ owner, kind }, index) =>
      (likeTitle[index] ?? 0) + 0.6 * flag(owner.name === "h1") + 0.2 * flag(kind === "heading"),
  );
  const title = titleScores.reduce((best, score, index) => (score > (titleScores[best] ?? 0) ? index : best), 0);
  const onTopic = summer(count, (index) => flag((inTitle[index] ?? 0) > 1) * wordsAt(index));

  const copies = new Map<string, { first: number; count: number }>();
  const patternWords = new Float64Array(repeats.length);
  for (const [index, { text }] of blocks.entries()) {
    const copy = copies.get(text) ?? { first: index, count: 0 };
    copy.count++;
    copies.set(text, copy);
  }
  for (const place of places) patternWords[place.box.pattern] = (patternWords[place.box.pattern] ?? 0) + place.words;
  const repeated = summer(count, (index) => flag((copies.get(blocks[index]?.text ?? "")?.count ?? 0) > 1));

  const types = [...metadata.types];
  const pageFeatures = [
    ...PAGE_TYPES.map((pattern) => flag(types.some((type) => pattern.test(type)))),
    amount(prose(page)) >> 1,
    share(prose(page), words(page)) >> 2,
    amount(priced(page)) >> 2,
    [...landmarks.values()].reduce((bits, more) => bits | more, 0) & 3,
  ];

  const described = new Map<Range, number[]>();
  function rangeFeatures(range: Range): number[] {
    const features = described.get(range) ?? [
      amount(sizeOf(range)),
      amount(words(range) / sizeOf(range)),
      share(linkedWords(range), words(range)),
      share(prose(range), prose(page)),
      share(pictured(range), sizeOf(range)),
      share(headings(range), sizeOf(range)),
      share(repeated(range), sizeOf(range)),
    ];
    described.set(range, features);
    return features;
  }

  function rowAt(index: number): number[] {
    const [block, place] = [blocks[index], places[index]];
    if (!block || !place) return [];
    const { box, groups, card, section } = place;
    const copy = copies.get(block.text);
    const own = clues.text[index]?.words ?? [];
    const withTitle = reaching(box, title);
    const between = { start: Math.min(index, title), end: Math.max(index, title) };
    const side = Math.sign(index - title);
    const marks = landmarks.get(box) ?? 0;
    const row = wordingFeatures(block, place.words);
    row.push(
      place.isHeading ? Number(block.owner.name[1]) : 0,
      flag(block.kind === "code"),
      flag(block.kind === "row"),
      flag(block.owner.name === "p"),
      block.frames.length,
      amount(box.depth),
      amount(pictures[index] ?? 0),
      amount(pictures[index + 1] ?? 0),
      amount(copy?.count ?? 0),
      amount(index - (copy?.first ?? 0)),
      share(likeTitle[index] ?? 0),
      share(inTitle[index] ?? 0, titleWords.size),
      share(overlap(own, descriptionWords), Math.max(own.length, 5)),
      declared === "" || place.words < 6 ? 1 : 2 * flag(declared.includes(block.text.slice(0, 30))),
      share(index, count),
      share(prose({ start: 0, end: index }), prose(page)),
      amount(prose({ start: index + 1, end: count })),
      offset(index - title),
      offset(side * prose(between)),
      offset(side * linkedWords(between)),
      offset(side * headings(between)),
      share(words(withTitle), words(page)),
      amount(box.depth - withTitle.depth),
      amount(repeats[box.pattern] ?? 0),
      share(patternWords[box.pattern] ?? 0, words(page)),
      amount((patternWords[box.pattern] ?? 0) / (repeats[box.pattern] ?? 1)),
      amount(card ? (repeats[card.pattern] ?? 0) : 0),
      amount(card ? sizeOf(card) : 0),
      amount(card ? words(card) : 0),
      share(priced(groups[1]), sizeOf(groups[1])),
      share(onTopic(groups[1]), words(groups[1])),
      share(onTopic(section), words(section)),
      amount(index - section.start),
      amount(index - groups[0].start),
      amount(groups[0].end - 1 - index),
      amount(box.depth - groups[0].depth),
    );
    for (let bit = 0; bit < LANDMARKS.length; bit++) row.push((marks >> bit) & 1);
    for (const other of [index - 1, index + 1]) {
      const shared = reaching(box, other);
      row.push(
        amount(wordsAt(other)),
        share(linked[other] ?? 0),
        flag(places[other]?.isHeading),
        amount(box.depth - shared.depth),
        amount(sizeOf(shared)),
      );
    }
    for (const range of [...groups, section]) row.push(...rangeFeatures(range));
    row.push(...pageFeatures);
    return row;
  }

  return { outline, clues, features: matrixOf(count, rowAt) };
}
