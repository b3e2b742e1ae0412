import { promisify } from "node:util";
import { inflate } from "node:zlib";
import { WorkerPool } from "../../threads/pool.js";
import type { Format, Part } from "../content.js";
import { parseDeadline } from "../deadline.js";
import { describeShown } from "../pages.js";
import { Portion } from "../portion.js";
import type { PdfJobs, PdfPage } from "./pdf.worker.js";

const pool = new WorkerPool<PdfJobs>("pdf", { size: 2 });

export const pdf: Format = {
  async read(bytes, { pages: asked, pictures = false, maxChars, signal }) {
    const { total, pages, remarks } = await pool.run(
      "pages",
      [bytes, asked, pictures],
      parseDeadline("PDF", "Ask for fewer pages.", signal),
    );
    const portion = new Portion(maxChars);
    for (const [number, page] of pages) {
      if (!portion.add(number, await show(number, page, signal))) break;
    }
    portion.notePagesLeft([...pages.keys()]);
    const summary = [`PDF, ${describeShown("page", portion.shown, total)}`, ...remarks].join("\n");
    return { type: "parts", summary, parts: portion.parts, complete: portion.isWhole(total) };
  },

  text: (bytes, { signal }) =>
    pool.run("text", [bytes], parseDeadline("PDF", "Read it a few pages at a time.", signal)),
};

async function show(number: number, page: PdfPage | undefined, signal: AbortSignal | undefined): Promise<Part[]> {
  const heading = `--- Page ${number} ---`;
  if (!page) return [`${heading}\n[This page is damaged.]`];
  if (!page.drawing) return [`${heading}\n${page.text}`];
  const { encodePage } = await import("../image/fit.js");
  const { width, height, deflated } = page.drawing;
  const picture = await encodePage({ width, height, pixels: await promisify(inflate)(deflated) }, signal);
  const reason = page.shortfall && `[This page has ${page.shortfall}, so here is its picture.]`;
  return [[heading, page.text, reason].filter(Boolean).join("\n"), picture];
}
