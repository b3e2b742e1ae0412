import { Look } from "./looks.js";
import { attribute, BLOCK_LEVEL, type Element, isText, tagSet } from "./tree.js";

const NEVER_TEXT =
  tagSet(`script style title template svg select datalist textarea iframe noembed noframes object video audio
  canvas map rp annotation annotation-xml`);

const HIDING_STYLE =
  /(?:^|[;\s])(?:display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)|(?:left|top|text-indent)\s*:\s*-\d{4})/i;
/** These hide an element's own text. Around other elements they are a layout trick, or the start of a fade. */
const FADING_STYLE = /(?:^|[;\s])(?:font-size|opacity)\s*:\s*0[a-z%]*\s*(?:[;!]|$)/i;
const HIDING_CLASS = /(?:^|\s)(?:hidden|d-none|is-hidden)(?:\s|$)/;
/** Utility classes that show the element again on a wide screen. */
const SHOWING_CLASS =
  /(?:^|\s)(?:(?:sm|md|lg|\d?xl):!?|d-(?:sm|md|lg|xx?l)-)(?:block|flex|grid|inline|table|contents|list-item|not-sr)/;
/** A closed tab or accordion is a click away, like a closed `<details>`, and holds the answers to a page's questions. */
const PANEL_ROLE = /^(?:tabpanel|region)$/;
const PANEL_CLASS = /accordion|collaps|tab[-_]*(?:pane|content)|faq/i;
/** React streams finished parts of a page into hidden elements, and moves them into place. */
const STREAMED_ID = /^S:[\da-f]+$/;

/** Whether what the element holds is code, a control or a fallback, and so no part of the page's text. */
export function isNeverText(element: Element): boolean {
  return NEVER_TEXT.has(element.name);
}

/** Whether a sighted reader or a screen reader does not get the element. */
export function isHidden(element: Element): boolean {
  if (element.name === "dialog" && !element.attributes.has("open")) return true;
  if (element.attributes.size === 0) return false;
  return (isMarkedHidden(element) || isUnspoken(element) || isClipped(element)) && !isPanel(element);
}

/** Whether only a screen reader gets the element. */
export function isClipped(element: Element): boolean {
  if ((element.looks & Look.clipped) === 0) return false;
  return !SHOWING_CLASS.test(attribute(element, "class")) && !isMarkedHidden(element);
}

/** Whether a screen reader passes over the element. An open dialog marks the whole page behind it so. */
export function isUnspoken(element: Element): boolean {
  return attribute(element, "aria-hidden") === "true" && element.name !== "main" && !isMarkedHidden(element);
}

function isPanel(element: Element): boolean {
  if (!BLOCK_LEVEL.has(element.name)) return false;
  return PANEL_ROLE.test(attribute(element, "role")) || PANEL_CLASS.test(attribute(element, "class"));
}

function isMarkedHidden(element: Element): boolean {
  if (element.attributes.has("hidden")) {
    return attribute(element, "hidden") !== "until-found" && !STREAMED_ID.test(attribute(element, "id"));
  }
  const style = attribute(element, "style");
  if (style !== "" && isHiddenByStyle(element, style)) return true;
  const classes = attribute(element, "class");
  return HIDING_CLASS.test(classes) && !SHOWING_CLASS.test(classes);
}

function isHiddenByStyle({ children }: Element, style: string): boolean {
  if (HIDING_STYLE.test(style)) return true;
  return FADING_STYLE.test(style) && children.every(isText) && !/transform|transition/.test(style);
}
