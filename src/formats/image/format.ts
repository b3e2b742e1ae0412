import type { Format } from "../content.js";
import { describeShown, selectPages } from "../pages.js";
import { Portion } from "../portion.js";
import type { Fitted, Size } from "./fit.js";

export const image: Format = {
  async read(bytes, { pages, maxChars, signal }) {
    const { fitImage } = await import("./fit.js");
    const first = await fitImage(bytes, 1, signal);
    const total = first.original.pages;
    if (total === 1) return { type: "parts", summary: describe(first), parts: [first.picture], complete: true };

    const noun = first.original.type === "tiff" ? "page" : "frame";
    const wanted = selectPages(pages ?? "1", total);
    const portion = new Portion(maxChars);
    for (const page of wanted) {
      const { picture } = page === 1 ? first : await fitImage(bytes, page, signal);
      if (!portion.add(page, [picture])) break;
    }
    portion.notePagesLeft(wanted);
    if (pages === undefined) portion.note(`For another ${noun}, give pages, such as pages="2".`);
    const summary = `${describe(first)}, ${describeShown(noun, portion.shown, total)}`;
    return { type: "parts", summary, parts: portion.parts, complete: portion.isWhole(total) };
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
