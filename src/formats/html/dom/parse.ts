import { decodeHTML, decodeHTMLAttribute } from "entities/decode";
import { Nesting } from "./nesting.js";
import { attachShadowRoots, isShadowRoot } from "./shadow.js";
import { applyStyles } from "./stylesheets.js";
import { QuickTokenizer } from "./tokenizer.js";
import { Attributes, append, type Element, rawText, tagSet } from "./tree.js";

export interface Document {
  readonly root: Element;
  /** The elements that describe the page, wherever they stood. */
  readonly head: Element[];
}

const DESCRIPTIVE = tagSet("title base meta link script style");
const READ_ATTRIBUTES = tagSet(`class id role itemprop itemtype href src data-src alt title width style hidden
  aria-hidden aria-label open start reversed value type checked colspan rowspan lang data-lang data-language name
  property content encoding alttext media data-testid shadowrootmode slot linethickness close data-latex data height rel
  datetime`);
/** Maps a name to the one copy of it in the code, which compares by identity and so at once. */
const ATTRIBUTE_NAMES = new Map([...READ_ATTRIBUTES].map((name) => [name, name]));
const NO_ATTRIBUTES = new Attributes();

export function decode(raw: string): string {
  return raw.includes("&") ? decodeHTML(raw) : raw;
}

export function collapse(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

export function plainText(element: Element): string {
  return collapse(decode(rawText(element)));
}

export function parse(html: string): Document {
  const nesting = new Nesting();
  const head: Element[] = [];
  let tag = "";
  let offset = 0;
  let hasShadows = false;
  let attributes = NO_ATTRIBUTES;
  let key: string | undefined;
  let value = "";

  function open(selfClosing: boolean): void {
    if (tag === "html" || tag === "head") return;
    if (tag === "body") {
      // An unclosed <noscript> in the head must not take the page with it.
      nesting.close("noscript");
      return;
    }
    const element = nesting.open(tag, attributes, offset, selfClosing);
    hasShadows ||= isShadowRoot(element);
    if (DESCRIPTIVE.has(tag) && !nesting.foreign) head.push(element);
  }

  const ignore = (): void => {};
  // References are decoded later, and only in what is shown, which lets the tokenizer skip ahead.
  const tokenizer = new QuickTokenizer(
    { decodeEntities: false, recognizeSelfClosing: true },
    {
      onopentagname(start, end) {
        tag = html.slice(start, end).toLowerCase();
        offset = start;
        attributes = NO_ATTRIBUTES;
      },
      onattribname(start, end) {
        key = ATTRIBUTE_NAMES.get(html.slice(start, end).toLowerCase());
        value = "";
      },
      onattribdata(start, end) {
        if (key) value += html.slice(start, end);
      },
      onattribend() {
        if (!key || attributes.has(key)) return;
        const decoded = value.includes("&") ? decodeHTMLAttribute(value) : value;
        if (attributes === NO_ATTRIBUTES) attributes = new Attributes([key, decoded]);
        else attributes.add(key, decoded);
      },
      onopentagend: () => open(false),
      onselfclosingtag: () => open(true),
      onclosetag(start, end) {
        const name = html.slice(start, end).toLowerCase();
        if (name === "br") nesting.open(name, NO_ATTRIBUTES, start);
        else nesting.close(name);
      },
      ontext(start, end) {
        if (start >= 0) append(nesting.current, { name: "#text", raw: html.slice(start, end), offset: start });
      },
      isInForeignContext: () => nesting.foreign,
      onattribentity: ignore,
      ontextentity: ignore,
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  );
  // Browsers end a stray CDATA section at the first ">". The tokenizer would let it swallow the page.
  tokenizer.write(html.replaceAll("<![CDATA[", "<!?CDATA["));
  tokenizer.end();
  if (hasShadows) attachShadowRoots(nesting.root);
  applyStyles(
    nesting.root,
    head.filter(({ name }) => name === "style"),
  );
  return { root: nesting.root, head };
}
