import type { Format } from "../content.js";
import { describeShown, formatRanges, selectPages } from "../pages.js";
import { Reply } from "../reply.js";
import type { Fitted, Size } from "./fit.js";

export const image: Format = {
  async read(bytes, { pages, maxChars, signal }) {
    const { fitImage } = await import("./fit.js");
    const first = await fitImage(bytes, 1, signal);
    const total = first.original.pages;
    if (total === 1) return { type: "parts", summary: describe(first), parts: [first.picture], complete: true };

    const noun = first.original.type === "tiff" ? "page" : "frame";
    const wanted = selectPages(pages ?? "1", total);
    const reply = new Reply(maxChars);
    for (const page of wanted) {
      const { picture } = page === 1 ? first : await fitImage(bytes, page, signal);
      if (!reply.add(page, [picture])) break;
    }
    const left = wanted.slice(reply.shown.length);
    if (left.length > 0) reply.note(`The rest does not fit in one reply. Continue with pages="${formatRanges(left)}".`);
    else if (pages === undefined) reply.note(`For another ${noun}, give pages, such as pages="2".`);
    const summary = `${describe(first)}, ${describeShown(noun, reply.shown, total)}`;
    return { type: "parts", summary, parts: reply.parts, complete: reply.isWhole(total) };
  },

  text: async () => [],
};

function describe({ original, size, picture }: Fitted): string {
  const dimensions = ({ width, height }: Size): string => `${width}×${height}`;
  return [
    `${original.type.toUpperCase()} image`,
    dimensions(original),
    original.turned && "turned upright",
    dimensions(size) !== dimensions(original) && `scaled to ${dimensions(size)}`,
    picture.mimeType !== `image/${original.type}` && "shown as PNG",
  ]
    .filter(Boolean)
    .join(", ");
}
