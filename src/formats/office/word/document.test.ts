import { expect, test } from "vitest";
import { makeDocx, wordParagraph, wordTable } from "../../../../test/support/documents.js";
import { CHART } from "../../../../test/support/office.js";
import { see } from "../../../../test/support/reading.js";

const markdown = async (...docx: Parameters<typeof makeDocx>) => (await see(makeDocx(...docx))).text;
const run = (text: string, properties = "") => `<w:r><w:rPr>${properties}</w:rPr><w:t>${text}</w:t></w:r>`;
const paragraph = (...content: string[]) => `<w:p>${content.join("")}</w:p>`;

test("headings are known by their style's name, in any language", async () => {
  const styles = '<w:style w:styleId="Titre2"><w:name w:val="heading 2"/></w:style>';
  const body = [wordParagraph("One", "Heading1"), wordParagraph("Deux", "Titre2"), "Fish & chips"];
  expect(await markdown(body, { styles })).toBe("# One\n\n## Deux\n\nFish & chips");
});

test("runs are joined, with their emphasis and links", async () => {
  const body = paragraph(
    run("Sp", "<w:b/>") + run("lit ", "<w:b/>"),
    `<w:hyperlink r:id="a">${run("here")}</w:hyperlink>`,
    run(" 10") + run("3", '<w:vertAlign w:val="superscript"/>'),
    run(" H") + run("2", '<w:position w:val="-2"/><w:sz w:val="19"/>'),
  );
  expect(await markdown([body], {}, { a: "https://example.com/" })).toBe(
    "**Split** [here](https://example.com/) 10<sup>3</sup> H<sub>2</sub>",
  );
});

test("list items carry the numbers that Word shows", async () => {
  const level = (depth: number, format: string, label: string) =>
    `<w:lvl w:ilvl="${depth}"><w:numFmt w:val="${format}"/><w:lvlText w:val="${label}"/></w:lvl>`;
  const numbering = `<w:abstractNum w:abstractNumId="0">${level(0, "upperRoman", "%1.")}${level(1, "lowerLetter", "(%2)")}</w:abstractNum>
    <w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>`;
  const items = [0, 1, 1, 0, 1].map((depth) =>
    wordParagraph("x", undefined, `<w:numPr><w:ilvl w:val="${depth}"/><w:numId w:val="1"/></w:numPr>`),
  );
  expect(await markdown(items, { numbering })).toBe("I. x\n    (a) x\n    (b) x\nII. x\n    (a) x");
});

test("a table keeps its columns", async () => {
  const table = wordTable([["wide"], ["a|b", "c"]]).replace("<w:tc>", '$&<w:tcPr><w:gridSpan w:val="2"/></w:tcPr>');
  expect(await markdown([table])).toBe("| wide |  |\n| --- | --- |\n| a\\|b | c |");
});

test("tracked changes are shown as accepted, and the header says so", async () => {
  const changed = paragraph(run("Pay "), `<w:del>${run("10")}</w:del><w:ins>${run("20")}</w:ins>`);
  expect(await see(makeDocx([changed]))).toMatchObject({ text: "Pay 20", summary: expect.stringMatching(/tracked/) });
});

test("notes, comments and page headers follow the text", async () => {
  const body = paragraph(run("Claim"), '<w:r><w:footnoteReference w:id="7"/><w:commentReference w:id="0"/></w:r>');
  const text = await markdown([body], {
    footnotes: `<w:footnote w:id="7">${wordParagraph("Source")}</w:footnote>`,
    comments: `<w:comment w:id="0" w:author="Legal">${wordParagraph("Sure?")}</w:comment>`,
    header: wordParagraph("Draft"),
  });
  expect(text).toBe("Claim[^1][^c1]\n\n[^1]: Source\n\n[^c1]: Comment by Legal: Sure?\n\nPage header: Draft");
});

test("a fraction stays a fraction", async () => {
  const math = `<m:oMath><m:f><m:num>${run("a+b")}</m:num><m:den>${run("2")}</m:den></m:f></m:oMath>`;
  expect(await markdown([paragraph(math)])).toBe("(a+b)/2");
});

test("a paragraph too long for one line of Read goes on below", async () => {
  const long = "word ".repeat(1000).trim();
  const lines = (await markdown([long])).split("\n");
  expect(lines.join(" ")).toBe(long);
  expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(2000);
});

test("what changes the meaning is shown, also in a heading or from a paragraph's style", async () => {
  const styles = '<w:style w:styleId="Old"><w:rPr><w:dstrike/><w:b/></w:rPr></w:style>';
  const title = paragraph('<w:pPr><w:pStyle w:val="Heading1"/></w:pPr>', run("Sale", "<w:strike/><w:b/>"));
  const signs = paragraph('<w:r><w:sym w:font="Wingdings" w:char="F0FE"/></w:r>', run("note", "<w:vanish/>"));
  expect(await markdown([title, wordParagraph("Void", "Old"), signs], { styles })).toBe(
    "# ~~Sale~~\n\n~~Void~~\n\n☑[hidden: note]",
  );
});

const tag = (name: string, ...content: string[]) => `<m:${name}>${content.join("")}</m:${name}>`;
const half = tag("f", tag("num", run("1")), tag("den", run("2")));
const squared = (base: string) => tag("sSup", tag("e", base), tag("sup", run("2")));

test.each([
  [squared(half), "(1/2)^2"],
  [half + run("x"), "(1/2)x"],
  [run("3") + half, "3(1/2)"],
  [squared(run("x")) + run("3"), "x^2 3"],
  [squared(tag("d", tag("e", run("a+b")))), "(a+b)^2"],
  [tag("rad", tag("e", run("(a)+(b)"))), "√((a)+(b))"],
  [tag("nary", '<m:naryPr><m:chr m:val="∑"/></m:naryPr>', tag("e", run("a+b"))), "∑ (a+b)"],
])("an equation keeps its grouping: %#", async (math, expected) => {
  expect(await markdown([paragraph(tag("oMath", math))])).toBe(expected);
});

test("a chart shows its data", async () => {
  const drawing = '<w:drawing><a:graphicData><c:chart r:id="chart"/></a:graphicData></w:drawing>';
  const text = await markdown([paragraph(run("Sales"), drawing)], { chart: CHART });
  expect(text).toBe("Sales\n\n[Bar chart: Crops]\n\n|  | North |\n| --- | --- |\n| Q1 |  |\n| Q2 | 2.5 t |");
});
