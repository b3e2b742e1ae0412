import { promisify } from "node:util";
import { inflate } from "node:zlib";
import { WorkerPool } from "../../threads/pool.js";
import type { Format, Part } from "../content.js";
import { parseDeadline } from "../deadline.js";
import { describeShown, formatRanges } from "../pages.js";
import { Reply } from "../reply.js";
import type { PdfJobs, PdfPage } from "./pdf.worker.js";

const pool = new WorkerPool<PdfJobs>("pdf", { size: 2 });

export const pdf: Format = {
  async read(bytes, { pages: asked, maxChars, signal }) {
    const { total, pages } = await pool.run(
      "pages",
      [bytes, asked],
      parseDeadline("PDF", "Ask for fewer pages.", signal),
    );
    const reply = new Reply(maxChars);
    for (const [number, page] of pages) {
      if (!reply.add(number, await show(number, page, signal))) break;
    }
    const left = [...pages.keys()].slice(reply.shown.length);
    if (left.length > 0) reply.note(`The rest does not fit in one reply. Continue with pages="${formatRanges(left)}".`);
    const summary = `PDF, ${describeShown("page", reply.shown, total)}`;
    return { type: "parts", summary, parts: reply.parts, complete: reply.isWhole(total) };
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
  const remark = page.text ? `${page.text}\n[This page has little text` : "[This page has no text";
  return [`${heading}\n${remark}, so here is its picture.]`, picture];
}
