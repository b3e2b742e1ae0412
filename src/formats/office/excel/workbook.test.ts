import { readFileSync } from "node:fs";
import { utils, write } from "@e965/xlsx";
import fc from "fast-check";
import { expect, test } from "vitest";
import { makeXlsx, relationsXml, type SheetCell, type WorkbookOptions } from "../../../../test/support/documents.js";
import { CHART, shape } from "../../../../test/support/office.js";
import { see } from "../../../../test/support/reading.js";
import { numberStyle } from "./numbers.js";

async function cellAs(cell: SheetCell, options?: WorkbookOptions) {
  return /^\| (.*) \|$/m.exec((await see(makeXlsx({ S: [[cell]] }, options))).text)?.[1];
}

const sheetAs = async (xml: string, options?: WorkbookOptions) => (await see(makeXlsx({ S: xml }, options))).text;

test("each sheet is a table under its name", async () => {
  const sheets = {
    "R&D": [
      ["Item", "Paid"],
      ["a|b\nc", true],
    ],
    Old: [],
  };
  expect((await see(makeXlsx(sheets, { hidden: ["Old"] }))).text.split("\n\n")).toEqual([
    "## R&D",
    "Cells A1:B2.",
    "| Item | Paid |\n| --- | --- |\n| a\\|b<br>c | TRUE |",
    "## Old (hidden)",
    "(no cells)",
  ]);
});

test.each([
  [45352, 14, "2024-03-01"],
  [45352, "[$-407]d. mmmm yyyy", "2024-03-01"],
  [45352, 31, "2024-03-01"],
  [45352.6041666667, "dd/mm/yy", "2024-03-01 14:30:00"],
  [0.385416666666667, "h:mm AM/PM", "09:15:00"],
  [1.5, "[h]:mm", "36:00:00"],
  [0.001, 45, "00:01:26"],
  [0.125, "0%", "12.5%"],
  [0.125, '0%" off"', "12.5% off"],
  [1234567, "#,##0,", "1234567 (1,235)"],
  [5, "-0;+0", "5 (-5)"],
  [1234.567, '#,##0 "days"', "1234.567 days"],
  [-500, "[$¥-411]#,##0", "-¥500"],
  [-3.125, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', "-$3.125"],
  [12.25, '0.0 "m2"', "12.25 m2"],
  [1234567, '"$"0.0,,"M"', "1234567 ($1.2M)"],
  [1, '"Yes";;"No"', "1 (Yes)"],
  [12345, "0.00E+00", "12345"],
  [0.5, "# ?/?", "0.5"],
  [-5, "0.00;[Red](0.00)", "-5"],
  [501, "00000", "00501"],
  [0.1 + 0.2, 0, "0.3"],
])("%d in the format %j is %s", async (value, format, expected) => {
  expect(await cellAs({ value, format })).toBe(expected);
});

test("a date is the same day in both of Excel's calendars", async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1462, max: 99_999 }), fc.boolean(), async (days, date1904) => {
      const expected = new Date(Date.UTC(1899, 11, 30 + days)).toISOString().slice(0, 10);
      expect(await cellAs({ value: date1904 ? days - 1462 : days, format: 14 }, { date1904 })).toBe(expected);
    }),
    { numRuns: 30 },
  );
});

test("a formula gives its saved result, or itself if it has none", async () => {
  const row = '<row><c><f>1+1</f><v>2</v></c><c t="e"><f>1/0</f><v>#DIV/0!</v></c><c><f>SUM(A1)</f></c></row>';
  expect(await sheetAs(row)).toContain("| 2 | #DIV/0! | =SUM(A1) |");
});

test("a 0 that only stands in for a result is not shown as one", async () => {
  const row = "<row><c><f>2+3</f><v>0</v></c><c><v>0</v></c><c><f>2+3</f><v>5</v></c></row>";
  const rewrite = (xml: string) => xml.replace("</sheets>", '$&<calcPr fullCalcOnLoad="1"/>');
  expect(await sheetAs(row, { rewrite })).toContain("| =2+3 | 0 | 5 |");
  expect(await sheetAs(row)).toContain("| 0 | 0 | 5 |");
});

test("rich and inline strings are whole, without phonetic guides", async () => {
  const strings = ["<r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh>"];
  const row = '<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>a_x000D_b</t></is></c></row>';
  expect(await sheetAs(row, { strings })).toContain("| 東京 | a<br>b |");
});

test("cells far apart keep their addresses", async () => {
  const rows =
    '<row r="2"><c r="B2"><v>1</v></c></row><row r="1048576" hidden="1"><c r="XFD1048576"><v>2</v></c></row>';
  const text = await sheetAs(rows);
  expect(text).toContain("Hidden rows: 1048576.");
  expect(text).toContain("| Row | B | XFD |\n| --- | --- | --- |\n| 2 | 1 |  |\n| 1048576 |  | 2 |");
});

test("parts may have prefixed names, or be in UTF-16", async () => {
  expect(await cellAs("é", { rewrite: (xml) => xml.replace(/<\/?/g, "$&x:") })).toBe("é");
  expect(await cellAs("é", { rewrite: (xml) => Buffer.from(`\ufeff${xml}`, "utf16le") })).toBe("é");
});

test("struck-out and raised text is marked, in a cell's font and in a part of it", async () => {
  const strings = ['<r><t>10</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>6</t></r>'];
  expect(await sheetAs('<row><c t="s"><v>0</v></c></row>', { strings })).toContain("| 10<sup>6</sup> |");
  const rewrite = (xml: string) => xml.replace("<cellXfs>", "<fonts><font><strike/></font></fonts>$&");
  expect(await cellAs(40, { rewrite })).toBe("~~40~~");
});

test("shapes, charts and tick boxes follow the cells that they lie over", async () => {
  const at = (row: number) => `<from><col>1</col><row>${row}</row></from>`;
  const parts = {
    "xl/worksheets/_rels/0.xml.rels": relationsXml([
      ["d", "drawing", "/d.xml"],
      ["box", "ctrlProp", "/box.xml"],
    ]),
    "d.xml": `<wsDr><anchor>${at(1)}${shape("In thousands")}</anchor><anchor>${at(4)}<chart r:id="c"/></anchor></wsDr>`,
    "_rels/d.xml.rels": relationsXml([["c", "chart", "c.xml"]]),
    "c.xml": CHART,
    "box.xml": '<formControlPr objectType="CheckBox" checked="Checked"/>',
  };
  const text = await sheetAs(`<control r:id="box" name="Paid"><controlPr>${at(8)}</controlPr></control>`, { parts });
  expect(text).toMatch(
    /Over B2: In thousands\n\nOver B5: \[Bar chart: Crops\].*\| Q2 \| 2.5 t \|\n\nOver B9: ☒ Paid$/s,
  );
});

test.each(["xls", "xlsb"] as const)("a .%s file has full values, and says what it lacks", async (bookType) => {
  const cells = [{ t: "n", v: 45352, z: "dd/mm/yy" }, null, { t: "n", v: 1234.567, z: '0 "kg"' }, "Łódź", true];
  const { summary, text } = await see(
    write(utils.book_new(utils.aoa_to_sheet([cells]), "S"), { bookType, type: "buffer" }),
  );
  expect(text).toContain("| 2024-03-01 |  | 1234.567 kg | Łódź | TRUE |");
  expect(summary).toContain(bookType === "xls" ? "Markdown. Shapes and charts are not shown" : "Striking out");
});

test("a .xls file from LibreOffice shows its cells' fonts, also after strings that fill several records", async () => {
  const { text } = await see(readFileSync("test/fixtures/documents/fonts.xls"));
  expect(text).toContain("| 10<sup>6</sup> and ~~old~~ | ~~40~~ | ~~41~~ | 42 | ✓ |");
});

test("a unit never changes the value that it is shown with", () => {
  const patterns = ['#,##0.00 "kg"', "[$€-407] 0", '#,##0,"K"', '0.0,, "M"', '"$"0;("$"0)', '0.0E+00 "m"'];
  fc.assert(
    fc.property(fc.integer(), fc.constantFrom(...patterns), (cents, pattern) => {
      const text = numberStyle(pattern, false)(cents / 100);
      expect(Number(/^[^(]*/.exec(text)?.[0].replace(/[^-.\d]/g, ""))).toBe(cents / 100);
      if (/K|M/.test(pattern) && Math.abs(cents) > 100) expect(text).toMatch(/ \(.*[KM]\)$/);
    }),
  );
});
