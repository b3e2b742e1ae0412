import { expect, test } from "vitest";
import { visibleBlocks } from "./passages.js";

test.each(["\n", "\r\n", "\r"])("gives each visible block the line that its text starts on, with %j", (end) => {
  const html = ["<nav>Start</nav>", "<script>a()</script><p hidden>b</p>", "<p>", "Peas &amp;", "beans", "<pre>", "c"];
  expect(visibleBlocks(html.join(end))).toEqual([
    { line: 1, text: "Start" },
    { line: 4, text: "Peas & beans" },
    { line: 7, text: "c" },
  ]);
});
