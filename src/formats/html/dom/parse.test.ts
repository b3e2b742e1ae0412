import fc from "fast-check";
import { type DefaultTreeAdapterTypes, parse as parseByStandard } from "parse5";
import { expect, test } from "vitest";
import { decode, parse } from "./parse.js";
import { attribute, find, isText, type Node } from "./tree.js";

const UNSHOWN = /^(?:script|style)$/;

function shownText(node: Node): string {
  if (isText(node)) return decode(node.raw);
  return UNSHOWN.test(node.name) ? "" : node.children.map(shownText).join("");
}

function standardText(node: DefaultTreeAdapterTypes.Node): string {
  if ("value" in node) return node.value;
  return "childNodes" in node && !UNSHOWN.test(node.nodeName) ? node.childNodes.map(standardText).join("") : "";
}

test("markup is told from text as the standard tells it", () => {
  const piece = fc.constantFrom(
    ...`<b|<B | id|=|"|'|>|/>|</b>|<i title="|<!-- |-->|<!-->|<!x|<?|<![CDATA[|]]>|< |<3|a|b c|&amp;`.split("|"),
    ..."<script>|</script>|</SCRIPT >|</scripts>|<style>|</style>".split("|"),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 24, size: "max" }), (pieces) => {
      const html = `<p>${pieces.join("")}`;
      expect(shownText(parse(html).root)).toBe(standardText(parseByStandard(html)));
    }),
    { seed: 3, numRuns: 3000 },
  );
});

test("a script that writes another does not spill into the page", () => {
  const html = `<script><!--\ndocument.write("<script src=a.js></script>"); count();\n//--></script><p>Peas`;
  expect(shownText(parse(html).root)).toBe("Peas");
});

test.each([
  ['<a href="/a?b=1&amp;c=>">', "/a?b=1&c=>"],
  ["<A HREF = '/a b'>", "/a b"],
  ["<a download href=/a/?b=c/>", "/a/?b=c/"],
  ['<a x="href=1"href="/first" href="/second">', "/first"],
])("%s leads to %s", (html, address) => {
  const link = find(parse(html).root, ({ name }) => name === "a");
  expect(link && attribute(link, "href")).toBe(address);
});
