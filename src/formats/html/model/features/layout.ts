import { attribute } from "../../dom/tree.js";
import { amount, type Features, flag, share } from "../levels.js";
import { groupsOf, type Outline, reaching } from "../outline.js";
import { type Range, sizeOf, Totals } from "../ranges.js";

/** For each landmark, by its tag or its role, a bit. */
const LANDMARKS = new Map(
  [
    "main",
    "article",
    "nav navigation",
    "aside complementary",
    "header banner",
    "footer contentinfo",
    "form",
    "figure",
    "blockquote",
    "button",
    "table",
  ].flatMap((names, bit) => names.split(" ").map((name) => [name, 1 << bit] as const)),
);
const LANDMARK_BITS = [...new Set(LANDMARKS.values())];
const PROSE_WORDS = 15;
const PRICE = /[$€£₹¥] ?\d|\d ?€/;

export interface Measures {
  readonly words: Totals;
  /** Words in links. */
  readonly linked: Totals;
  /** Words outside links, in blocks that are long enough to be prose. */
  readonly prose: Totals;
  readonly headings: Totals;
  /** Short blocks with a price. */
  readonly priced: Totals;
}

export function measure({ places }: Outline): Measures {
  return {
    words: new Totals(places.map(({ words }) => words)),
    linked: new Totals(places.map(({ words, linked }) => words * linked)),
    prose: new Totals(places.map(({ words, linked }) => (words >= PROSE_WORDS ? words * (1 - linked) : 0))),
    headings: new Totals(places.map(({ block }) => flag(block.kind === "heading"))),
    priced: new Totals(places.map(({ words, block }) => flag(words < 12 && PRICE.test(block.text)))),
  };
}

/** Which landmarks lie around a block. */
export function landmarkFeatures({ places, boxes }: Outline): Features {
  const marks: number[] = [];
  for (const { element, parent } of boxes) {
    const own = LANDMARKS.get(attribute(element, "role")) ?? LANDMARKS.get(element.name) ?? 0;
    marks.push(own | (parent ? (marks[parent.index] ?? 0) : 0));
  }
  return (index) => LANDMARK_BITS.map((bit) => flag((marks[places[index]?.box.index ?? 0] ?? 0) & bit));
}

/** Where a block stands, what is beside it, and what the boxes around it hold. */
export function layoutFeatures({ places }: Outline, { words, linked, prose, headings, priced }: Measures): Features {
  const seen = new Map<string, { first: number; count: number }>();
  const copies = places.map(({ block }, index) => {
    const copy = seen.get(block.text) ?? { first: index, count: 0 };
    if (copy.count++ === 0) seen.set(block.text, copy);
    return copy;
  });
  const repeated = new Totals(copies.map(({ count }) => flag(count > 1)));
  const pictured = new Totals(places.map(({ pictures }) => flag(pictures)));

  function describe(range: Range, row: number[]): void {
    const size = sizeOf(range);
    row.push(
      amount(size),
      amount(words.in(range) / size),
      share(linked.in(range), words.in(range)),
      share(prose.in(range), prose.all),
      share(pictured.in(range), size),
      share(headings.in(range), size),
      share(repeated.in(range), size),
    );
  }

  return (index) => {
    const place = places[index];
    if (!place) return [];
    const { box, section } = place;
    const { card, pattern, element } = box;
    const groups = groupsOf(box);
    const row = [
      amount(prose.all) >> 1,
      share(prose.all, words.all) >> 2,
      amount(priced.all) >> 2,
      amount(element.depth),
      amount(copies[index]?.count ?? 0),
      amount(index - (copies[index]?.first ?? 0)),
      share(index, places.length),
      share(prose.before(index), prose.all),
      amount(prose.all - prose.before(index + 1)),
      amount(pattern.boxes),
      share(pattern.words, words.all),
      amount(pattern.words / pattern.boxes),
      amount(card ? card.pattern.boxes : 0),
      amount(card ? sizeOf(card) : 0),
      amount(card ? words.in(card) : 0),
      share(priced.in(groups[1]), sizeOf(groups[1])),
      amount(index - section.start),
      amount(index - groups[0].start),
      amount(groups[0].end - 1 - index),
      amount(element.depth - groups[0].element.depth),
    ];
    for (const other of [index - 1, index + 1]) {
      const neighbour = places[other];
      const shared = reaching(box, other);
      row.push(
        amount(neighbour?.words ?? 0),
        share(neighbour?.linked ?? 0),
        amount(element.depth - shared.element.depth),
        amount(sizeOf(shared)),
      );
    }
    for (const group of groups) describe(group, row);
    describe(section, row);
    return row;
  };
}
