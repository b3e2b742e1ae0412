// The documents behind `safety.parser.html`. They stay on this thread, and a script holds numbers for their nodes.
import { selectAll } from "css-select";
import { type AnyNode, type Document, type Element, hasChildren, isTag, isText, Text } from "domhandler";
import { append, appendChild, findOne, removeElement } from "domutils";
import { parse, serialize, serializeOuter } from "parse5";
import { adapter } from "parse5-htmlparser2-tree-adapter";
import { messageOf } from "../../../errors.js";
import { BLOCK_LEVEL } from "../../../formats/html/dom/tree.js";
import type { HtmlDocuments } from "../guest/bridge.js";

const TREE = { treeAdapter: adapter, scriptingEnabled: false };
const SPACE = /[ \t\n\f\r\u00a0]+/g;

interface Held {
  node: Document | Element;
  /** What its document's links are relative to. */
  base: string | undefined;
}

export function htmlDocuments(): HtmlDocuments {
  const held: Held[] = [];
  const ids = new Map<AnyNode, number>();
  const hold = (node: Held["node"], base: Held["base"]): number => {
    const id = ids.get(node) ?? held.push({ node, base }) - 1;
    ids.set(node, id);
    return id;
  };
  const find = (id: number): Held => {
    const found = held[Number(id)];
    if (!found) throw new TypeError("This is not an element.");
    return found;
  };

  return {
    parseHtml(html, url) {
      const document = parse(html, TREE);
      const base = findOne(({ name, attribs }) => name === "base" && "href" in attribs, document.children);
      return hold(document, resolve(base?.attribs.href, url ?? undefined) || (url ?? undefined));
    },

    select(id, css) {
      const { node, base } = find(id);
      return matchesIn(node, css).map((match) => hold(match, base));
    },

    attribute(id, name) {
      const { node, base } = find(id);
      const key = name.replace(/^abs:/i, "").toLowerCase();
      const value = isTag(node)
        ? Object.entries(node.attribs).find(([own]) => own.toLowerCase() === key)?.[1]
        : undefined;
      if (value === undefined) return null;
      return /^abs:/i.test(name) ? resolve(value, base) : value;
    },

    describe(id, aspect) {
      const { node } = find(id);
      if (aspect === "text") return textOf(node);
      if (aspect === "tagName") return isTag(node) ? node.name : "#root";
      return aspect === "outerHtml" && isTag(node) ? serializeOuter(node, TREE) : serialize(node, TREE);
    },

    change(id, how, text) {
      const { node } = find(id);
      if (how === "remove") removeElement(node);
      else if (how === "append") appendChild(node, new Text(text));
      else if (node.parent) append(node, new Text(text));
    },
  };
}

function matchesIn(node: Held["node"], css: string): Element[] {
  try {
    // Given a list, the search takes in the element itself, as jsoup's does.
    return selectAll<AnyNode, Element>(css, isTag(node) ? [node] : node, { relativeSelector: false });
  } catch (error) {
    if (error instanceof RangeError) throw error;
    throw new SyntaxError(`"${css}" is not a CSS selector that can be used (${messageOf(error).trim()}).`);
  }
}

function resolve(address: string | undefined, base: string | undefined): string {
  if (address === undefined) return "";
  const from = base && URL.canParse(base) ? base : undefined;
  return URL.canParse(address, from) ? new URL(address, from).href : "";
}

/** As jsoup gives it: on one line, with a space between blocks, and with preformatted text as it is. */
function textOf(root: AnyNode): string {
  const pieces: string[] = [];
  const add = (text: string): void => {
    const piece = /\s$/.test(pieces.at(-1)?.slice(-1) ?? " ") ? text.replace(/^ /, "") : text;
    if (piece) pieces.push(piece);
  };
  const visit = (node: AnyNode, isPreformatted: boolean): void => {
    const name = isTag(node) ? node.name : "";
    if (isText(node) && isPreformatted) pieces.push(node.data);
    else if (isText(node)) add(node.data.replace(SPACE, " "));
    if (!hasChildren(node) || name === "script" || name === "style") return;
    const gap = BLOCK_LEVEL.has(name) || name === "br" || name === "option" ? " " : "";
    add(gap);
    for (const child of node.children) visit(child, isPreformatted || name === "pre" || name === "textarea");
    add(gap);
  };
  visit(root, false);
  return pieces.join("").trim();
}
