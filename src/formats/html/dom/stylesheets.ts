import { attribute, closest, type Element, isText, rawText } from "./tree.js";

const DISPLAY = /(?:^|[;\s])display\s*:\s*([\w-]+)/i;
const NAME = /[.#][\w-]+/g;
/** One class or id, perhaps after a tag. */
const SIMPLE_SELECTOR = /^[a-z\d]*([.#][\w-]+)$/i;

/** Each rule that sets `display`. A rule is conditional inside `@media` and the like. */
function* displayRules(sheet: string): Generator<{ selectors: string; hides: boolean; conditional: boolean }> {
  const css = sheet.replace(/\/\*[\s\S]*?(?:\*\/|$)/g, "");
  const braces = /[{}]/g;
  let [depth, start, selectors] = [0, 0, ""];
  while (braces.test(css)) {
    const before = css.slice(start, braces.lastIndex - 1);
    start = braces.lastIndex;
    if (css[start - 1] === "{") {
      depth++;
      selectors = before;
      continue;
    }
    depth = Math.max(0, depth - 1);
    const display = DISPLAY.exec(before)?.[1];
    if (display) yield { selectors, hides: display.toLowerCase() === "none", conditional: depth > 0 };
    selectors = "";
  }
}

/** The classes and ids, as `.name` and `#name`, that the sheets always hide. A name that any rule shows is left out. */
function hiddenNames(sheets: readonly Element[]): Set<string> {
  const hidden = new Set<string>();
  const shown = new Set<string>();
  for (const sheet of sheets) {
    const applies =
      /^(?:|all|screen)$/.test(attribute(sheet, "media")) &&
      !closest(sheet, ({ name }) => name === "noscript" || name === "template");
    for (const { selectors, hides, conditional } of displayRules(rawText(sheet))) {
      if (!hides) for (const name of selectors.match(NAME) ?? []) shown.add(name);
      else if (applies && !conditional) {
        for (const selector of selectors.split(",")) hidden.add(SIMPLE_SELECTOR.exec(selector.trim())?.[1] ?? "");
      }
    }
  }
  return new Set([...hidden].filter((name) => name !== "" && !shown.has(name)));
}

/** Gives the `hidden` attribute to what the page's own `<style>` elements plainly hide. */
export function applyStyleSheets(root: Element, sheets: readonly Element[]): void {
  const names = hiddenNames(sheets);
  const isNamed = (element: Element): boolean =>
    names.has(`#${attribute(element, "id")}`) ||
    attribute(element, "class")
      .split(" ")
      .some((name) => names.has(`.${name}`));

  function visit(element: Element): void {
    for (const child of element.children) {
      if (isText(child)) continue;
      if (child.attributes.size > 0 && isNamed(child) && !DISPLAY.test(attribute(child, "style")))
        child.attributes.add("hidden", "");
      else visit(child);
    }
  }
  if (names.size > 0) visit(root);
}
