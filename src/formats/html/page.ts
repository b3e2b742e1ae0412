import { baseOf } from "./addresses.js";
import { type Block, lengthOf } from "./blocks/block.js";
import { readBlocks } from "./blocks/reader.js";
import { parse } from "./dom/parse.js";
import { offsetAfter, positionOf, targetOf } from "./fragment.js";
import { readMetadata } from "./metadata.js";
import type { Model } from "./model/model.js";
import { loadModel } from "./model/storage.js";
import weights from "./model/weights.json" with { type: "json" };
import { omissionNotice } from "./omissions.js";
import { outsideMenus } from "./select/clutter.js";
import { mainContent } from "./select/content.js";
import { declaredBlocks, isOnlyNotice, NEXT_TO_NOTHING, needsScripts } from "./shell.js";

export const NEEDS_JAVASCRIPT = "This page has no text to show. It probably needs JavaScript, which was not run.";
const LITTLE_TEXT = "This page has little text of its own. It probably needs JavaScript, which was not run.";
const DECLARED = "This page needs JavaScript, which was not run. This is the text that it declares in JSON-LD.";
const WHOLE_PAGE = "The fragment points outside the main content, so this is the whole page, as with full=true.";

/** Hidden text stands in for next to nothing only if there is this much of it: a page, not a stray remark. */
const HIDDEN_PAGE = 200;

export interface PageOptions {
  /** The page's address, which makes its links absolute. */
  url?: string | undefined;
  /** Keep the whole visible page, not only its main content. */
  full?: boolean | undefined;
  /** The id of a place in the page, without its `#`. The result's `start` says where it is. */
  fragment?: string | undefined;
}

/** What a reader should know about a page's text. */
export interface Guidance {
  /** Sentences that say what was left out, or that the page needs scripts. */
  notices: string[];
  /** The character at which the `fragment` starts, if the page has it. */
  start?: number;
}

interface Content {
  /** Empty if the page has nothing to show. */
  readonly blocks: readonly Block[];
  readonly notice?: string | undefined;
}

export interface Page extends Content {
  readonly title: string;
  readonly base: string | undefined;
  /** The position of the block at which the fragment starts, or -1. */
  readonly position: number;
}

let trained: Model | undefined;

function trainedModel(): Model {
  trained ??= loadModel(weights);
  return trained;
}

export function readPage(html: string, { url, full, fragment }: PageOptions, model?: Model): Page {
  const document = parse(html);
  const { root, head } = document;
  const metadata = readMetadata(head, url);
  const visible = readBlocks(root);

  function choose(all: readonly Block[]): Content {
    if (full) return { blocks: all };
    const blocks = mainContent(all, metadata, model ?? trainedModel());
    return { blocks, notice: omissionNotice(all, blocks) };
  }

  function shownContent(): Content {
    const shown = isOnlyNotice(visible) ? [] : visible;
    const chosen = choose(shown);
    if (lengthOf(chosen.blocks) >= NEXT_TO_NOTHING) return chosen;

    // Some pages hide everything until a script has run.
    const all = readBlocks(root, { withHidden: true });
    const hidden = lengthOf(all) - lengthOf(visible);
    if (hidden < (lengthOf(shown) === 0 ? 1 : HIDDEN_PAGE)) return { blocks: shown };
    const revealed = choose(all);
    if (lengthOf(revealed.blocks) >= HIDDEN_PAGE) return revealed;
    return { blocks: lengthOf(shown) === 0 ? all : shown };
  }

  function content(): Content {
    const shown = shownContent();
    const isEmpty = lengthOf(shown.blocks) === 0;
    const wasHidden = lengthOf(shown.blocks) > lengthOf(visible) + HIDDEN_PAGE;
    if (wasHidden || !(isEmpty || needsScripts(document, visible))) return shown;
    const declared = declaredBlocks(head);
    if (lengthOf(declared) > lengthOf(outsideMenus(shown.blocks)))
      return { blocks: full ? [...shown.blocks, ...declared] : declared, notice: DECLARED };
    return isEmpty ? shown : { blocks: shown.blocks, notice: LITTLE_TEXT };
  }

  const page = { title: metadata.title, base: baseOf(head, url), ...content() };
  const target = fragment ? targetOf(root, fragment) : undefined;
  const position = target ? positionOf(target, page.blocks, visible) : -1;
  const elsewhere = target && position < 0 ? positionOf(target, visible, visible) : -1;
  return elsewhere < 0 ? { ...page, position } : { ...page, blocks: visible, notice: WHOLE_PAGE, position: elsewhere };
}

/** A page's text, in the form that `write` gives to blocks. */
export function writePage(
  { blocks, notice, position }: Page,
  write: (blocks: readonly Block[]) => string,
): Guidance & { text: string } {
  const text = write(blocks);
  if (text === "") return { text: NEEDS_JAVASCRIPT, notices: [] };
  const start = position >= 0 && { start: offsetAfter(write(blocks.slice(0, position)), text) };
  return { text, notices: notice ? [notice] : [], ...start };
}
