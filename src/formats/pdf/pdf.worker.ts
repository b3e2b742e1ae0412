import { deflateSync } from "node:zlib";
import { PinfoldError } from "../../errors.js";
import { count } from "../../text/quantities.js";
import { serveJobs } from "../../threads/serve.js";
import type { Section } from "../content.js";
import { PARSE_MS } from "../deadline.js";
import { askForPages, selectPages } from "../pages.js";
import { damaged, type Pdf, withPdf } from "./engine/pdfium.js";
import { MAX_PAGES_UNASKED } from "./limits.js";
import { type PageText, pageText } from "./page.js";

/** About 140 dots an inch on A4, and as much as most models look at. */
const PAGE_SIDE = 1600;

export interface PdfPage extends PageText {
  /** Deflated, because twenty plain bitmaps would take 150 MB on each thread. */
  drawing?: { width: number; height: number; deflated: Uint8Array };
}

export interface PdfPages {
  total: number;
  /** A damaged page is `undefined`. */
  pages: Map<number, PdfPage | undefined>;
  /** What the file holds besides its pages. */
  remarks: string[];
}

function readPage(pdf: Pdf, number: number, hurried = false): PdfPage | undefined {
  const content = pdf.read(number);
  return content && pageText(content, { hurried });
}

function allPages(total: number): number[] {
  return Array.from({ length: total }, (_, i) => i + 1);
}

function readPages(pdf: Pdf, asked: string | undefined): PdfPages {
  const total = pdf.pageCount;
  if (asked === undefined && total > MAX_PAGES_UNASKED) {
    throw new PinfoldError("invalid", `The PDF has ${total} pages, too many to read at once. ${askForPages(total)}`);
  }
  const numbers = asked === undefined ? allPages(total) : selectPages(asked, total);
  const pages = new Map(numbers.map((number) => [number, readPage(pdf, number)]));
  if (pages.size === total && ![...pages.values()].some(Boolean)) throw damaged();
  const remarks = [];
  if (pdf.attachmentCount > 0) remarks.push(`Not shown: ${count(pdf.attachmentCount, "attached file")}.`);
  if (pdf.isScripted) remarks.push("It is an XFA form, whose content only Adobe Reader shows. Print it to PDF there.");
  return { total, pages, remarks };
}

const jobs = {
  async pages(bytes: Uint8Array, asked: string | undefined, pictures: boolean): Promise<PdfPages> {
    const read = await withPdf(bytes, (pdf) => readPages(pdf, asked));
    const toDraw = [...read.pages].filter(([, page]) => pictures || page?.shortfall);
    if (toDraw.length === 0) return read;
    await withPdf(bytes, (pdf) => {
      for (const [number, page] of toDraw) {
        const bitmap = pdf.draw(number, PAGE_SIDE);
        if (!page || !bitmap) continue;
        page.drawing = {
          width: bitmap.width,
          height: bitmap.height,
          deflated: deflateSync(bitmap.pixels, { level: 1 }),
        };
      }
    });
    return read;
  },

  text(bytes: Uint8Array): Promise<Section[]> {
    // Thousands of pages are better searched without their tables than not at all.
    const hurryAt = Date.now() + PARSE_MS / 2;
    return withPdf(bytes, (pdf) =>
      allPages(pdf.pageCount).map((page) => ({ page, text: readPage(pdf, page, Date.now() > hurryAt)?.text ?? "" })),
    );
  },
};

export type PdfJobs = typeof jobs;
serveJobs(jobs);
