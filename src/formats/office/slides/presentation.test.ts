import { expect, test } from "vitest";
import { CHART, makePptx, shape } from "../../../../test/support/office.js";
import { see } from "../../../../test/support/reading.js";

const run = (text: string, settings = "") => `<a:r><a:rPr ${settings}/><a:t>${text}</a:t></a:r>`;
const slideAs = async (shapes: string, related = {}) => (await see(makePptx([{ shapes, related }]))).text;

test("slides are numbered in their order, with their titles and notes", async () => {
  const notesSlide = `<p:notes>${shape("Speak slowly.", "body")}${shape("1", "sldNum")}</p:notes>`;
  const slides = [
    { shapes: shape("Up", "obj") + shape("Results", "title") + shape("1", "sldNum"), related: { notesSlide } },
    { shapes: `<p:grpSp>${shape("Spare")}</p:grpSp>`, hidden: true },
  ];
  expect(await see(makePptx(slides))).toMatchObject({
    summary: "PowerPoint presentation with 2 slides, as Markdown",
    text: "## Slide 1: Results\n\n- Up\n\nNotes: Speak slowly.\n\n## Slide 2 (hidden)\n\nSpare",
  });
});

test("items have their numbers, and text its marks", async () => {
  const item = (content: string) =>
    `<a:p><a:pPr><a:buAutoNum type="alphaLcParenR" startAt="2"/></a:pPr>${content}</a:p>`;
  const items = item(run("10") + run("6", 'baseline="30000"')) + item(run("old", 'strike="sngStrike"'));
  expect(await slideAs(shape(items))).toContain("b) 10<sup>6</sup>\nc) ~~old~~");
});

test("tables, charts and diagrams show their content", async () => {
  const cell = (text: string) => `<a:tc><a:txBody><a:p>${run(text)}</a:p></a:txBody></a:tc>`;
  const point = (id: string) => `<pt modelId="${id}"><t><a:p>${run(id)}</a:p></t></pt>`;
  const diagramData = `<dataModel>${point("Clerk")}${point("Chief")}<pt modelId="0" type="doc"/>
    <cxn srcId="Chief" destId="Clerk"/><cxn srcId="0" destId="Chief"/></dataModel>`;
  const shapes = `<a:tbl><a:tr>${["a", "", "c"].map(cell).join("")}</a:tr></a:tbl><c:chart r:id="chart"/><d:relIds r:dm="diagramData"/>`;
  expect(await slideAs(shapes, { chart: CHART, diagramData })).toMatch(
    /\| a \| {2}\| c \|.*\[Bar chart: Crops\].*\| Q2 \| 2.5 t \|\n\n\[Diagram\]\n\n- Chief\n {4}- Clerk$/s,
  );
});
