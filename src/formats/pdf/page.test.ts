import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { makePdf, type PdfPage, pdfRows, pdfText } from "../../../test/support/documents.js";
import { withPdf } from "./engine/pdfium.js";
import { pageText } from "./page.js";

const read = (page: PdfPage) => withPdf(makePdf([page]), (pdf) => pageText(pdf.read(1)).text);
const drawn = (...content: string[]) => read({ draw: content.join(" ") });
const line = (x1: number, y1: number, x2: number, y2: number) => `${x1} ${y1} m ${x2} ${y2} l S `;
const rowsIn = (text: string) =>
  text
    .split("\n")
    .filter((row) => /^\| (?!---)/.test(row))
    .map((row) => row.slice(2, -2).split(" | "));

const LEDGER = [
  ["Item", "Debit", "Credit"],
  ["Rent", "900", ""],
  ["Refund", "", "-40"],
];

describe("characters", () => {
  test("one that the font does not name gets a mark and a notice", async () => {
    expect(await drawn("BT /F 10 Tf 50 700 Td (Balance: ) Tj /U 10 Tf (\\001) Tj /F 10 Tf (250) Tj ET")).toMatch(
      /^Balance: \ufffd250\n\n\[\ufffd stands for 1 character .* pictures: true/,
    );
  });

  test("raised, lowered and struck-out text is marked, and underlined text is not", async () => {
    const scripts =
      "BT /F 10 Tf 50 700 Td (10) Tj /F 6 Tf 4 Ts (6) Tj /F 10 Tf 0 Ts ( H) Tj /F 6 Tf -1 Ts (2) Tj 0 Ts ET";
    const prices = pdfText(50, 688, "120 or 95") + line(50, 691, 67, 691) + line(81, 686.5, 92, 686.5);
    expect(await drawn(scripts, prices)).toBe("10<sup>6</sup> H<sub>2</sub>\n~~120~~ or 95");
  });

  test("a word that is broken at the end of a line is made whole", async () => {
    expect(await read("an inter-\nnational Anglo-\nSaxon")).toBe("an international Anglo-Saxon");
  });

  test("a compound keeps the hyphen at which it is broken", async () => {
    expect(await read("an e-\nmail, up-to-\ndate, long-\nterm, long-term, pre-\nand post-war")).toBe(
      "an e-mail, up-to-date, long-term, long-term, pre-\nand post-war",
    );
  });

  test("an accent or a slash joins what it is drawn over, whenever it is drawn", async () => {
    const accents = pdfText(50, 700, "Etienne Tokyo and/or") + pdfText(52, 702.5, "\xb4") + pdfText(93.5, 700, "\xaf");
    expect(await drawn(accents)).toBe("Étienne Tōkyo and/or");
    expect(await drawn("BT /F 10 Tf 50 700 Td [(a) -450 (/) 430 (= b)] TJ ET")).toBe("a ≠ b");
  });

  test("a space that only shifts a letter is none", async () => {
    expect(await drawn("BT /F 10 Tf 50 700 Td (Go to the old ) Tj -3 Tw (To wn) Tj ET")).toBe("Go to the old Town");
  });

  test("a fraction, a root and an underscore that are drawn as lines are written out", async () => {
    const fraction = pdfText(70, 707, "a + b") + line(70, 702.5, 92.5, 702.5) + pdfText(78.5, 693, "2");
    expect(await drawn(pdfText(50, 700, "y ="), fraction)).toBe("y = (a + b)/2");
    const quarter = pdfText(57, 704, "1", 7) + line(57, 702.5, 61, 702.5) + pdfText(57, 696.5, "4", 7);
    expect(await drawn(pdfText(50, 700, "3"), quarter)).toBe("3 1/4");
    const root = `BT /S 10 Tf 50 700 Td (\\326) Tj ET ${pdfText(55.5, 700, "x + 1 = 3")}${line(55.5, 709, 77.5, 709)}`;
    expect(await drawn(root)).toBe("√(x + 1) = 3");
    expect(await drawn(pdfText(50, 700, "max"), line(69.5, 700, 72.5, 700), pdfText(73, 700, "size"))).toBe("max_size");
  });

  test("a sum under its figures is no fraction", async () => {
    const sum = pdfText(150, 700, "120") + line(150, 696, 167, 696) + pdfText(150, 686, "450");
    expect(await drawn(pdfText(120, 686, "Total"), sum)).toBe("120\nTotal 450");
  });

  test("code keeps its indents and its columns", async () => {
    const code = ["if x > 0:", "    return -1   # less", "y = x * 2       # twice", "return y        # done"];
    expect(await drawn(`BT /T 10 Tf 12 TL 50 700 Td ${code.map((text) => `(${text}) '`).join(" ")} ET`)).toBe(
      code.join("\n"),
    );
  });

  test("right-to-left text is in the order in which it is spoken, and numbers are not turned", async () => {
    expect(await drawn("BT /H 10 Tf 50 700 Td (cba -12.50 \\(XY Z\\) ba) Tj ET")).toBe("אב (XY Z) -12.50 אבג");
  });

  test("no word is lost, wherever words and lines lie", async () => {
    const [x, y] = [fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 30 })];
    const words = fc.uniqueArray(fc.tuple(x, y, fc.integer({ min: 5, max: 12 })), {
      maxLength: 120,
      size: "max",
      selector: ([a, b]) => `${a} ${b}`,
    });
    await fc.assert(
      fc.asyncProperty(words, fc.array(fc.tuple(x, y, x, y)), async (places, boxes) => {
        const texts = places.map(([a, b, size], i) => pdfText(45 * a, 13 * b, i % 2 ? `w${i}z` : `7${i}.5`, size));
        const frames = boxes.map(([a, b, c, d]) => `${45 * a - 2} ${13 * b - 3} ${45 * (c - a)} ${13 * (d - b)} re S`);
        const text = await drawn(...texts, ...frames);
        expect(text).not.toContain("could not be laid out");
        expect(text.match(/w\d+z|7\d+\.5/g) ?? []).toHaveLength(places.length);
      }),
      { numRuns: 60 },
    );
  });
});

describe("tables", () => {
  test("an empty cell keeps its place, also on a page that is turned", async () => {
    const table = pdfRows([50, 150, 250], 500, LEDGER);
    expect(rowsIn(await drawn(table))).toEqual(LEDGER);
    expect(rowsIn(await drawn("0 1 -1 0 612 0 cm", table))).toEqual(LEDGER);
  });

  test("lines tell which text is one cell", async () => {
    const grid =
      [712, 696, 668].map((y) => line(45, y, 300, y)).join("") +
      [45, 145, 300].map((x) => line(x, 712, x, 668)).join("");
    const text = pdfRows([50, 150], 700, [
      ["Term", "Meaning"],
      ["Deposit", "Money held."],
      ["", "Returned later."],
    ]);
    expect(rowsIn(await drawn(grid, text))).toEqual([
      ["Term", "Meaning"],
      ["Deposit", "Money held. Returned later."],
    ]);
  });

  test("a wrapped label is one cell, and a heading stands above the columns that it spans", async () => {
    const header =
      pdfText(190, 700, "Amounts") +
      line(150, 696, 290, 696) +
      pdfRows([50, 150, 250], 686, [["Item", "Debit", "Credit"]]);
    const body = pdfRows([50, 150, 250], 672, [["Rent of the", "900", "1"], ["old barn"], ["Refund", "2", "40"]]);
    expect(rowsIn(await drawn(header, body))).toEqual([
      ["", "Amounts", ""],
      ["Item", "Debit", "Credit"],
      ["Rent of the old barn", "900", "1"],
      ["Refund", "2", "40"],
    ]);
  });

  test("a header with one row is a table", async () => {
    const rows = [
      ["Name", "City", "Role"],
      ["Ann", "", "Chair"],
    ];
    expect(rowsIn(await drawn(pdfRows([50, 150, 250], 700, rows)))).toEqual(rows);
  });

  test("two justified lines whose gaps meet are no table", async () => {
    const lines = [
      ["Estimated", "on", "the", "basis"],
      ["Household", "of", "our", "files"],
    ];
    expect(await drawn(pdfRows([50, 115, 145, 180], 700, lines))).toBe(
      "Estimated on the basis\nHousehold of our files",
    );
  });

  const STAFF = [
    ["Name", "Team", "City"],
    ["Ann", "Sales", "Leeds"],
    ["Bob", "", "York"],
    ["Cy", "Support", "Hull"],
  ];
  const across = (...ys: number[]) => ys.map((y) => line(45, y, 300, y)).join("");
  const down = (...xs: number[]) => xs.map((x) => line(x, 711, x, 654)).join("");

  test.each([
    ["rows", across(711, 696, 654) + down(45, 145, 245, 300)],
    ["columns", across(711, 696, 682, 668, 654) + down(45, 145, 300)],
  ])("%s of text are apart in a frame that has no lines between them", async (_, rules) => {
    expect(rowsIn(await drawn(rules, pdfRows([50, 150, 250], 700, STAFF)))).toEqual(STAFF);
  });

  test("rows that start with small letters are not the rest of the row above", async () => {
    const rows = [
      ["Distribution", "Name", "Arguments"],
      ["beta", "beta", "shape"],
      ["binomial", "binom", "size"],
      ["Cauchy", "cauchy", "scale"],
      ["gamma", "gamma", "rate"],
      ["normal", "norm", "mean"],
    ];
    expect(rowsIn(await drawn(pdfRows([50, 150, 250], 700, rows)))).toEqual(rows);
  });

  test("a label beside the middle of its rows goes to the first of them", async () => {
    const rows = [
      ["Set", "Way", "Score"],
      ["", "Old", "1"],
      ["North", "New", "2"],
      ["", "Best", "3"],
    ];
    const text = await drawn(across(696), pdfRows([50, 150, 250], 700, [...rows, ["South", "Old", "4"]]), across(654));
    expect(rowsIn(text).map(([label]) => label)).toEqual(["Set", "North", "", "", "South"]);
  });

  test("a table takes in neither the page's header nor the next table", async () => {
    const header = pdfText(50, 732, "The yearly report of the society") + pdfText(290, 732, "7");
    const text = await drawn(header, pdfRows([50, 150, 250], 700, STAFF), pdfRows([60, 120, 200], 630, LEDGER));
    expect(text.split("\n\n").map(rowsIn)).toEqual([[], STAFF, LEDGER]);
  });

  test("formulas under a ruled header are a table", async () => {
    const rows = [
      ["Rule", "Meaning"],
      ["v = s/t", "Speed"],
      ["F = ma", "Force"],
    ];
    expect(rowsIn(await drawn(across(696), pdfRows([50, 150], 700, rows)))).toEqual(rows);
  });

  test("wide spaces after sentences make no table", async () => {
    const prose = [
      pdfText(50, 700, "Open it.") + pdfText(97, 700, "Then read all of the notes that are in it"),
      pdfText(50, 688, "and sign each of the pages.") + pdfText(184, 688, "Post it back to us"),
      pdfText(50, 676, "within a week of the day that it came.") + pdfText(226, 676, "Keep one"),
    ];
    expect(await drawn(...prose)).not.toContain("|");
  });

  test("a list is no table", async () => {
    const items = [
      ["1.", "Wash the pears"],
      ["2.", "Peel them"],
      ["3.", "Cut them in half"],
    ];
    expect(await drawn(pdfRows([50, 90], 700, items))).toBe("1. Wash the pears\n2. Peel them\n3. Cut them in half");
  });
});

describe("the page", () => {
  const left = ["The river carries its silt down", "to the delta where the farmers", "plant their rice in the spring."];
  const right = ["The hills are left to the goats", "and to those who follow them", "from one well to the next one."];

  test.each([
    [
      "column by column",
      pdfRows(
        [50],
        700,
        left.map((text) => [text]),
      ) +
        pdfRows(
          [250],
          700,
          right.map((text) => [text]),
        ),
    ],
    [
      "line by line",
      pdfRows(
        [50, 250],
        700,
        left.map((text, i) => [text, right[i]]),
      ),
    ],
  ])("columns that are drawn %s are read one after the other", async (_, columns) => {
    const title = "A title that runs across both of the columns below it";
    expect(await drawn(columns, pdfText(80, 730, title))).toBe([title, left.join("\n"), right.join("\n")].join("\n\n"));
  });

  test.each([
    ["an image", "q 200 0 0 100 50 550 cm /I Do Q"],
    ["a bar chart", "50 550 30 40 re 100 550 30 90 re 150 550 30 60 re f"],
    ["a curve", "50 550 m 90 650 150 560 250 640 c S"],
  ])("%s gets a mark in its place", async (_, figure) => {
    expect(await drawn(pdfText(50, 500, "Below"), pdfText(50, 700, "Above"), figure)).toBe(
      "Above\n\n[Figure]\n\nBelow",
    );
  });

  test("fields stand beside their labels, and notes follow the text", async () => {
    const notes = [
      "/Subtype /Widget /FT /Tx /T (surname) /V (Quill) /Rect [110 696 200 710]",
      "/Subtype /Widget /FT /Btn /T (agree) /V /Yes /AS /Yes /Rect [110 683 120 693]",
      "/Subtype /Widget /FT /Btn /T (post) /V /Off /AS /Off /Rect [125 683 135 693]",
      "/Subtype /Text /T (Legal) /Contents (Do not sign) /Rect [300 700 320 720]",
      "/Subtype /StrikeOut /QuadPoints [49 695 81 695 49 684 81 684] /Rect [49 684 81 695]",
    ];
    expect((await read({ draw: pdfRows([50], 700, [["Surname:"], ["Agree:"]]), notes })).split("\n")).toEqual([
      "Surname: [surname: Quill]",
      "~~Agree:~~ [agree: ticked] [post: not ticked]",
      "",
      "[Note by Legal: Do not sign]",
      '[Struck out on "~~Agree:~~"]',
    ]);
  });

  test("a box that is only drawn shows its tick, and an icon does not read as an empty cell", async () => {
    const tick = (x: number, y: number) => `${x + 2} ${y + 5} m ${x + 4} ${y + 2} l ${x + 8} ${y + 8} l S`;
    const boxes = `50 698 10 10 re 50 684 10 10 re S ${tick(50, 684)}`;
    expect(await drawn(boxes, pdfRows([65], 700, [["Yes"], ["No"]]))).toBe("☐ Yes\n☒ No");
    const grid = "45 682 50 14 re 95 682 50 14 re 45 696 50 14 re 95 696 50 14 re S";
    const text = await drawn(grid, pdfRows([50, 100], 700, [["Plan", "Backup"], ["Basic"]]), tick(100, 684));
    expect(rowsIn(text)[1]).toEqual(["Basic", "[Figure]"]);
  });

  test("the round buttons of a printed web page show which is chosen, and a chart's key does not", async () => {
    const ring = (x: number, y: number, r: number) =>
      `${x - r} ${y} m ${x - r} ${y + r} ${x} ${y + r} ${x} ${y + r} c ${x + r} ${y + r} ${x + r} ${y} ${x + r} ${y} c ` +
      `${x + r} ${y - r} ${x} ${y - r} ${x} ${y - r} c ${x - r} ${y - r} ${x - r} ${y} ${x - r} ${y} c`;
    const rings = `${ring(55, 703, 4.5)} S ${ring(55, 703, 3)} f ${ring(55, 689, 4.5)} S ${ring(55, 675, 4.5)} f`;
    expect(await drawn(rings, pdfRows([65], 700, [["Monthly"], ["Yearly"], ["Sales"]]))).toBe(
      "☒ Monthly\n☐ Yearly\nSales",
    );
  });

  test("a page too full to lay out keeps its text, and says so", async () => {
    const text = await drawn(...Array.from({ length: 250 }, (_, y) => pdfText(5, 3 * y + 9, `row${y} `.repeat(45), 2)));
    expect(text.match(/row\d+/g)).toHaveLength(250 * 45);
    expect(text).toContain("could not be laid out");
  });
});
