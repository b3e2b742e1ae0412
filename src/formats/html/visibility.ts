import { attribute, type Element, tagSet } from "./tree.js";

const NEVER_TEXT = tagSet(`script style title template svg select datalist textarea iframe noembed object video audio
  canvas map rp annotation annotation-xml`);

const HIDING_STYLE = /(?:^|[;\s])(?:display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse))/i;
const HIDING_CLASS =
  /(?:^|\s)(?:hidden|d-none|is-hidden|sr-only|visually-?hidden|screen-reader-(?:text|only)|show-for-sr)(?:\s|$)/;
/** Utility classes that show the element again on a wide screen. */
const SHOWING_CLASS = /(?:^|\s)(?:(?:sm|md|lg|\d?xl):!?|d-(?:sm|md|lg|xx?l)-)(?:block|flex|grid|inline|table|not-sr)/;
/** `aria-hidden` speaks only to screen readers. On these it marks content that is out of focus, not decoration. */
const PANEL = /^main |accordion|collaps|tab-?pane|faq/i;
/** React streams finished parts of a page into hidden elements, and moves them into place. */
const STREAMED_ID = /^S:[\da-f]+$/;

/** Whether what the element holds is code, a control or a fallback, and so no part of the page's text. */
export function isNeverText(element: Element): boolean {
  return NEVER_TEXT.has(element.name);
}

export function isHidden(element: Element): boolean {
  const { attributes } = element;
  if (element.name === "dialog" && !attributes.has("open")) return true;
  if (attributes.size === 0) return false;
  if (attributes.has("hidden")) {
    return attribute(element, "hidden") !== "until-found" && !STREAMED_ID.test(attribute(element, "id"));
  }
  if (HIDING_STYLE.test(attribute(element, "style"))) return true;
  const classes = attribute(element, "class");
  if (
    attributes.get("aria-hidden") === "true" &&
    !PANEL.test(`${element.name} ${attribute(element, "role")} ${classes}`)
  )
    return true;
  return HIDING_CLASS.test(classes) && !SHOWING_CLASS.test(classes);
}
