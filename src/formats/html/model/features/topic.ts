import type { Metadata } from "../../metadata.js";
import { amount, type Features, flag, offset, share } from "../levels.js";
import { groupsOf, type Outline, reaching } from "../outline.js";
import { Totals } from "../ranges.js";
import { wordsIn } from "../words.js";
import type { Measures } from "./layout.js";

const PAGE_TYPES = [
  /og:article/,
  /newsarticle/,
  /blogposting| article/,
  /product/,
  /itemlist|collectionpage/,
  /forum|qapage/,
];
const MAX_DECLARED_LENGTH = 6000;

function overlap(words: readonly number[], others: ReadonlySet<number>): number {
  let count = 0;
  for (const word of words) if (others.has(word)) count++;
  return count;
}

/** How a block relates to what the page says it is about, and to the block that shows its title. */
export function topicFeatures({ places }: Outline, measures: Measures, metadata: Metadata): Features {
  const { words, prose, linked, headings } = measures;
  const titleWords = new Set(wordsIn(metadata.headline || metadata.title));
  const descriptionWords = new Set(wordsIn(metadata.description, 400));
  const declared = metadata.declared.slice(0, MAX_DECLARED_LENGTH);
  const types = PAGE_TYPES.map((pattern) => flag(pattern.test(metadata.types)));

  const inTitle = places.map(({ opening }) => overlap(opening, titleWords));
  const likeTitle = places.map(
    ({ opening }, index) => (inTitle[index] ?? 0) / Math.max(opening.length, titleWords.size, 1),
  );
  const titleScores = places.map(
    ({ block }, index) =>
      (likeTitle[index] ?? 0) + 0.6 * flag(block.owner.name === "h1") + 0.2 * flag(block.kind === "heading"),
  );
  const title = titleScores.reduce((best, score, index) => (score > (titleScores[best] ?? 0) ? index : best), 0);
  const onTopic = new Totals(places.map((place, index) => flag((inTitle[index] ?? 0) > 1) * place.words));

  return (index) => {
    const place = places[index];
    if (!place) return [];
    const { block, box, opening, section } = place;
    const [, group] = groupsOf(box);
    const withTitle = reaching(box, title);
    const fromTitle = { start: title, end: index };
    return [
      share(likeTitle[index] ?? 0),
      share(inTitle[index] ?? 0, titleWords.size),
      share(overlap(opening, descriptionWords), Math.max(opening.length, 5)),
      declared === "" || place.words < 6 ? 1 : 2 * flag(declared.includes(block.text.slice(0, 30))),
      offset(index - title),
      offset(prose.in(fromTitle)),
      offset(linked.in(fromTitle)),
      offset(headings.in(fromTitle)),
      share(words.in(withTitle), words.all),
      amount(box.element.depth - withTitle.element.depth),
      share(onTopic.in(group), words.in(group)),
      share(onTopic.in(section), words.in(section)),
      ...types,
    ];
  };
}
