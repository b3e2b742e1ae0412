// Times pinfold/html against Readability with linkedom and turndown, page by page in one run, then on growing input.
//   node bench/html.mjs DATA [STEP]   takes every STEP-th page of DATA (see docs/extraction.md). Build first.
import { Readability } from "@mozilla/readability";
import { parseHTML } from "linkedom";
import TurndownService from "turndown";
import { extractMarkdown } from "../dist/html.js";
import { readPages } from "../training/pages.mjs";

const [folder, step = "1"] = process.argv.slice(2);
if (!folder || !/^[1-9]\d*$/.test(step)) {
  console.error("Usage: node bench/html.mjs DATA_FOLDER [STEP]");
  process.exit(2);
}

const turndown = new TurndownService();
const EXTRACTORS = {
  pinfold: ({ html, url }) => extractMarkdown(html, { url }),
  readability: ({ html }) => turndown.turndown(new Readability(parseHTML(html).document).parse()?.content ?? ""),
};

const SHAPES = {
  paragraphs: (count) => "<p class=a>Some words, and <a href=/b>a link</a>.</p>".repeat(count),
  "nested divs": (count) => "<div>word ".repeat(count),
  "nested lists": (count) => "<ul><li>word ".repeat(count),
  "nested tables": (count) => "<table><tr><td>word ".repeat(count),
  "unclosed inline tags": (count) => "<b><i>word ".repeat(count),
  "stray end tags": (count) => "<span>word ".repeat(count) + "</b></p>".repeat(count),
  "table rows": (count) => `<table>${"<tr><td>a<td>b".repeat(count)}`,
  posts: (count) =>
    "<div class=post><a href=/u/a>Ann</a><div>3 May 2024</div><p>Some words of a reply.</div>".repeat(count),
  formulas: (count) => `<p>${"<span class=MathJax>a</span> \\( $a ".repeat(count)}`,
  "lines of code": (count) => `<pre>${"<span class=line>a = `b`</span>\n".repeat(count)}`,
};

function time(run) {
  const started = performance.now();
  run();
  return performance.now() - started;
}

function race() {
  const results = Object.entries(EXTRACTORS).map(([name, extract]) => ({ name, extract, times: [], threw: 0 }));
  let index = 0;
  for (const page of readPages(folder)) {
    if (index++ % Number(step) !== 0) continue;
    for (const result of results) {
      try {
        result.times.push(time(() => result.extract(page)));
      } catch {
        result.threw++;
      }
    }
  }
  return results.map(({ name, times, threw }) => {
    times.sort((a, b) => a - b);
    const at = (share) => Number(times[Math.floor(share * (times.length - 1))].toFixed(1));
    return { name, pages: times.length, threw, medianMs: at(0.5), p95Ms: at(0.95), slowestMs: at(1) };
  });
}

const [ours, theirs] = race();
console.table([ours, theirs]);
console.log(`The median page takes ${(ours.medianMs / theirs.medianMs).toFixed(3)} of Readability's time.`);

console.table(
  Object.entries(SHAPES).map(([shape, make]) => {
    const msFor = (count) => Math.round(time(() => extractMarkdown(make(count))));
    return { shape, "ms for 10,000": msFor(10_000), "ms for 100,000": msFor(100_000) };
  }),
);
