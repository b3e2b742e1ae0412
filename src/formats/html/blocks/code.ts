import { Look } from "../dom/looks.js";
import { decode } from "../dom/parse.js";
import {
  attribute,
  BLOCK_LEVEL,
  childElements,
  type Element,
  find,
  isText,
  type Node,
  neighbourOf,
  rawText,
} from "../dom/tree.js";
import { isHidden, isNeverText } from "../dom/visibility.js";
import { raised } from "./shifted.js";

const GUTTER_CLASS = /gutter|line-?n(?:o|um)|blob-num|ln-num|crayon-nums|(?:^|\s)(?:ln|lnt|lnr|gl)(?:\s|$)/i;
const LINE_CLASS = /(?:^|\s)(?:line|code-line|token-line|cm-line)(?:\s|$)/;
const LANGUAGE_CLASS = /(?:^|\s)(?:lang(?:uage)?-|highlight-(?:source-|text-)?|brush:\s*|sourceCode )([\w+#.-]+)/;
const NO_LANGUAGE = /^(?:none|default|nohighlight|undefined|null|plain|wrap|wrapper|container|block)$/;
const CODE_CLASS =
  /(?:^|[\s_-])(?:code|code-?block|source-?code|programlisting|fragment|highlight|cm-content)(?:\s|$)/i;
const LABEL_CLASS = /(?:^|[\s_-])(?:header|toolbar|lang-?(?:uage)?-?(?:label|name|tag))(?:\s|$)/i;
const INDENTED_LINE = /\S\n+(?: {2,}|\t)\S[^\n]*\n+\S/;
/** How far above a code block highlighters name its language. */
const LANGUAGE_REACH = 4;

function isGutter(element: Element): boolean {
  return GUTTER_CLASS.test(attribute(element, "class")) && /^[\d\s.:|]*$/.test(decode(rawText(element)));
}

/** The first cell of a highlighter's table, which holds the line numbers. */
function isGutterCell(cell: Element): boolean {
  const row = cell.parent;
  if (cell.name !== "td" || !row || row.children.find((child) => !isText(child)) !== cell) return false;
  const [, code, extra] = childElements(row);
  if (!code || extra) return false;
  if (isGutter(cell) && /code|line|content/i.test(attribute(code, "class"))) return true;
  const holdsCode = (element: Element): boolean => find(element, ({ name }) => name === "pre") !== undefined;
  return holdsCode(code) && (isGutter(cell) || (holdsCode(cell) && /^[\d\s]+$/.test(rawText(cell))));
}

export function isCodeBlock(element: Element): boolean {
  if (element.name === "pre" || element.name === "xmp" || element.name === "listing") return true;
  if (element.name === "table") {
    const cell = find(element, ({ name }) => name === "td" || name === "th");
    return cell !== undefined && isGutterCell(cell);
  }
  if (element.name !== "code" && element.name !== "div") return false;
  const classes = attribute(element, "class");
  const keepsLines = (element.looks & Look.keepsLines) !== 0;
  if (element.name === "code") {
    const text = rawText(element).trim();
    return text.includes("\n") && (keepsLines || LANGUAGE_CLASS.test(classes) || standsAlone(element));
  }
  if (keepsLines && element.looks & Look.monospace) return !find(element, ({ name }) => name === "pre");
  if (!CODE_CLASS.test(classes)) return false;
  if (isMadeOfLines(element)) return true;
  // The style sheet that preformats it is not at hand, but its name and its indentation tell.
  return (
    !find(element, ({ name }) => BLOCK_LEVEL.has(name) || name === "code") &&
    (keepsLines || INDENTED_LINE.test(rawText(element)))
  );
}

/** Whether nothing shares a line with the code. */
function standsAlone(code: Element): boolean {
  const { parent } = code;
  if (!parent || !/^(?:div|figure|section|article|main|body)$/.test(parent.name)) return false;
  const at = parent.children.indexOf(code);
  return [-1, 1].every((step) => {
    const next = neighbourOf(parent.children, at, step);
    return !next || BLOCK_LEVEL.has(next.name);
  });
}

function isMadeOfLines(element: Element): boolean {
  const first = element.name === "div" ? element.children.find((child) => !isText(child)) : undefined;
  return first?.name === "div" && LINE_CLASS.test(attribute(first, "class"));
}

/** The code exactly as shown, without line numbers or buttons. */
export function codeOf(block: Element): string {
  const pieces: string[] = [];
  let lineIsOpen = false;
  /** A line element ended its line, so a newline that follows it adds nothing. */
  let lineWasEnded = false;

  function add(text: string): void {
    const piece = lineWasEnded && text.startsWith("\n") ? text.slice(1) : text;
    lineWasEnded = false;
    if (piece === "") return;
    pieces.push(piece);
    lineIsOpen = !piece.endsWith("\n");
  }

  function read(element: Element, preformatted: boolean): void {
    for (const [index, child] of element.children.entries()) {
      if (isText(child)) {
        const text = (element.name === "xmp" ? child.raw : decode(child.raw)).replace(/\r\n?/g, "\n");
        if (index === 0 && element.name === "pre") add(text.replace(/^\n/, ""));
        else if (preformatted || text.trim() !== "" || !text.includes("\n")) add(text);
      } else if (child.name === "br") add("\n");
      else if (child.name === "sup") add(raised(decode(rawText(child))));
      else if (!isNeverText(child) && !isHidden(child) && !isFurniture(child)) readElement(child, preformatted);
    }
  }

  function readElement(element: Element, preformatted: boolean): void {
    const { name } = element;
    const isLine = (BLOCK_LEVEL.has(name) && name !== "td") || LINE_CLASS.test(attribute(element, "class"));
    if (isLine && lineIsOpen && BLOCK_LEVEL.has(name)) add("\n");
    const before = pieces.length;
    if (isLine) lineWasEnded = false;
    read(element, name !== "table" && name !== "tr" && (preformatted || name === "pre" || name === "code"));
    const isBlankLine = pieces.length === before && !isEmptyWidget(element);
    if (isLine && (lineIsOpen || isBlankLine)) {
      add("\n");
      lineWasEnded = true;
    }
  }

  read(block, block.name !== "table" && !isMadeOfLines(block));
  return pieces.join("").replace(/\n$/, "").replaceAll("\u00a0", " ");
}

/** An empty `<div>` with attributes is a place for a toolbar, unless they say that it is a line. */
function isEmptyWidget(element: Element): boolean {
  return element.name === "div" && element.attributes.size > 0 && !LINE_CLASS.test(attribute(element, "class"));
}

/** A number at the start of a line, followed only by the box that holds the line's code. */
function isLineNumber(element: Element): boolean {
  const line = element.parent;
  if (line?.name !== "div" || line.children.length > 3) return false;
  const [number, code, extra] = line.children.filter(({ name }) => name !== "style");
  return number === element && code?.name === "div" && !extra && /^\d+$/.test(rawText(element));
}

/** A box beside the code that names its language, or a note that only shows under the pointer. */
function isCaption(element: Element): boolean {
  const { name, parent } = element;
  if (!parent || name === "code" || /line/i.test(attribute(element, "class"))) return false;
  if (name === "div" && isMadeOfLines(parent)) return true;
  if (parent.name !== "pre" || (name !== "div" && !LABEL_CLASS.test(attribute(element, "class")))) return false;
  const holdsCode = (node: Node): boolean => !isText(node) && (node.name === "code" || node.children.some(holdsCode));
  return !holdsCode(element) && !rawText(element).trim().includes("\n") && parent.children.slice(0, 4).some(holdsCode);
}

function isFurniture(element: Element): boolean {
  return (
    element.name === "button" ||
    isCaption(element) ||
    isGutter(element) ||
    isGutterCell(element) ||
    isLineNumber(element)
  );
}

export function languageOf(block: Element): string {
  const candidates = [find(block, (inner) => inner.name === "code" && namedLanguage(inner) !== "")];
  for (
    let element: Element | undefined = block;
    element && candidates.length <= LANGUAGE_REACH;
    element = element.parent
  ) {
    if (element.parent) candidates.push(element);
  }
  for (const candidate of candidates) {
    const language = candidate && namedLanguage(candidate);
    if (language) return language;
  }
  return "";
}

function namedLanguage(element: Element): string {
  const classes = attribute(element, "class");
  const name =
    attribute(element, "data-language") ||
    attribute(element, "data-lang") ||
    LANGUAGE_CLASS.exec(classes)?.[1] ||
    /^(?:hljs|syntaxhighlighter|highlight) ([a-z+#]+)$/.exec(classes)?.[1] ||
    (element.name === "pre" ? attribute(element, "lang") : "");
  const language = name.toLowerCase();
  return /^[\w+#.-]+$/.test(language) && !NO_LANGUAGE.test(language) ? language : "";
}
