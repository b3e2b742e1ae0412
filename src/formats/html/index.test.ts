import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { extractMarkdown } from "./index.js";
import { NEEDS_JAVASCRIPT } from "./page.js";

const prose = (topic) =>
  `The growers' club spent its spring meeting on ${topic}, after a wet year in which half of the plots had failed. ` +
  "Most members thought that the soil was to blame, and they voted to have it tested before anything more is sown.";
const markdownOf = (html, options) => extractMarkdown(html, options).markdown;

const DOCUMENT = `<h1>seedbox</h1><p>Plans a garden.</p><p><a href="/ci"><img src="/ci.svg" alt="Build"></a></p>
<h2 id="cookies">Install</h2><div class="highlight"><pre><code class="language-sh">pip install seedbox</code></pre></div>
<p>${prose("beans")}</p><div class="admonition note"><p>Note</p><p>Needs rain.</p></div>
<h2>Options</h2><div class="table-wrap"><table><tr><th>Name<th>Default<tr><td><code>rows</code><td>4</table></div>
<ul><li>Beans<ul><li>Broad</ul><li>Peas</ul><aside>Tip: soak them.</aside><blockquote>Sow thinly.</blockquote><hr><p>${prose("peas")}</p>
<h2>See also</h2><ul><li><a href="/a">Compost</a><li><a href="/b">Mulch</a></ul><h2>Licence</h2><p>MIT</p>`;
const LINKS = '<a href="/">Start</a> <a href="/shop">Shop</a> <a href="/login">Log in</a>';

describe("a plain page comes out whole, without its frame", () => {
  test.each([
    ["no frame", DOCUMENT],
    [
      "landmarks",
      `<header>Club<nav>${LINKS}</nav></header><main>${DOCUMENT}</main><aside>Offers</aside><footer>Bye</footer>`,
    ],
    ["landmarks beside the text", `<nav>${LINKS}</nav>${DOCUMENT}<footer><p>Write to us</p></footer>`],
    [
      "named boxes",
      `<div class="cookie-banner">We use cookies.</div><div id="menu">${LINKS}</div><div class="page has-sidebar">
      <div class="text">${DOCUMENT}<div class="share">Share this</div></div><div class="sidebar"><h3>Popular</h3></div></div>`,
    ],
    ["unnamed boxes", `<div>${LINKS}</div><div>${DOCUMENT}</div><div>© The club</div>`],
    ["a form around everything", `<form><nav>${LINKS}</nav><div>${DOCUMENT}</div></form>`],
  ])("with %s", (_, html) => {
    expect(markdownOf(html)).toBe(markdownOf(DOCUMENT, { full: true }));
  });
});

test("a plain page's header gives the document's title, but not the site's name", () => {
  const page = (heading) =>
    `<title>Beans | The club</title><header><h1>${heading}</h1></header><p>${prose("beans")}</p>`;
  expect(markdownOf(page("Beans"))).toBe(`# Beans\n\n${prose("beans")}`);
  expect(markdownOf(page("The club"))).toBe(prose("beans"));
});

test('a header in role="main" is the document\'s own', () => {
  const text = `<header><h1>Beans</h1><p>${prose("beans")}</p></header><p>${prose("peas")}</p>`;
  expect(markdownOf(`<nav>${LINKS}</nav><div role="main">${text}</div>`)).toBe(markdownOf(text, { full: true }));
});

test("a long address is not repeated without end", () => {
  const address = `https://example.com/${"a".repeat(5000)}/`;
  for (const html of [
    `<a href="${address}">${"<p>b".repeat(1000)}`,
    `<base href="${address}">${"<a href=b>c</a>".repeat(1000)}`,
  ]) {
    expect(markdownOf(html).length).toBeLessThan(html.length);
  }
});

describe("in a site's template", () => {
  const items = (name, count, write) =>
    Array.from({ length: count }, (_, index) => `<li class="${name} ${name}-${index}">${write(index)}</li>`).join("");
  const templated = (content) => `<title>Seedbox | The club</title>
    <div class="top"><ul class="menu">${items("menu-item", 30, (n) => `<a href="/${n}">Department ${n}</a>`)}</ul></div>
    <div class="columns"><div class="post"><div class="entry-content">${content}</div></div>
    <div class="rail"><h3>Most read</h3><ul>${items("teaser", 8, (n) => `<a href="/s${n}">Ten tools you need, part ${n}</a>`)}</ul></div>
    </div><div class="bottom"><p>Copyright 2020 The club. All rights reserved.</p></div>`;

  test("the content keeps its structure, and the template goes", () => {
    const markdown = markdownOf(templated(`<p>${prose("leeks")}</p>${DOCUMENT}<p>${prose("kale")}</p>`));
    expect(markdown).toContain(markdownOf(DOCUMENT, { full: true }));
    expect(markdown).not.toMatch(/Department|Ten tools|Copyright/);
  });

  test("`full` keeps the template", () => {
    expect(markdownOf(templated(DOCUMENT), { full: true })).toMatch(/Department 29[\s\S]*Sow thinly[\s\S]*Copyright/);
  });
});

describe("hidden text", () => {
  test.each([
    "<p hidden>secret</p>",
    '<div style="color: red; DISPLAY : none"><p>secret</p></div>',
    '<p style="visibility:hidden">secret</p>',
    '<p style="font-size:0">secret</p>',
    '<p style="position:absolute; left:-9999px">secret</p>',
    '<p aria-hidden="true">secret</p>',
    '<span class="sr-only">secret</span>',
    '<style>p { margin: 0 } .a, #b { display: none }</style><p class="c a">secret</p><p id="b">secret</p>',
    '<style>P.a { display: none }</style><p class="a">secret</p>',
    "<template><p>secret</p></template><!-- secret --><script>secret</script><dialog>secret</dialog>",
  ])("is dropped from %s", (hidden) => {
    for (const full of [false, true])
      expect(markdownOf(`<p>${prose("beans")}</p>${hidden}`, { full })).toBe(prose("beans"));
  });

  test.each([
    '<p class="hidden md:block">shown</p>',
    '<style>@media print { .a { display: none } }</style><p class="a">shown</p>',
    '<style>.a { display: none } .a.open { display: block }</style><p class="a open">shown</p>',
    '<style>a.anchor { display: none }</style><h2 class="anchor">shown</h2>',
    '<p class="hidden lg:contents">shown</p>',
    '<div role="tabpanel" hidden>shown</div>',
    "<details><summary>More</summary>shown</details>",
  ])("does not include %s", (html) => {
    expect(markdownOf(`<p>${prose("beans")}</p>${html}`, { full: true })).toContain("shown");
  });

  test("is dropped from a tiny page", () => {
    expect(markdownOf("<p>Hello.</p><p hidden>secret</p>")).toBe("Hello.");
  });

  test("is the content if next to nothing else is", () => {
    expect(markdownOf(`<p>Loading</p><main style="display:none"><p>${prose("beans")}</p></main>`)).toContain(
      prose("beans"),
    );
  });
});

test("a page without main content is given whole", () => {
  expect(markdownOf(`<nav>${LINKS}</nav><footer>Closed today</footer>`)).toMatch(/Shop[\s\S]*Closed today/);
});

test.each([
  "",
  '<div id="app"></div><script>start()</script>',
  "<noscript>Turn on scripts.</noscript><div>Loading…</div>",
])("%j needs JavaScript", (html) => {
  expect(markdownOf(html)).toBe(NEEDS_JAVASCRIPT);
});

test("a page inside <noscript> is no shell", () => {
  const html = `<div id="app"></div><script>start()</script><noscript><p>${prose("beans")}<p>${prose("peas")}</noscript>`;
  expect(extractMarkdown(html)).toMatchObject({ markdown: `${prose("beans")}\n\n${prose("peas")}`, notices: [] });
});

test("the title is the page's own, not a drawing's", () => {
  expect(extractMarkdown("<svg><title>Icon</title></svg><title> Peas &amp;\n beans </title>").title).toBe(
    "Peas & beans",
  );
});

test.each(["<div>", "<b>", "<ul><li>", "<blockquote>", "<table><tr><td>", "<a href=#x><div>", "<pre><span>"])(
  "text survives deep nesting of %s",
  (tags) => {
    expect(markdownOf(tags.repeat(10_000) + prose("beans"))).toContain(prose("beans"));
  },
);

test("no tag soup throws, or loses the text before it", () => {
  const name = fc.constantFrom(
    ..."p div a b li ol table tr td th pre code h1 svg math br img nav select title".split(" "),
  );
  const piece = fc.oneof(
    name.map((tag) => `<${tag}>`),
    name.map((tag) => `</${tag}>`),
    name.map((tag) => `<${tag} href="//[" colspan=1e9 class="line"/>`),
    fc.constantFrom("<", "<!--", "<![CDATA[", "&#x110000;", "word "),
    fc.string({ unit: "binary", maxLength: 4 }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 60, size: "max" }), (pieces) => {
      expect(markdownOf(`<p>${prose("beans")}</p>${pieces.join("")}`, { url: "not a URL" })).toContain(prose("beans"));
    }),
    { seed: 6, numRuns: 300 },
  );
});
