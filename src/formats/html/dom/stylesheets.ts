import { Look, looksOfClasses, looksOfDeclarations } from "./looks.js";
import { attribute, closest, type Element, isText, rawText } from "./tree.js";

const DISPLAY = /(?:^|[;\s])display\s*:\s*([\w-]+)/i;
const NAME = /[.#][\w-]+/g;
/** One class or id, perhaps after a tag. */
const SIMPLE_SELECTOR = /^([a-z\d]*)([.#][\w-]+)$/i;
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

/** For each `.name`, `#name` and `code`, its looks by the tag that must go with it, or by "" for any. */
type LooksByName = Map<string, Map<string, number>>;

/** The looks that the sheets always give. A name that any rule shows is not hidden. */
function looksByName(sheets: readonly Element[]): LooksByName {
  const named: LooksByName = new Map();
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
        const [, tag = "", simple] = SIMPLE_SELECTOR.exec(selector) ?? [];
        const name = simple ?? LAST_NAME.exec(selector)?.[0];
        if (!name) continue;
        const [byTag, key] = [named.get(name) ?? new Map<string, number>(), tag.toLowerCase()];
        named.set(name, byTag.set(key, (byTag.get(key) ?? 0) | (simple ? looks : looks & HARMLESS)));
      }
    }
  }
  for (const [name, byTag] of named) {
    if (shown.has(name)) for (const [tag, looks] of byTag) byTag.set(tag, looks & ~HIDDEN);
  }
  return named;
}

/** Gives each element its looks, and the `hidden` attribute if the page's own `<style>` elements plainly hide it. */
export function applyStyles(root: Element, sheets: readonly Element[]): void {
  const named = looksByName(sheets);
  /** By tag, then by the whole class attribute. A page repeats most of those. */
  const known = new Map<string, Map<string, number>>();

  function namedLooks(name: string, tag: string): number {
    const byTag = named.get(name);
    return byTag ? (byTag.get("") ?? 0) | (byTag.get(tag) ?? 0) : 0;
  }

  function classLooks(classes: string, tag: string): number {
    const byClasses = known.get(tag) ?? new Map<string, number>();
    let looks = byClasses.get(classes);
    if (looks !== undefined) return looks;
    looks = looksOfClasses(classes);
    if (named.size > 0) for (const name of classes.split(" ")) looks |= namedLooks(`.${name}`, tag);
    known.set(tag, byClasses.set(classes, looks));
    return looks;
  }

  function visit(element: Element): void {
    const { name, attributes } = element;
    if (name === "code") element.looks = namedLooks(name, name);
    if (attributes.size > 0) {
      const [classes, id, style] = [attribute(element, "class"), attribute(element, "id"), attribute(element, "style")];
      const looks = (classes ? classLooks(classes, name) : 0) | (id ? namedLooks(`#${id}`, name) : 0);
      element.looks |= (looks & ~HIDDEN) | (style ? looksOfDeclarations(style) : 0);
      if (looks & HIDDEN && !DISPLAY.test(style)) attributes.add("hidden", "");
    }
    for (const child of element.children) if (!isText(child)) visit(child);
  }
  visit(root);
}
