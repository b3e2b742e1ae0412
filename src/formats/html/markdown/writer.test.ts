import fc from "fast-check";
import { parseHTML } from "linkedom";
import MarkdownIt from "markdown-it";
import { describe, expect, test } from "vitest";
import { extractMarkdown } from "../index.js";

const markdownOf = (html) => extractMarkdown(html, { url: "https://example.com/a/b", full: true }).markdown;
const escaped = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const collapsed = (text) => text.replace(/\s+/g, " ").trim();
/** What an independent Markdown reader makes of the page's Markdown. */
const reread = (html) =>
  parseHTML(`<html><body>${new MarkdownIt({ html: true }).render(markdownOf(html))}</body></html>`).document.body;

test.each([
  ["headings", "<h1>A</h1><h3>B <em>c</em></h3>", "# A\n\n### B *c*"],
  ["a heading's permalink", '<h2 id="a">A<a href="#a">¶</a></h2>', "## A"],
  ["styles", "<p><b>a </b><i>b</i> <del>c</del> <code>d`e</code></p>", "**a** *b* ~~c~~ ``d`e``"],
  ["line breaks", "<p>a<br>b<br><br>c</p>", "a  \nb\n\nc"],
  [
    "nested lists",
    "<ul><li>a<ol start=9><li>b<li>c<ul><li>d</ul></ol><li>e</ul>",
    "- a\n\n  9. b\n  10. c\n      - d\n- e",
  ],
  ["a list straight inside a list", "<ul><li>a</li><ul><li>b</li></ul></ul>", "- a\n  - b"],
  ["code in a list", "<ol><li><p>a</p><pre>b\n\n c</pre><li>d</ol>", "1. a\n\n   ```\n   b\n\n    c\n   ```\n2. d"],
  ["nested quotes", "<blockquote><p>a<blockquote>b</blockquote></blockquote>", "> a\n>\n> > b"],
  ["task lists", "<ul><li><input type=checkbox checked> a<li><input type=checkbox> b</ul>", "- [x] a\n- [ ] b"],
  ["powers and indices", "<p>10<sup>3</sup> of H<sub>2</sub>O</p>", "10<sup>3</sup> of H<sub>2</sub>O"],
  ["a formula", '<p><math alttext="x^2"><mi>x</mi><mn>2</mn></math></p>', "`x^2`"],
  ["relative links", '<a href="../c?d=1&amp;e=2">a</a>', "[a](https://example.com/c?d=1&e=2)"],
  ["a base", '<base href="/docs/"><a href="c">a</a>', "[a](https://example.com/docs/c)"],
  ["script links", '<a href="javascript:go()">a</a>', "a"],
  [
    "pictures",
    '<p>a <img src="p.png" alt="b"><img src="data:image/png,x" alt="c">',
    "a ![b](https://example.com/a/p.png)",
  ],
  ["text that looks like markup", "<p>1. a_b *c* &lt;d&gt;</p>", "1\\. a_b \\*c\\* \\<d>"],
  ["a table without a header", "<table><tr><td>a<td>b</table>", "|  |  |\n| --- | --- |\n| a | b |"],
  [
    "spanning cells",
    "<table><tr><th colspan=2>a<th>b<tr><td rowspan=2>c<td>d<td>e<tr><td>f<td><p>g<p>h</table>",
    "| a |  | b |\n| --- | --- | --- |\n| c | d | e |\n|  | f | g<br>h |",
  ],
  ["a layout table", "<table><tr><td><h2>a</h2><p>b<td>c</table>", "## a\n\nb\n\nc"],
])("writes %s", (_, html, markdown) => {
  expect(markdownOf(html)).toBe(markdown);
});

describe("code", () => {
  test.each([
    '<pre><code class="language-py">if a:\n\tb\n</code></pre>',
    '<div class="highlight-py"><div class="highlight"><pre>\nif a:\r\n\tb</pre></div></div>',
    '<pre data-lang="py"><button>Copy</button><code>if a:<br>\tb</code></pre>',
    '<pre class="language-py"><div>if a:</div><div>\tb</div></pre>',
    '<pre lang="py"><span class="line">if a:</span>\n<span class="line">\tb</span></pre>',
    '<pre lang="py"><span class="lineno">1</span>if a:\n<span class="lineno">2</span>\tb</pre>',
    '<pre lang="py"><div><div>1</div><div>if a:</div></div><div><div>2</div><div>\tb</div></div></pre>',
    '<table class="lang-py"><tr><td class="gutter"><pre>1\n2</pre><td class="code"><pre>if a:\n\tb</pre></table>',
  ])("keeps its language and whitespace in %j", (html) => {
    expect(markdownOf(html)).toBe("```py\nif a:\n\tb\n```");
  });
});

describe("read back by a Markdown parser", () => {
  const settings = { seed: 6, numRuns: 200 };
  const unit = fc.constantFrom(..."ab1é日 \\`*_~[]()<>&#|!-+=.:;", "&amp;", "<b>", "```", "1. ", "---");
  const text = fc.string({ unit, minLength: 1, maxLength: 8 }).filter((value) => value.trim() !== "");
  const inline = fc
    .array(fc.tuple(fc.constantFrom("span", "b", "em", "del", "code", "a"), text), { minLength: 1, maxLength: 4 })
    .map((parts) => {
      const apart = parts.filter(([tag], index) => tag !== "a" || parts[index - 1]?.[0] !== "a");
      return {
        html: apart.map(([tag, value]) => `<${tag} href="/x">${escaped(value)}</${tag}>`).join(""),
        text: collapsed(apart.map(([, value]) => value).join("")),
      };
    });

  test("text stays the same text, in the same kind of block", () => {
    fc.assert(
      fc.property(fc.constantFrom("p", "h2", "li", "blockquote"), inline, (tag, content) => {
        const body = reread(`<${tag}>${content.html}</${tag}>`);
        expect(collapsed(body.querySelector(tag).textContent)).toBe(content.text);
      }),
      settings,
    );
  });

  test("a table keeps every cell in its place", () => {
    const rows = fc.array(fc.array(inline, { minLength: 2, maxLength: 2 }), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(rows, (cells) => {
        const html = cells.map((row) => `<tr>${row.map((cell) => `<td>${cell.html}`).join("")}`).join("");
        const found = [...reread(`<table><tr><th>a<th>b${html}</table>`).querySelectorAll("td")];
        expect(found.map((cell) => collapsed(cell.textContent))).toEqual(cells.flat().map((cell) => cell.text));
      }),
      settings,
    );
  });

  test("code is exact, at any nesting", () => {
    const code = fc.string({ unit: fc.oneof(unit, fc.constantFrom("\n", "  ", "\t")) }).map((value) => `x${value}x`);
    const around = fc.array(fc.constantFrom("<ul><li>", "<ol><li>", "<blockquote>"), { maxLength: 3 });
    fc.assert(
      fc.property(code, around, (value, tags) => {
        const body = reread(`${tags.join("")}<pre>${escaped(value)}</pre>`);
        expect(body.querySelector("pre").textContent).toBe(`${value}\n`);
        expect(body.querySelectorAll("li, blockquote")).toHaveLength(tags.length);
      }),
      settings,
    );
  });
});
