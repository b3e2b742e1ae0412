import { Look, looksOfClasses, looksOfDeclarations } from "./looks.js";
import { attribute, closest, type Element, isText, rawText } from "./tree.js";

const DISPLAY = /(?:^|[;\s])display\s*:\s*([\w-]+)/i;
const NAME = /[.#][\w-]+/g;
/** One class or id, perhaps after a tag. */
const SIMPLE_SELECTOR = /^[a-z\d]*([.#][\w-]+)$/i;
const LAST_NAME = /(?:[.#][\w-]+|(?<=^|[\s>])code)$/;
/** A wrong guess at these loses nothing, so the last name in any selector gets them. */
const HARMLESS = Look.keepsLines | Look.monospace;
/** Stands beside the looks while the sheets are read. */
const HIDDEN = 1 << 16;

/** Each innermost rule. It is conditional inside `@media` and the like. */
function* rulesOf(sheet: string): Generator<{ selectors: string; declarations: string; conditional: boolean }> {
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
    yield { selectors, declarations: before, conditional: depth > 0 };
    selectors = "";
  }
}

/** The looks that the sheets always give to `.name`, `#name` and `code`. A name that any rule shows is not hidden. */
function looksByName(sheets: readonly Element[]): Map<string, number> {
  const named = new Map<string, number>();
  const shown = new Set<string>();
  for (const sheet of sheets) {
    const applies =
      /^(?:|all|screen)$/.test(attribute(sheet, "media")) &&
      !closest(sheet, ({ name }) => name === "noscript" || name === "template");
    for (const { selectors, declarations, conditional } of rulesOf(rawText(sheet))) {
      const display = DISPLAY.exec(declarations)?.[1]?.toLowerCase();
      if (display && display !== "none") for (const name of selectors.match(NAME) ?? []) shown.add(name);
      const looks = applies && !conditional ? looksOfDeclarations(declarations) | (display === "none" ? HIDDEN : 0) : 0;
      if (looks === 0) continue;
      for (const selector of selectors.split(",").map((text) => text.trim())) {
        const simple = SIMPLE_SELECTOR.exec(selector)?.[1];
        const name = simple ?? LAST_NAME.exec(selector)?.[0];
        if (name) named.set(name, (named.get(name) ?? 0) | (simple ? looks : looks & HARMLESS));
      }
    }
  }
  for (const [name, looks] of named) if (shown.has(name)) named.set(name, looks & ~HIDDEN);
  return named;
}

/** Gives each element its looks, and the `hidden` attribute if the page's own `<style>` elements plainly hide it. */
export function applyStyles(root: Element, sheets: readonly Element[]): void {
  const named = looksByName(sheets);
  const byClasses = new Map([["", 0]]);

  function classLooks(classes: string): number {
    let looks = byClasses.get(classes);
    if (looks !== undefined) return looks;
    looks = looksOfClasses(classes);
    if (named.size > 0) for (const name of classes.split(" ")) looks |= named.get(`.${name}`) ?? 0;
    byClasses.set(classes, looks);
    return looks;
  }

  function visit(element: Element): void {
    if (element.name === "code") element.looks = (named.get("code") ?? 0) & HARMLESS;
    if (element.attributes.size > 0) {
      const [id, style] = [attribute(element, "id"), attribute(element, "style")];
      const looks = classLooks(attribute(element, "class")) | (id ? (named.get(`#${id}`) ?? 0) : 0);
      element.looks |= (looks & ~HIDDEN) | (style ? looksOfDeclarations(style) : 0);
      if (looks & HIDDEN && !DISPLAY.test(style)) element.attributes.add("hidden", "");
    }
    for (const child of element.children) if (!isText(child)) visit(child);
  }
  visit(root);
}
