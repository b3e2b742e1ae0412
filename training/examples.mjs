// Turns a labelled page into what the trainers learn from.
import { labelBlocks } from "./labels.mjs";
import { wordsOf } from "./metrics.mjs";
import { source } from "./source.mjs";

/** Articles are few, and more exactly labelled. */
const SET_WEIGHTS = { mixed: 1, articles: 3 };
/** A page whose labelled text is mostly not in its HTML would teach that content is clutter. */
const MIN_FOUND_SHARE = 0.4;

/** The site's own name, so that a site's subdomains fall into one fold. */
export function hostOf({ url, id }) {
  if (!URL.canParse(url)) return String(id);
  const { hostname } = new URL(url);
  return /[^.]+\.(?:(?:com?|org|net|gov|ac|edu)\.\w\w|[^.]+)$/.exec(hostname)?.[0] ?? hostname;
}

/** The page's evidence, with a label and a weight for each block. Undefined if it has nothing to teach. */
export function exampleOf(page) {
  const { root, head } = source.parse(page.html);
  const blocks = source.readBlocks(root);
  const texts = blocks.map(({ text }) => text).filter(Boolean);
  const labels = labelBlocks(texts, page.text);
  const sizes = texts.map((text) => wordsOf(text).length);
  const wanted = wordsOf(page.text).length;
  const found = sizes.reduce((sum, size, index) => sum + size * labels[index], 0);
  if (found <= MIN_FOUND_SHARE * wanted) return undefined;

  // A mistake costs a page about the block's share of its main text. The mean weight comes out near 1.
  const weightOf = (size) => SET_WEIGHTS[page.set] * Math.min(20, (100 * (size + 1)) / (wanted + 100));
  const evidence = source.gatherEvidence(blocks, source.readMetadata(head, page.url));
  return { host: hostOf(page), evidence, labels, weights: sizes.map(weightOf) };
}
