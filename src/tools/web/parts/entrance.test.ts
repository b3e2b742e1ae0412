import { expect, test } from "vitest";
import { makePdf } from "../../../../test/support/documents.js";
import { ask, scene } from "../../../../test/support/scene.js";
import { article, openSite, send } from "../../../../test/support/sites.js";

async function serve(body: string | Buffer, type = "text/html") {
  const site = await openSite((response) => send(response, body, type));
  const web = { domainSafetyCheck: false, safetyUrl: site.url };
  const agent = (await scene().open({ tools: ["web"], network: { allow: ["127.0.0.1"] }, web })).agent();
  return {
    fetch: async (suffix = "", args = {}) =>
      (await ask(agent, "WebFetch", { url: `${site.url}/${suffix}`, ...args })).text,
    extract: async (suffix = "", args = {}) =>
      (await ask(agent, "extractPageContent", { pageUrl: `${site.url}/${suffix}`, ...args })).text,
  };
}

const PAGE = `${article(`<section id="tools"><h2>Saws</h2><p>Oil <span id="blade">each blade</span>.</p></section>
  <a name="größe"></a><h2>Sizes</h2><h2 id="user-content-age">Years</h2><h2>Late frost</h2>
  <table><tr><th>Tree<th>Row<tr><td>Fig<td>1<tr id="plum"><td>Plum<td>2</table>`)}<footer id="end">Write to us</footer>`;

test("a fragment starts there, says so, and yields to an offset", async () => {
  const { fetch, extract } = await serve(PAGE);
  const whole = await fetch();
  const starts = {
    tools: "## Saws",
    blade: "Oil each",
    größe: "## Sizes",
    age: "## Years",
    "late-frost": "## Late frost",
    plum: "| Plum",
  };
  for (const [fragment, opening] of Object.entries(starts)) {
    const at = whole.indexOf(opening);
    const notice = `[This starts at #${fragment}, character ${at} of ${whole.length}. For what comes before, give offset=0.]`;
    expect(await fetch(`#${fragment}`)).toBe(`${whole.slice(at)}\n\n${notice}`);
  }
  expect(await fetch("#tools", { offset: 0 })).toBe(whole);
  expect(await fetch("#/route")).toBe(whole);
  expect(await fetch("#nowhere")).toBe(`${whole}\n\n[#nowhere was not found, so this starts at the top.]`);
  expect(await fetch("#end")).toMatch(/^Write to us\n.*whole page, as with full=true/s);
  expect(await extract("#tools")).toMatch(/"content":"Saws\\n.*This starts at #tools/s);
});

test("a fragment finds a heading in Markdown, and a page in a PDF", async () => {
  expect(await (await serve("# A\n\nb\n\n## Late `frost`\n\nc", "text/markdown")).fetch("#late-frost")).toMatch(
    /^## Late/,
  );
  const pdf = makePdf(Array.from({ length: 11 }, (_, page) => `Pruning, part ${page + 1}`));
  expect(await (await serve(pdf, "application/pdf")).fetch("#page=2")).toMatch(/^--- Page 2 ---/);
});

test("both tools say what they left out, and take full", async () => {
  const { fetch, extract } = await serve(
    `${article()}<aside><h2>Offers</h2>${"<p><a href=/a>Ten ladders for less</a>".repeat(9)}</aside>`,
  );
  for (const read of [fetch, extract]) {
    expect(await read()).toMatch(/^(?!.*ladders).*left out, such as "Offers".*full=true/s);
    expect(await read("", { full: true })).toMatch(/^(?!.*left out).*Basket.*ladders/s);
  }
});

test("a page that needs scripts says so, and gives what it declares", async () => {
  const shell = '<nav><a href="/">Start</a></nav><div id="root"></div><script src="a.js"></script><footer>Bye</footer>';
  expect(await (await serve(shell)).fetch()).toMatch(/Start.*probably needs JavaScript/s);
  const graph = [
    { "@type": "Organization", name: "Club", description: "A club" },
    { "@type": "Article", headline: "Pruning", articleBody: "Cut if a < b.\nThen wait." },
    { "@type": "Question", name: "When?", acceptedAnswer: { text: "<p>In <b>winter</b></p>" } },
  ];
  const { fetch } = await serve(
    `${shell}<script type="application/ld+json">${JSON.stringify({ "@graph": graph })}</script>`,
  );
  expect(await fetch()).toMatch(
    /^## Pruning\n\nCut if a < b\.\n\nThen wait\.\n\n## When\?\n\nIn \*\*winter\*\*\n\n\[.*JavaScript.*JSON-LD/,
  );
});
