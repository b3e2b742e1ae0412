import { deflateSync } from "node:zlib";
import { PinfoldError } from "../../errors.js";
import { serveJobs } from "../../threads/serve.js";
import type { Section } from "../content.js";
import { askForPages, selectPages } from "../pages.js";
import { MAX_PAGES_UNASKED, STAMP_CHARS } from "./limits.js";
import { damaged, type Page, withPdf } from "./pdfium.js";

/** About 140 dots an inch on A4, and as much as most models look at. */
const PAGE_SIDE = 1600;

export interface PdfPage {
  text: string;
  /** Deflated, because twenty plain bitmaps would take 150 MB on each thread. */
  drawing?: { width: number; height: number; deflated: Uint8Array };
}

function textOf(page: Page): string {
  return (
    page
      .text()
      .toWellFormed()
      // PDFium joins a word that was hyphenated at a line end, and leaves one of these marks in it.
      .replace(/[\ufffe\u00ad]/g, "")
      .replace(/\r\n?/g, "\n")
      .replace(/[^\P{Cc}\n\t]/gu, "")
      .replace(/[\ufb00-\ufdff\ufe70-\ufefc]/g, (ligature) => ligature.normalize("NFKC"))
      // Word and LibreOffice draw bullets from symbol fonts, whose codes mean nothing elsewhere.
      .replace(/^[\uf0a7\uf0b7] /gm, "• ")
      .trim()
  );
}

function readPage(page: Page, pictures: boolean): PdfPage {
  const text = textOf(page);
  if (!pictures && text !== "" && (text.length > STAMP_CHARS || !page.hasArtwork())) return { text };
  const { width, height, pixels } = page.draw(PAGE_SIDE);
  return { text, drawing: { width, height, deflated: deflateSync(pixels, { level: 1 }) } };
}

function allPages(total: number): number[] {
  return Array.from({ length: total }, (_, i) => i + 1);
}

const jobs = {
  /** A damaged page is `undefined`. */
  pages(
    bytes: Uint8Array,
    asked: string | undefined,
    pictures: boolean,
  ): Promise<{ total: number; pages: Map<number, PdfPage | undefined> }> {
    return withPdf(bytes, (pdf) => {
      const total = pdf.pageCount;
      if (asked === undefined && total > MAX_PAGES_UNASKED) {
        throw new PinfoldError(
          "invalid",
          `The PDF has ${total} pages, too many to read at once. ${askForPages(total)}`,
        );
      }
      const numbers = asked === undefined ? allPages(total) : selectPages(asked, total);
      const pages = new Map(
        numbers.map((number) => [number, pdf.withPage(number, (page) => readPage(page, pictures))]),
      );
      if (pages.size === total && ![...pages.values()].some(Boolean)) throw damaged();
      return { total, pages };
    });
  },

  text(bytes: Uint8Array): Promise<Section[]> {
    return withPdf(bytes, (pdf) =>
      allPages(pdf.pageCount).map((page) => ({ page, text: pdf.withPage(page, textOf) ?? "" })),
    );
  },
};

export type PdfJobs = typeof jobs;
serveJobs(jobs);
