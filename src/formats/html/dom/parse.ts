import { decodeHTML } from "entities/decode";
import { Nesting, RAW_TEXT } from "./nesting.js";
import { attachShadowRoots, isShadowRoot } from "./shadow.js";
import { applyStyles } from "./stylesheets.js";
import { tokenize } from "./tokenizer.js";
import { append, type Element, NO_ATTRIBUTES, rawText, tagSet } from "./tree.js";

export interface Document {
  readonly root: Element;
  /** The elements that describe the page, wherever they stood. */
  readonly head: Element[];
}

const DESCRIPTIVE = tagSet("title base meta link script style");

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
  let hasShadows = false;
  tokenize(html, {
    open(name, attributes, offset, selfClosing) {
      // An unclosed <noscript> in the head must not take the page with it.
      if (name === "body") nesting.close("noscript");
      if (name === "html" || name === "head" || name === "body") return false;
      const element = nesting.open(name, attributes, offset, selfClosing);
      hasShadows ||= isShadowRoot(element);
      if (DESCRIPTIVE.has(name) && !nesting.foreign) head.push(element);
      return RAW_TEXT.has(name) && !selfClosing && !nesting.foreign;
    },
    close(name, offset) {
      // Browsers read `</br>` as a break, and a `</p>` without a start as an empty paragraph.
      if (name === "br" || (name === "p" && !nesting.isOpen(name))) nesting.open(name, NO_ATTRIBUTES, offset);
      nesting.close(name);
    },
    text: (raw, offset) => append(nesting.current, { name: "#text", raw, offset }),
  });
  if (hasShadows) attachShadowRoots(nesting.root);
  applyStyles(
    nesting.root,
    head.filter(({ name }) => name === "style"),
  );
  return { root: nesting.root, head };
}
