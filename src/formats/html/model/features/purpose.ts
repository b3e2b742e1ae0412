import type { Metadata } from "../../metadata.js";
import { amount, type Features, flag, offset, share } from "../levels.js";
import type { Box, Outline, Pattern } from "../outline.js";
import { sizeOf, Totals } from "../ranges.js";
import type { Measures } from "./layout.js";

const PATHS = [
  /\/(?:products?|p|dp|ip|itm|items?|listing)\/[^/]/,
  /collections?\/[^/]*\/?$|categor|\/c\/|\/shop|\/browse|search/,
  /\/(?:blogs?|news|articles?|posts?|guides?|20\d\d)\/[^/]/,
  /\/(?:blog|news|articles|tags?|topics?|events|jobs|courses|recipes|reviews)\/?$|\/(?:tags?|topics?)\//,
  /service|solution|feature|pricing|platform/,
];
const BUYS = /^(?:add to (?:cart|bag|basket)|buy (?:it )?now)/i;
const SORTS = /^(?:sort(?: by)?\b|filters?\b|showing \d|\d+ (?:results|products|items))/i;
const FAR = 9999;

/** What the page is for. Cards are the content of a listing, and clutter beside an article or a product. */
export function purposeFeatures({ places, boxes }: Outline, measures: Measures, { path }: Metadata): Features {
  const { words, prose, linked, priced } = measures;
  const segments = path.split("/").filter(Boolean);
  const marked = (sign: RegExp): Totals =>
    new Totals(places.map((place) => flag(place.words < 8 && sign.test(place.block.text))));
  const [buys, sorts] = [marked(BUYS), marked(SORTS)];
  const pictured = new Totals(places.map(({ pictures }) => flag(pictures)));
  const top = places.findIndex(({ block }) => block.owner.name === "h1");

  const decks = new Map<Pattern, { start: number; end: number; words: number; pictured: number }>();
  for (const box of boxes) {
    if (box.card !== box) continue;
    const deck = decks.get(box.pattern) ?? { start: box.start, end: box.end, words: 0, pictured: 0 };
    deck.end = box.end;
    deck.words += words.in(box);
    if (pictured.in(box) > 0) deck.pictured += words.in(box);
    decks.set(box.pattern, deck);
  }
  let largest = 0;
  for (const deck of decks.values()) largest = Math.max(largest, deck.pictured);
  const deckOf = (card: Box | undefined) => card && decks.get(card.pattern);

  const page = [
    path === "" ? 0 : 1 + Math.min(segments.length, 5),
    Math.min(8, segments.at(-1)?.split(/[-_]/).length ?? 0),
    ...PATHS.map((pattern) => flag(pattern.test(path))),
    Math.min(buys.all, 4),
    Math.min(sorts.all, 3),
    share(largest, words.all - linked.all + largest) >> 2,
  ];

  return (index) => {
    const card = places[index]?.box.card;
    const deck = deckOf(card);
    return [
      ...page,
      Math.min(buys.before(index), 3),
      Math.min(sorts.before(index), 2),
      share(deck?.words ?? 0, words.all),
      share(deck?.pictured ?? 0, largest),
      share(deck?.pictured ?? 0, deck?.words ?? 0),
      deck ? offset(top < 0 ? -FAR : prose.in({ start: top, end: deck.start })) : 0,
      deck ? share(index - deck.start + 1, sizeOf(deck)) : 0,
      card ? 1 + flag(priced.in(card)) : 0,
      card ? share(linked.in(card), words.in(card)) : 0,
      card ? amount(index - card.start + 1) : 0,
    ];
  };
}
