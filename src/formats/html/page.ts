import { baseOf } from "./addresses.js";
import { type Block, lengthOf } from "./blocks/block.js";
import { readBlocks } from "./blocks/reader.js";
import { parse } from "./dom/parse.js";
import { closest } from "./dom/tree.js";
import { readMetadata } from "./metadata.js";
import type { Model } from "./model/model.js";
import { loadModel } from "./model/storage.js";
import weights from "./model/weights.json" with { type: "json" };
import { mainContent } from "./select/content.js";

export const NEEDS_JAVASCRIPT = "This page has no text to show. It probably needs JavaScript, which was not run.";

/** Fewer characters than this are next to nothing. */
const NEXT_TO_NOTHING = 50;
/** Hidden text stands in for next to nothing only if there is this much of it: a page, not a stray remark. */
const HIDDEN_PAGE = 200;
/** The most that a page says when it only asks for JavaScript. */
const LONGEST_NOTICE = 300;

export interface Page {
  readonly title: string;
  readonly base: string | undefined;
  /** Empty if the page has nothing to show. */
  readonly blocks: readonly Block[];
}

let trained: Model | undefined;

function trainedModel(): Model {
  trained ??= loadModel(weights);
  return trained;
}

function isScriptNotice({ element, text }: Block): boolean {
  return text === "" || /^loading\W*$/i.test(text) || closest(element, ({ name }) => name === "noscript") !== undefined;
}

export function readPage(html: string, { url, full }: { url?: string; full?: boolean }, model?: Model): Page {
  const { root, head } = parse(html);
  const metadata = readMetadata(head);
  const choose = (blocks: Block[]): Block[] => (full ? blocks : mainContent(blocks, metadata, model ?? trainedModel()));

  function content(): Block[] {
    const visible = readBlocks(root);
    const isShell = lengthOf(visible) > 0 && lengthOf(visible) < LONGEST_NOTICE && visible.every(isScriptNotice);
    const shown = isShell ? [] : visible;
    const chosen = choose(shown);
    if (lengthOf(chosen) >= NEXT_TO_NOTHING) return chosen;

    // Some pages hide everything until a script has run.
    const all = readBlocks(root, { withHidden: true });
    const hidden = lengthOf(all) - lengthOf(visible);
    if (hidden < (lengthOf(shown) === 0 ? 1 : HIDDEN_PAGE)) return shown;
    const revealed = choose(all);
    if (lengthOf(revealed) >= HIDDEN_PAGE) return revealed;
    return lengthOf(shown) === 0 ? all : shown;
  }

  return { title: metadata.title, base: baseOf(head, url), blocks: content() };
}
