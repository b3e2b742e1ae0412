import { expect, test } from "vitest";
import { extractLinkedText } from "./links.js";

const url = "https://example.com/a/";

test("numbers the links of the main content, in order", () => {
  const html = `<title>Plots</title><nav><a href="/">Start</a></nav><main><p>Before you dig a new plot, please read
    <a href="rules" title="Club rules">the <b>rules</b></a> and look at <a href="/map"><img src="map.png"></a>.</p></main>`;
  expect(extractLinkedText(html, { url })).toEqual({
    title: "Plots",
    notices: [],
    content: "Before you dig a new plot, please read the rules [1] and look at [Image Link] [2].",
    links: [
      { index: 1, text: "the rules", url: `${url}rules`, linkTitle: "Club rules" },
      { index: 2, text: "[Image Link]", url: "https://example.com/map", linkTitle: "" },
    ],
  });
});

test("a link that leads nowhere is only text", () => {
  expect(extractLinkedText('<p><a href="javascript:go()">Go</a> on</p>', { url })).toMatchObject({
    content: "Go on",
    links: [],
  });
});

test("a link around several blocks has one number", () => {
  const { content, links } = extractLinkedText('<a href="b"><h2>Beans</h2><p>Sow in May</p></a>', { url });
  expect(content).toBe("Beans [1]\n\nSow in May [1]");
  expect(links).toHaveLength(1);
});
