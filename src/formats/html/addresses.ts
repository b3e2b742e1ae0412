import { collapse } from "./dom/parse.js";
import { attribute, type Element } from "./dom/tree.js";

const SAFE_SCHEME = /^(?:https?|ftps?|mailto|tel|file):$/;
/** Every relative link repeats the base, so a huge one would make a small page huge. */
const LONGEST_BASE = 500;

function resolve(reference: string, base?: string): URL | undefined {
  try {
    return new URL(reference, base);
  } catch {
    return undefined;
  }
}

/** The address that the page's relative links start from. */
export function baseOf(head: readonly Element[], url: string | undefined): string | undefined {
  const own = resolve(url ?? "")?.href;
  const base = head.find((element) => element.name === "base" && element.attributes.has("href"));
  const declared = base && resolve(attribute(base, "href"), own);
  return declared && SAFE_SCHEME.test(declared.protocol) && declared.href.length <= LONGEST_BASE ? declared.href : own;
}

/** Where a link, picture or frame points: absolute if there is a base, and nowhere if it is a script or inline data. */
export function addressOf(element: Element, base: string | undefined): string | undefined {
  const written =
    element.name === "a"
      ? attribute(element, "href")
      : attribute(element, "data-src") || attribute(element, "src") || attribute(element, "data");
  const reference = written.trim();
  if (reference === "" || reference === "#") return undefined;
  const url = resolve(reference, base);
  if (url) return SAFE_SCHEME.test(url.protocol) ? url.href : undefined;
  return base === undefined && !/^[^/?#]*:/.test(reference) ? reference : undefined;
}

/** What to call a frame in a link to it. */
export function embedName(frame: Element): string {
  const name = collapse(attribute(frame, "title") || attribute(frame, "aria-label"));
  return name ? `Frame: ${name}` : "Frame";
}
