// Pages that are only a shell until their scripts have run.

import { parseJson } from "../../text/json.js";
import { type Block, lengthOf, linkedShare } from "./blocks/block.js";
import { readBlocks } from "./blocks/reader.js";
import { type Document, parse } from "./dom/parse.js";
import { attribute, closest, type Element, find, isText, rawText } from "./dom/tree.js";
import { menuFinder } from "./select/clutter.js";

/** The most that a page says when it only asks for JavaScript, or only frames the place where an app will be. */
const LONGEST_NOTICE = 300;
/** Fewer characters than this are next to nothing. */
export const NEXT_TO_NOTHING = 50;
const MOUNT_ID = /^_*(?:root|app|next|nuxt|gatsby|svelte|(?:react|app)-(?:root|app)|swagger-ui|redoc)$/i;
/** The properties of schema.org that hold a page's own words, in the order in which they read best. */
const TEXT_KEYS = ["description", "articleBody", "text", "reviewBody", "recipeIngredient", "recipeInstructions"];
/** These describe the site, not the page. */
const SITE_TYPE = /organization|website|person|breadcrumb|imageobject/i;
const DEEPEST_JSON = 12;

function isScriptNotice({ element, text }: Block): boolean {
  return text === "" || /^loading\W*$/i.test(text) || closest(element, ({ name }) => name === "noscript") !== undefined;
}

export function isOnlyNotice(visible: readonly Block[]): boolean {
  return lengthOf(visible) > 0 && lengthOf(visible) < LONGEST_NOTICE && visible.every(isScriptNotice);
}

function isEmptyMount(element: Element): boolean {
  const isMount = element.name === "main" || element.name === "app-root" || MOUNT_ID.test(attribute(element, "id"));
  const isEmpty = (inner: Element): boolean =>
    inner.name === "script" ||
    inner.children.every((node) => (isText(node) ? /^\s*(?:loading\W*)?$/i.test(node.raw) : isEmpty(node)));
  return isMount && isEmpty(element);
}

/** Whether the page has scripts and a place for them to fill, and says next to nothing outside its menus. */
export function needsScripts({ root, head }: Document, visible: readonly Block[]): boolean {
  if (!head.some((element) => element.name === "script" && !attribute(element, "type").includes("json"))) return false;
  const isInMenu = menuFinder();
  const said: Block[] = [];
  let room = LONGEST_NOTICE;
  for (const block of visible) {
    if (block.text === "" || linkedShare(block) >= 0.5 || isInMenu(block)) continue;
    said.push(block);
    room -= block.text.length;
    // What is in <noscript> counts too, since some apps put a whole page there.
    if (room <= 0) return false;
  }
  const length = lengthOf(said.filter((block) => !isScriptNotice(block)));
  const asks = visible.some((block) => block.text !== "" && isScriptNotice(block));
  return find(root, isEmptyMount) !== undefined || (length < NEXT_TO_NOTHING && asks);
}

const escaped = (text: string): string => text.replaceAll("<", "&lt;");

/** The texts may be HTML or plain. */
function* htmlOf(value: unknown, depth: number): Generator<string> {
  if (typeof value !== "object" || value === null || depth > DEEPEST_JSON) return;
  const item = value as Record<string, unknown>;
  if (SITE_TYPE.test(JSON.stringify(item["@type"] ?? ""))) return;
  const texts = TEXT_KEYS.flatMap((key) => item[key]).filter((text) => typeof text === "string");
  const name = item.headline ?? item.name;
  if (typeof name === "string" && (texts.length > 0 || item.acceptedAnswer)) yield `<h2>${escaped(name)}</h2>`;
  for (const text of texts) {
    yield `<div>${/<\/[a-z]+>|<br/i.test(text) ? text : escaped(text).replaceAll("\n", "<p>")}</div>`;
  }
  if (/^(?:string|number)$/.test(typeof item.price)) {
    yield `<p>Price: ${escaped(`${item.price} ${typeof item.priceCurrency === "string" ? item.priceCurrency : ""}`)}</p>`;
  }
  for (const inner of Object.values(item)) yield* htmlOf(inner, depth + 1);
}

/** The text that a page declares for search engines, in JSON-LD. */
export function declaredBlocks(head: readonly Element[]): Block[] {
  const pieces = head
    .filter((element) => attribute(element, "type") === "application/ld+json")
    // Many pages leave line ends inside their strings.
    .map((script) => parseJson(rawText(script)) ?? parseJson(rawText(script).replace(/[\n\r\t]/g, " ")))
    .flatMap((data) => [...htmlOf(data, 0)]);
  return readBlocks(parse([...new Set(pieces)].join("")).root);
}
