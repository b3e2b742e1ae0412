import { describe, expect, test } from "vitest";
import { extractMarkdown } from "../index.js";

const times = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join("");
const prose = (topic) =>
  `The growers' club spent its spring meeting on ${topic}, after a wet year in which half of the plots had failed. ` +
  "Most members thought that the soil was to blame, and they voted to have it tested before anything more is sown.";
const menu = `<ul class="menu">${times(40, (n) => `<li class="item-${n}"><a href="/${n}">Department ${n}</a></li>`)}</ul>`;
const templated = (content, title = "Seedbox") =>
  `<title>${title}</title><div class="top">${menu}</div><div class="middle">${content}</div><div class="footer">© The club</div>`;
const whole = (html) => extractMarkdown(html, { full: true }).markdown;

test("a long article is kept to its end", () => {
  const text = times(300, (n) => `<p>Day ${n}. ${prose(`row ${n}`)}</p>`);
  expect(extractMarkdown(templated(`<div class="post">${text}</div>`))).toMatchObject({
    markdown: whole(text),
    notices: [],
  });
});

describe("a reference is kept whole", () => {
  const entry = (
    name,
  ) => `<div class="entry" id="method.${name}"><h3>${name}</h3><pre>int ${name}()</pre><p>${prose(name)}</p>
    <dl><dt>Throws:<dd><a href="/e">FrostError</a><dt>Since:<dd>1.2</dl><div class="added"><p>New in 1.2.</p></div></div>`;
  const reference = `<h1>Bed</h1><table><tr class="row:7ad2"><td>int<td><a href="#a">sow</a><tr><td>int<td><a href="#b">dig</a></table>
    ${["sow", "share", "cookies", "menu"].map(entry).join("")}<h2>See also</h2><ul><li><a href="/a">Plot</a></ul>
    <aside class="footnote"><p>1. In mild years.</p></aside>`;

  test.each([
    ["in <main>", templated(`<main>${reference}</main>`)],
    ["in a named box", templated(`<div class="contents">${reference}</div>`)],
    ["in an unnamed box", templated(`<div>${reference}</div>`)],
    [
      "between pagers",
      `<p>Next: <a rel="next" href="b">Plot</a></p>${reference}<div class="navfooter"><a href="/">Home</a></div>`,
    ],
  ])("%s", (_, html) => {
    expect(extractMarkdown(html).markdown).toBe(whole(reference));
  });
});

test("a huge menu is not taken for the content", () => {
  const links = times(1500, (n) => `<li class="entry-${n % 50}"><a href="/${n}">Top of the page on bed ${n}</a>`);
  const text = `<h1>Beans</h1><p>${prose("beans")}</p><pre>sow()</pre>`;
  expect(extractMarkdown(`<div><nav><ul>${links}</ul></nav><div>${text}</div></div>`)).toMatchObject({
    markdown: whole(text),
    notices: [expect.stringMatching(/mostly menus.*full=true/)],
  });
});

test("an index keeps its names", () => {
  const index = `<h1>Seeds</h1><div>${times(3, (n) => `<p>${prose(`row ${n}`)}</p>`)}</div><h2>Kinds</h2>
    <dl>${times(6, (n) => `<dt><a href="${n}">Bean${n}</a><dd>A climber.`)}</dl>`;
  expect(extractMarkdown(templated(`<main>${index}</main>`)).markdown).toBe(whole(index));
});

describe("a thread", () => {
  const post = ({ name, score, text, state = "", replies = "" }) => `<div class="answer ${state}"><div class="row">
    <div class="votes">${score}</div><div class="cell"><div class="text">${text}</div><a href="/share">Share</a>
    <div class="by"><a href="/users/${name}">${name}</a></div><div class="when">3 May 2024</div>
    <div class="facts">Joined 1 April 2010</div><div class="signature">${prose("mottoes")}</div></div>${replies}</div></div>`;
  const reply = '<ul><li class="comment">That killed my beans. – <a href="/users/di">di</a> 4 May 2024</li></ul>';
  const html = templated(
    `<h1>When to sow?</h1><div class="status">Solved</div><div class="list">${[
      post({ name: "al", score: 3, text: `<p>${prose("beans")}</p>` }),
      post({ name: "bo", score: 12, text: `<p>${prose("peas")}</p><pre>sow --late</pre>`, state: "accepted-answer" }),
      post({ name: "cy", score: -2, text: `<p>${prose("frost")}</p>`, replies: reply }),
      post({ name: "al", score: 0, text: "<p>Thanks!</p>" }),
    ].join("")}</div>`,
    "When to sow? | The club",
  );

  test.each([undefined, "https://example.com/questions/1"])("keeps each post's bounds and facts, at %s", (url) => {
    const blocks = extractMarkdown(html, { url }).markdown.split("\n\n");
    expect(blocks).toEqual([
      ...["# When to sow?", "Solved"],
      ...["***", "Score: 3 · al · 3 May 2024", prose("beans")],
      ...["***", "Score: 12 · bo · 3 May 2024 · Accepted answer", prose("peas"), "```\nsow --late\n```"],
      ...["***", "Score: -2 · cy · 3 May 2024", prose("frost"), "> That killed my beans. – di 4 May 2024"],
      ...["***", "Score: 0 · al · 3 May 2024", "Thanks!"],
    ]);
  });
});

test("what is left out is noticed, unless it is menus", () => {
  const article = `<article><h1>Beans</h1>${times(4, (n) => `<p>${prose(`row ${n}`)}</p>`)}</article>`;
  const aside = `<aside><h2>Downloads</h2><ul>${times(9, (n) => `<li><a href="/${n}">The sowing plan for row ${n}</a>`)}</ul></aside>`;
  expect(extractMarkdown(templated(article)).notices).toEqual([]);
  expect(extractMarkdown(templated(article + aside), { full: true }).notices).toEqual([]);
  expect(extractMarkdown(templated(article + aside)).notices).toEqual([
    expect.stringMatching(/^Besides menus, \d+ characters \(2\d%\) .* such as "Downloads"\. .*full=true/),
  ]);
});
