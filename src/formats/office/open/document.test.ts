import { expect, test } from "vitest";
import { makeOpenDocument } from "../../../../test/support/office.js";
import { see } from "../../../../test/support/reading.js";

const markdown = async (...file: Parameters<typeof makeOpenDocument>) => (await see(makeOpenDocument(...file))).text;
const cell = (attributes: string, shown = "") =>
  `<table:table-cell ${attributes}>${shown && `<text:p>${shown}</text:p>`}</table:table-cell>`;
const row = (cells: string, attributes = "") => `<table:table-row ${attributes}>${cells}</table:table-row>`;
const sheetAs = (rows: string) => markdown("spreadsheet", `<table:table table:name="S">${rows}</table:table>`);

test.each([
  ['o:value-type="currency" o:value="-1234.567"', "-1.234,57 €", "-1234.567 €"],
  ['o:value-type="float" o:value="1234.567"', "1,235", "1234.567"],
  ['o:value-type="float" o:value="501"', "00501", "00501"],
  ['o:value-type="percentage" o:value="0.125"', "13%", "12.5%"],
  ['o:value-type="date" o:date-value="2024-03-01"', "01/03/24", "2024-03-01"],
  ['o:value-type="time" o:time-value="PT36H15M00S"', "12:15", "36:15:00"],
  ['o:value-type="boolean" o:boolean-value="true"', "WAHR", "TRUE"],
  ['table:formula="of:=1+1"', "", "=1+1"],
])("a cell with %s that shows %j is %s", async (attributes, shown, expected) => {
  expect(await sheetAs(row(cell(attributes, shown)))).toContain(`| ${expected} |`);
});

test("repeated cells keep their places, and a million empty rows cost nothing", async () => {
  const cells = cell('table:number-columns-repeated="2"') + cell('table:number-columns-repeated="2"', "x");
  const empty = row(cell('table:number-columns-repeated="16384"'), 'table:number-rows-repeated="1000000"');
  expect(await sheetAs(row(cells, 'table:number-rows-repeated="2" table:visibility="collapse"') + empty)).toBe(
    "## S\n\nCells C1:D2. Hidden rows: 1-2.\n\n| x | x |\n| --- | --- |\n| x | x |",
  );
  const filled = row(cell('table:number-columns-repeated="16384"', "x"), 'table:number-rows-repeated="1000000"');
  await expect(sheetAs(filled)).rejects.toMatchObject({ code: "too_large" });
});

test("slides have their numbers, titles and notes", async () => {
  const frame = (role: string, text: string) =>
    `<draw:frame presentation:class="${role}"><draw:text-box><text:p>${text}</text:p></draw:text-box></draw:frame>`;
  const notes = `<presentation:notes>${frame("notes", "Pause.")}</presentation:notes>`;
  const page = `<draw:page>${frame("outline", "Up")}${frame("title", "Results")}${frame("page-number", "1")}${notes}</draw:page>`;
  expect(await markdown("presentation", page)).toBe("## Slide 1: Results\n\nUp\n\nNotes: Pause.");
});

test("an embedded formula keeps its grouping, and a chart its data", async () => {
  const object = (name: string) =>
    `<text:p><draw:frame><draw:object xlink:href="./${name}"/><draw:image/></draw:frame></text:p>`;
  const parts = {
    "Object 1/content.xml": "<math><msup><mfrac><mi>a</mi><mn>3</mn></mfrac><mn>2</mn></msup></math>",
    "Object 2/content.xml": `<o:body><o:chart><c:chart c:class="chart:line"><table:table>${row(cell("", "7"))}</table:table></c:chart></o:chart></o:body>`,
  };
  expect(await markdown("text", object("Object 1") + object("Object 2"), { parts })).toBe(
    "(a/3)^2\n\n[Line chart]\n\n| 7 |\n| --- |",
  );
});

test("a locked file is named as such", async () => {
  await expect(markdown("text", "", { locked: true })).rejects.toMatchObject({ code: "locked" });
});
