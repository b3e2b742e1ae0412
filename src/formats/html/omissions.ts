import { withoutHalfPair } from "../../text/characters.js";
import { type Block, lengthOf } from "./blocks/block.js";
import { collapse } from "./dom/parse.js";
import { outsideMenus } from "./select/clutter.js";

/** What is left out is worth a notice from this share of the text, or from this many characters. */
const REAL = { share: 0.1, least: 100, always: 1500 };
const LITTLE = 400;
const MOSTLY_MENUS = "This page is mostly menus, which were left out. To get them, give full=true.";
const HEADINGS_NAMED = 3;
const LONGEST_NAME = 40;

function nameOf({ text }: Block): string {
  const name = collapse(text);
  return `"${name.length > LONGEST_NAME ? `${withoutHalfPair(name.slice(0, LONGEST_NAME))}…` : name}"`;
}

/** Says how much of the page is not in its main content, menus aside, and names its longest sections. */
export function omissionNotice(visible: readonly Block[], kept: readonly Block[]): string | undefined {
  const offsets = new Set(kept.filter(({ text }) => text !== "").map(({ offset }) => offset));
  const dropped = visible.filter(({ offset, text }) => text !== "" && !offsets.has(offset));
  const left = outsideMenus(dropped);
  const length = lengthOf(left);
  const share = length / (length + lengthOf(kept));
  if (length < REAL.least || (share < REAL.share && length < REAL.always)) {
    // The point of a page that says so little may be its menu.
    return lengthOf(kept) < LITTLE && lengthOf(dropped) > 2 * LITTLE ? MOSTLY_MENUS : undefined;
  }

  const sections: { heading: Block; length: number }[] = [];
  for (const block of left) {
    const section = sections.at(-1);
    if (block.kind === "heading") sections.push({ heading: block, length: 0 });
    else if (section) section.length += block.text.length;
  }
  const longest = sections.filter((section) => section.length > 0).sort((a, b) => b.length - a.length);
  const names = [...new Set(longest.map(({ heading }) => nameOf(heading)))].slice(0, HEADINGS_NAMED);
  const examples = names.length > 0 ? `, such as ${names.join(", ")}` : "";
  const amount = `${length} characters (${Math.max(1, Math.round(100 * share))}%)`;
  return `Besides menus, ${amount} of the page's text were left out${examples}. To get everything, give full=true.`;
}
