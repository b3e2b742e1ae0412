// Measures how much of real manuals' structure pinfold/html keeps, and how much of their menus. Build first.
//   node bench/manuals.mjs ROOT [PAGES] [--lost]
// ROOT is where the Debian packages below are unpacked (`apt-get download NAME`, then `dpkg -x FILE ROOT`).
// PAGES (25) are taken from each manual at even steps. --lost lists what was lost or leaked.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { parseHTML } from "linkedom";
import MarkdownIt from "markdown-it";
import { extractMarkdown } from "../dist/html.js";

/** Each manual's generator, package, folder under usr/share, main region, and menus. The extractor sees none of this. */
const MANUALS = [
  [
    "Sphinx",
    "python3.11-doc",
    "doc/python3.11/html/library",
    "div.body",
    ".related, .sphinxsidebar, .mobile-nav, .footer",
  ],
  ["Sphinx", "python-django-doc", "doc/python-django-doc/html", "#yui-main", "#hd, #sidebar, #ft"],
  ["Javadoc", "libcommons-lang3-java-doc", "doc/libcommons-lang3-java/api", "main", "header, footer"],
  ["rustdoc", "rust-doc", "doc/rust-doc/html/std", "#main-content", "nav"],
  ["mdBook", "rust-doc", "doc/rust-doc/html/reference", "main", "nav, #menu-bar"],
  ["Doxygen", "libeigen3-doc", "doc/libeigen3-dev/html", ".contents", "#top, #side-nav, #nav-path"],
  ["Doxygen", "libjsoncpp-doc", "doc/libjsoncpp-doc", ".contents", "#top, .tabs, .tabs2, .navpath, .footer"],
  ["DocBook", "postgresql-doc-15", "doc/postgresql-doc-15/html", "body", ".navheader, .navfooter"],
  ["GTK-Doc", "libglib2.0-doc", "gtk-doc/html/gio", "body", ".navigation, .footer"],
  ["Texinfo", "r-doc-html", "R/doc/manual", "body", "div.header, .nav-panel"],
  ["Texinfo", "maxima-doc", "doc/maxima-doc/html", "body", "div.header"],
  [
    "Haddock",
    "libghc-aeson-doc",
    "doc/libghc-aeson-doc/html",
    "#content",
    "#package-header, #table-of-contents, #footer",
  ],
  [
    "MediaWiki",
    "cppreference-doc-en-html",
    "cppreference/doc/html/en",
    "#mw-content-text",
    ".t-navbar, #toc, #mw-head, #cpp-footer-base",
  ],
  ["Erlang's own", "erlang-doc", "doc/erlang-doc/lib", "#content", "#leftnav, .footer"],
  ["AsciiDoc", "git-doc", "doc/git-doc", "#content", "#footer"],
  ["MkDocs", "mkdocs-doc", "doc/mkdocs/html", "[role=main]", ".navbar, footer, .modal"],
  ["Node.js's own", "nodejs-doc", "doc/nodejs/api", "#apicontent", "#column2, header"],
  [
    "Apache's own",
    "apache2-doc",
    "doc/apache2-doc/manual/en",
    "#page-content",
    "#page-header, #path, #footer, .toplang, .bottomlang, #quickview",
  ],
];
const PARTS = {
  headings: "h1, h2, h3, h4, h5, h6",
  code: "pre, div.fragment",
  rows: "tr",
  definitions: "dt, dd",
  notes:
    ".admonition, .note, .warning, .tip, .caution, .admonitionblock, .versionadded, .versionchanged, .deprecated, .deprecation-block, .stab, .since, .footnote, .api_stability",
};
/** What a reader does not see as the manual's text: controls, drawings, line numbers, tooltips. */
const UNSEEN =
  "script, style, svg, button, [hidden], .hidden, .lineno, .source-line-no, .listing_lines, .line-numbers, .ttc, [style*='display:none'], [style*='display: none']";
const URL_OF_PAGE = "https://example.com/a/b/c/d/e/page.html";

const markdownIt = new MarkdownIt({ html: true });
markdownIt.validateLink = () => true;
const bodyOf = (html) => parseHTML(html).document.querySelector("body");
const lettersOf = ({ textContent }) => textContent.replace(/[^\p{L}\p{N}]+/gu, "");
const addressOf = (link) =>
  URL.canParse(link.getAttribute("href"), URL_OF_PAGE) ? new URL(link.getAttribute("href"), URL_OF_PAGE).href : "";
const linksIn = (element) =>
  [...element.querySelectorAll("a[href]")].map((link) => `${lettersOf(link)} ${addressOf(link)}`);

function tally(items) {
  const counts = new Map();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

function occurrences(text, part) {
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length)) count++;
  return count;
}

/** A part is kept if all its letters are there in order, as often as in the main region. So one "Since" is not all. */
function* judge(html, mainSelector, menuSelector) {
  const body = bodyOf(html);
  const main = mainSelector === "body" ? body : body?.querySelector(mainSelector);
  if (!main) return;
  const menus = [...body.querySelectorAll(menuSelector)];
  const menuLinks = new Set(menus.flatMap(linksIn));
  for (const element of [...menus, ...main.querySelectorAll(UNSEEN)]) element.remove();
  const output = bodyOf(`<html><body>${markdownIt.render(extractMarkdown(html, { url: URL_OF_PAGE }).markdown)}`);
  const [wanted, found] = [lettersOf(main), lettersOf(output)];
  for (const [kind, selector] of Object.entries(PARTS)) {
    for (const [text, total] of tally([...main.querySelectorAll(selector)].map(lettersOf).filter(Boolean))) {
      const missing = occurrences(wanted, text) - occurrences(found, text);
      yield { kind, text, total, faults: Math.max(0, Math.min(total, missing)) };
    }
  }
  const [own, shown] = [tally(linksIn(main)), tally(linksIn(output))];
  for (const text of menuLinks)
    yield { kind: "menus", text, total: 1, faults: Number(shown.get(text) > (own.get(text) ?? 0)) };
}

function pagesIn(folder, count) {
  const all = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".html"))
    .sort()
    .map((name) => join(folder, name))
    // Smaller ones only redirect.
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.size > 1500);
  return all.filter((_, index) => index % Math.ceil(all.length / count) === 0);
}

const { values, positionals } = parseArgs({ allowPositionals: true, options: { lost: { type: "boolean" } } });
const [root, count = "25"] = positionals;
if (!root || !/^[1-9]\d*$/.test(count)) {
  console.error("Usage: node bench/manuals.mjs ROOT [PAGES] [--lost]");
  process.exit(2);
}

const newSums = () =>
  Object.fromEntries([...Object.keys(PARTS), "menus"].map((kind) => [kind, { total: 0, faults: 0 }]));
function rowOf(manual, pages, sums) {
  const cells = Object.entries(sums).map(([kind, { total, faults }]) => {
    const kept = kind === "menus" ? faults : total - faults;
    return [kind, total ? `${((100 * kept) / total).toFixed(1)}% of ${total}` : ""];
  });
  return { manual, pages, ...Object.fromEntries(cells) };
}

const rows = [];
const overall = newSums();
for (const [generator, name, folder, main, menus] of MANUALS) {
  const path = join(root, "usr/share", folder);
  if (!existsSync(path)) throw new Error(`${path} is missing. Unpack the package ${name} in ${root}.`);
  const sums = newSums();
  const pages = pagesIn(path, Number(count));
  for (const page of pages) {
    for (const { kind, text, total, faults } of judge(readFileSync(page, "utf8"), main, menus)) {
      for (const sum of [sums[kind], overall[kind]]) {
        sum.total += total;
        sum.faults += faults;
      }
      if (values.lost && faults > 0) console.log(`${page}\t${kind}\t${faults}\t${text.slice(0, 100)}`);
    }
  }
  rows.push(rowOf(`${generator}: ${name}`, pages.length, sums));
}
console.log("The share that was kept. For the menus' links, less is better.");
console.table([
  ...rows,
  rowOf(
    "All",
    rows.reduce((sum, { pages }) => sum + pages, 0),
    overall,
  ),
]);
