// Times Read on PDFs, through the library, in milliseconds a page. Build first.
//   node bench/documents.mjs [FOLDER]   takes the PDFs in FOLDER, or else a generated report of prose and tables.
import fs from "node:fs";
import { join } from "node:path";
import { openWorkspace } from "../dist/index.js";
import { scratch } from "./scratch.mjs";
import { median, timed } from "./timing.mjs";

const ROUNDS = 3;

/** Each page has two columns of 30 lines, and a table of 25 rows by 8 columns. */
function report(pages) {
  const show = (x, y, text) => `BT /F 9 Tf ${x} ${y} Td (${text}) Tj ET\n`;
  const times = (length, make) => Array.from({ length }, (_, i) => make(i)).join("");
  const prose = times(60, (i) =>
    show(i < 30 ? 50 : 320, 750 - 11 * (i % 30), "the river carries silt down to the delta, where farmers plant"),
  );
  const table = times(200, (i) =>
    show(50 + 65 * (i % 8), 380 - 12 * (i >> 3), i % 8 ? (i * 7.31).toFixed(2) : `Field ${i}`),
  );
  const page =
    "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 612 792] /Contents 3 0 R /Resources << /Font << /F 4 0 R >> >> >>";
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    `<< /Type /Pages /Count ${pages} /Kids [${times(pages, (i) => `${i + 5} 0 R `)}] >>`,
    `<< /Length ${(prose + table).length} >>\nstream\n${prose + table}\nendstream`,
    "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
    ...Array(pages).fill(page),
  ];
  return `%PDF-1.4\n${objects.map((object, i) => `${i + 1} 0 obj\n${object}\nendobj\n`).join("")}trailer << /Root 1 0 R >>\n%%EOF\n`;
}

const folder = process.argv[2] ?? join(scratch, "files");
if (!process.argv[2]) {
  fs.mkdirSync(folder);
  fs.writeFileSync(join(folder, "report.pdf"), report(20));
}
const workspace = await openWorkspace({ roots: [folder], state: join(scratch, "state"), readOnly: true });
const agent = workspace.agent();
const files = fs.readdirSync(folder).filter((name) => name.endsWith(".pdf"));

let pages = 0;
async function readAll() {
  pages = 0;
  for (const name of files) {
    const reply = await agent.call("Read", {
      filePath: fs.realpathSync(join(folder, name)),
      pages: "1-20",
      force: true,
    });
    pages += [reply]
      .flat()
      .join("\n")
      .match(/^--- Page \d+ ---$/gm).length;
  }
}

const rounds = [];
for (let round = 0; round <= ROUNDS; round++) {
  const before = process.cpuUsage();
  const wall = await timed(readAll);
  const { user, system } = process.cpuUsage(before);
  rounds.push({ wall: wall / pages, cpu: (user + system) / 1000 / pages });
}
const [first, ...warm] = rounds;
const show = (key) => `${median(warm.map((round) => round[key])).toFixed(1)} ms (first round ${first[key].toFixed(1)})`;
console.log(`${pages} pages. A page takes ${show("wall")}, and of the processors ${show("cpu")}.`);
await workspace.close();
