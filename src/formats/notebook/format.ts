import { hasCode, PinfoldError } from "../../errors.js";
import { count } from "../../text/quantities.js";
import type { Format, Part } from "../content.js";
import { describeShown } from "../pages.js";
import { MAX_PICTURES, Portion } from "../portion.js";
import { isSmall, runOnWorker } from "./pool.js";
import { type Piece, type ShownCell, showNotebook } from "./show.js";

/** A long output keeps its start and its end, so that one training log does not crowd out the cells. */
const MAX_OUTPUT_CHARS = 20_000;

function load(bytes: Uint8Array, signal: AbortSignal | undefined): ReturnType<typeof showNotebook> {
  return isSmall(bytes) ? showNotebook(bytes) : runOnWorker("showNotebook", [bytes], signal);
}

export const notebook: Format = {
  async read(bytes, { offset = 1, limit = Number.POSITIVE_INFINITY, maxChars, signal }) {
    const loaded = await load(bytes, signal);
    if (!loaded) return undefined;
    const total = loaded.cells.length;
    const title = loaded.language ? `Notebook (${loaded.language})` : "Notebook";
    if (total === 0) return { type: "parts", summary: title, parts: ["The notebook has no cells."], complete: true };
    if (offset > total) {
      throw new PinfoldError(
        "invalid",
        `The notebook has ${count(total, "cell")}, so offset ${offset} is past its end. Here offset and limit count cells.`,
      );
    }

    const first = Math.max(offset, 1);
    const cells = loaded.cells.slice(first - 1, first - 1 + Math.max(limit, 1));
    const outputChars = cells.length === 1 ? maxChars : MAX_OUTPUT_CHARS;
    const portion = new Portion(maxChars);
    let abridged = false;
    for (const [i, cell] of cells.entries()) {
      const abridge = (text: string): string => {
        abridged ||= text.length > outputChars;
        return keepEnds(text, outputChars, first + i, cells.length === 1);
      };
      if (!portion.add(first + i, await partsOf(cell, abridge, signal))) break;
    }
    const next = first + portion.shown.length;
    if (next <= total) portion.note(`${count(total - next + 1, "more cell")}. Continue with offset=${next}.`);
    const summary = `${title}, ${describeShown("cell", portion.shown, total)}`;
    return { type: "parts", summary, parts: portion.parts, complete: portion.isWhole(total) && !abridged };
  },

  async text(bytes, { signal }) {
    return (await load(bytes, signal))?.cells.map(({ source, outputs }, i) => {
      const texts = outputs.flatMap(({ pieces }) => pieces.filter((piece) => typeof piece === "string"));
      return { cell: i + 1, text: [source, ...texts].join("\n\n") };
    });
  },
};

async function partsOf(
  cell: ShownCell,
  abridge: (text: string) => string,
  signal: AbortSignal | undefined,
): Promise<Part[]> {
  const parts: Part[] = [`--- ${cell.heading} ---\n${cell.source.replaceAll("\r\n", "\n")}`];
  let pictures = 0;
  for (const { heading, pieces } of cell.outputs) {
    const text = pieces.filter((piece) => typeof piece === "string").join("\n");
    parts.push(`--- ${heading} ---\n${abridge(text)}`.trimEnd());
    for (const piece of pieces) {
      if (typeof piece === "string") continue;
      parts.push(
        ++pictures > MAX_PICTURES ? "[A picture that does not fit in one reply]" : await pictureOf(piece, signal),
      );
    }
  }
  return parts;
}

async function pictureOf({ image }: Exclude<Piece, string>, signal: AbortSignal | undefined): Promise<Part> {
  const { fitImage } = await import("../image/fit.js");
  try {
    return (await fitImage(Buffer.from(image, "base64"), 1, signal)).picture;
  } catch (error) {
    if (!hasCode(error, "damaged", "too_large", "unsupported")) throw error;
    return `[A picture cannot be shown. ${error.message}]`;
  }
}

function keepEnds(text: string, maxChars: number, cell: number, alone: boolean): string {
  if (text.length <= maxChars) return text;
  const kept = Math.floor(maxChars * 0.4);
  const advice = alone ? "Search finds them" : `For more, read this cell alone: offset=${cell}, limit=1`;
  const notice = `[${text.length - 2 * kept} characters of this output are left out. ${advice}.]`;
  return `${text.slice(0, kept)}\n${notice}\n${text.slice(-kept)}`.toWellFormed();
}
