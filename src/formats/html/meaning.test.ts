import { describe, expect, test } from "vitest";
import { extractMarkdown } from "./index.js";
import { extractLinkedText } from "./links.js";

const options = { url: "https://example.com/", full: true };
const bothForms = (html) => [extractMarkdown(html, options).markdown, extractLinkedText(html, options).content];
const math = (inner) => `<math>${inner}</math>`;
const [x, two] = ["<mi>x</mi>", "<mn>2</mn>"];

describe("a formula is TeX, once", () => {
  test.each([
    [math(`<msup>${x}${two}</msup>`), "x^{2}"],
    [math(`<mfrac><mrow>${x}<mo>+</mo>${two}</mrow>${two}</mfrac>`), "\\frac{x+2}{2}"],
    [math(`<msup><mrow>${x}<mo>+</mo>${two}</mrow>${two}</msup>`), "{x+2}^{2}"],
    [math(`<msqrt>${x}</msqrt><mroot>${x}<mn>3</mn></mroot>`), "\\sqrt{x}\\sqrt[3]{x}"],
    [math(`<munderover><mo>∑</mo>${x}${two}</munderover><mover>${x}<mo>¯</mo></mover>`), "∑_{x}^{2}\\bar{x}"],
    [math(`<mn>3</mn><mfenced open="[" close="]">${x}${two}</mfenced>`), "3[x, 2]"],
    [math(`<mmultiscripts><mi>C</mi><mprescripts/><mn>6</mn><mn>14</mn></mmultiscripts>`), "{}_{6}^{14}C"],
    [
      math(`<mtable><mtr><mtd>${x}</mtd><mtd>${two}</mtd></mtr><mtr><mtd>${two}</mtd></mtr></mtable>`),
      "\\begin{matrix}x & 2 \\\\ 2\\end{matrix}",
    ],
    ["<m:math><m:msub><m:mi>x</m:mi><m:mn>2</m:mn></m:msub></m:math>", "x_{2}"],
    [
      `<span class="katex"><span class="katex-mathml">${math(`<semantics>${x}<annotation encoding="application/x-tex">x^2</annotation></semantics>`)}</span><span aria-hidden="true">x2</span></span>`,
      "x^2",
    ],
    [
      `<mjx-container><mjx-math aria-hidden="true">x2</mjx-math><mjx-assistive-mml>${math(`<msup>${x}${two}</msup>`)}</mjx-assistive-mml></mjx-container>`,
      "x^{2}",
    ],
    [
      '<span class="MathJax_Preview">x2</span><span class="MathJax">x2</span><script type="math/tex">x<2</script>',
      "x<2",
    ],
    ['<img class="latex" src="f.png" alt="x_i^2">', "x_i^2"],
    ...["\\(a_i * b_i\\)", "\\[\\frac{a}{b}\\]", "$$a_i$$", "$\\alpha_i$", "\\begin{align}a &= b\\end{align}"].map(
      (tex) => [tex, tex],
    ),
  ])("in %s", (html, tex) => {
    expect(bothForms(`<p>So ${html} holds.</p>`)).toEqual([`So \`${tex}\` holds.`, `So ${tex} holds.`]);
  });

  test("but prices are none", () => {
    expect(bothForms("<p>From $5 for *one* to $9.</p>")[0]).toBe("From $5 for \\*one\\* to $9.");
  });
});

test.each([
  ["10<sup>6</sup> of H<sub>2</sub>O", "10<sup>6</sup> of H<sub>2</sub>O", "10^6 of H_2O"],
  ["e<sup>-<i>x</i></sup>", "e<sup>-</sup>*<sup>x</sup>*", "e^(-x)"],
  ["2<sup>2<sup>n</sup></sup>", "2<sup>2^(n)</sup>", "2^(2^(n))"],
  ["<code>2<sup>31</sup></code>", "`2`<sup>`31`</sup>", "2^31"],
  ["<pre>2<sup>31</sup></pre>", "```\n2^31\n```", "2^31"],
  ['<a href="/">10<sup>3</sup></a>', "[10<sup>3</sup>](https://example.com/)", "10^3 [1]"],
  ['10<span style="vertical-align: super">3</span>', "10<sup>3</sup>", "10^3"],
  ["Acme<sup>®</sup>, 1<sup>st</sup>", "Acme®, 1<sup>st</sup>", "Acme®, 1st"],
  ["<s>$20</s> $15", "~~$20~~ $15", "~~$20~~ $15"],
  ["was<del>$20</del>now", "was<del>$20</del>now", "was~~$20~~now"],
  ['<style>.old { text-decoration: line-through }</style><span class="old">20</span> 15', "~~20~~ 15", "~~20~~ 15"],
])("%s keeps its meaning", (html, markdown, plain) => {
  expect(bothForms(html)).toEqual([markdown, plain]);
});

test.each([
  ["ruby", "<ruby>畑<rp>(</rp><rt>はたけ</rt><rp>)</rp></ruby>へ", "畑(はたけ)へ"],
  ["a labelled drawing", 'Press <svg role="img"><title>Save</title></svg> now', "Press Save now"],
  ["a labelled icon", 'Press <i class="icon-disk" aria-label="Save"></i> now', "Press Save now"],
  ["an ornament", 'Press <svg aria-hidden="true"><title>path</title></svg> now', "Press now"],
  ["a clipped aside", 'Sow <span class="sr-only">(note)</span>beans', "Sow beans"],
  ["a clipped box", '<div>Sow <div style="clip: rect(0, 0, 0, 0)">note</div>beans</div>', "Sow beans"],
  ["text that a sheet clips", '<style>.a{clip-path:inset(50%)}</style>Sow <b class="a">note</b>beans', "Sow beans"],
  [
    "a clipped twin",
    'Rated <span aria-hidden="true">★★☆</span><span class="sr-only">2 of 3</span> here',
    "Rated 2 of 3 here",
  ],
  [
    "a shadow root",
    '<x-a><template shadowrootmode="open">A <slot name="b">none</slot> <slot></slot> <slot name="e">E</slot></template>D<span slot="b">B</span><span slot="z">unused</span></x-a>',
    "A B D E",
  ],
])("both forms read %s", (_, html, text) => {
  expect(bothForms(html)).toEqual([text, text]);
});

test.each([
  ['<svg aria-label="Yes"></svg>', "Yes"],
  ['<svg aria-hidden="true"></svg><span class="visually-hidden">Yes</span>', "Yes"],
  ['<span aria-hidden="true">✔</span>', "✔"],
  ['<img src="data:image/png,x" alt="Yes">', "Yes"],
  ['<i class="fa fa-check"></i>', "✓"],
  ['<i class="bi bi-x-circle"></i>', "✗"],
])("a cell that holds only %s has a value", (icon, value) => {
  for (const text of bothForms(`<table><tr><th>Seed<th>Hardy<tr><td>Kale<td>${icon}</table>`)) {
    expect(text).toContain(`Kale | ${value}`);
  }
});

test.each([
  '<style>.doc .a { white-space: pre; font-family: monospace }</style><div class="a">if a:\n  b\nc</div>',
  '<div class="whitespace-pre font-mono">if a:\n  b\nc</div>',
  '<div class="code">if a:\n  b\nc</div>',
  "<div><code>if a:\n  b\nc</code></div>",
  '<div class="fragment"><div class="line">if a:</div>\n<div class="line">  b</div>\n<div class="line">c</div><div class="tip">A name</div></div>',
  "<pre><div><span>python</span><button>Copy</button></div><code>if a:\n  b\nc</code></pre>",
])("%j is code", (html) => {
  expect(bothForms(html)).toEqual(["```\nif a:\n  b\nc\n```", "if a:\n  b\nc"]);
});

test("text whose line ends show keeps them", () => {
  expect(bothForms('<p style="white-space: pre-wrap">a\nb\n\nc</p>')[0]).toBe("a  \nb\n\nc");
});

test("a frame leaves its address, unless it only counts visitors", () => {
  const html = '<p>See</p><iframe title="Plan" src="/plan"></iframe><iframe src="/count" width="0"></iframe>';
  expect(bothForms(html)).toEqual(["See\n\n[Frame: Plan](https://example.com/plan)", "See\n\nFrame: Plan [1]"]);
  const frames = '<frameset><frame src="a"><noframes><p>No frames</p></noframes></frameset>';
  expect(extractMarkdown(frames).markdown).toBe("[Frame](a)");
});

test("slots inside slots do not overflow the stack", () => {
  const host = `<x-a><template shadowrootmode="open">${"<div>".repeat(100)}<slot></slot></template>`;
  expect(bothForms(`${host.repeat(120)}beans`)[0]).toBe("beans");
});

test.each([
  ["<p><div>Sow</div>early</p>or late", "Sow\n\nearly\n\nor late"],
  ['Sow<a href="#"> </a>early', "Sow early"],
  ["She said <q>sow</q>, not <q>“dig”</q>.", "She said “sow”, not “dig”."],
  ["<button>Copy and paste does not work. What now?</button>", "Copy and paste does not work. What now?"],
])("the words of %s stay as they are shown", (html, text) => {
  expect(bothForms(html)).toEqual([text, text]);
});

test("a line end between two elements counts where a style keeps lines", () => {
  const html = '<div style="white-space: pre-line"><span>Sow</span>\n<span>Dig</span></div>';
  expect(bothForms(html)).toEqual(["Sow  \nDig", "Sow\nDig"]);
});
