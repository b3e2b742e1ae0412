// Trains the main-content model. The same data always gives the same weights.
//   node training/train.mjs DATA             writes src/formats/html/model/weights.json
//   node training/train.mjs DATA --folds 5   cross-validates by host instead, and lists the worst pages
// docs/extraction.md describes the data and credits it.
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { exampleOf, hostOf } from "./examples.mjs";
import { fitModel, foldsOf } from "./fit.mjs";
import { scorePage, tabulate } from "./metrics.mjs";
import { readPages } from "./pages.mjs";
import { seededRandom } from "./random.mjs";
import { source } from "./source.mjs";

const SEED = 1;
const WORST_PAGES = 20;
const WEIGHTS = new URL("../src/formats/html/model/weights.json", import.meta.url);

const modelFrom = (pages) => fitModel(pages.map(({ example }) => example).filter(Boolean), seededRandom(SEED));

/** Every page is scored, by a model that has seen no page of its host at any stage. */
function crossValidate(pages, folds) {
  const results = foldsOf(pages, folds, seededRandom(SEED)).flatMap(({ held, rest }, fold) => {
    console.log(`Fold ${fold + 1} of ${folds}`);
    const model = modelFrom(rest);
    return held.map(({ id, url, set, type, html, text }) => {
      const { blocks } = source.readPage(html, { url }, model);
      return { id, set, type, ...scorePage(set, blocks.map((block) => block.text).join("\n"), text) };
    });
  });
  console.table(tabulate(results));
  console.table(results.sort((a, b) => a.f1 - b.f1).slice(0, WORST_PAGES));
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { folds: { type: "string" } } });
const folds = Number(values.folds ?? 0);
if (positionals.length !== 1 || (values.folds && !(Number.isInteger(folds) && folds >= 2))) {
  console.error("Usage: node training/train.mjs DATA_FOLDER [--folds N], where N is 2 or more");
  process.exit(2);
}

const pages = Array.from(readPages(positionals[0]), (page) => ({
  ...page,
  host: hostOf(page),
  example: exampleOf(page),
}));
if (folds) crossValidate(pages, folds);
else writeFileSync(WEIGHTS, `${JSON.stringify(source.storeModel(modelFrom(pages)))}\n`);
