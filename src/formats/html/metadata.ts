import { collapse, plainText } from "./parse.js";
import { attribute, type Element, rawText } from "./tree.js";

/** What a page says about itself. */
export interface Metadata {
  readonly title: string;
  /** The title for sharing, which seldom has the site's name in it. */
  readonly headline: string;
  readonly description: string;
  /** Its Open Graph and schema.org types, in lower case. */
  readonly types: ReadonlySet<string>;
  /** The prose that it declares in JSON-LD. */
  readonly declared: { readonly body: string; readonly descriptions: readonly string[] };
}

export function readMetadata(head: readonly Element[]): Metadata {
  const meta = (key: string): string => {
    const found = head.find(
      (element) => attribute(element, "property") === key || attribute(element, "name").toLowerCase() === key,
    );
    return found ? collapse(attribute(found, "content")) : "";
  };
  const title = head.find(({ name }) => name === "title");
  const types = new Set([`og:${meta("og:type").toLowerCase()}`]);
  const declared = { body: "", descriptions: [] as string[] };
  for (const script of head) {
    if (attribute(script, "type") !== "application/ld+json") continue;
    for (const [key, value] of stringsIn(rawText(script))) {
      if (key === "@type") types.add(value.toLowerCase());
      else if (key === "description" || key === "text") declared.descriptions.push(value);
      else if (key === "articleBody" && value.length > declared.body.length) declared.body = value;
    }
  }
  return {
    title: title ? plainText(title) : "",
    headline: meta("og:title"),
    description: meta("description") || meta("og:description"),
    types,
    declared,
  };
}

/** Every string in a JSON text, with the key that it stands under. Invalid JSON has none. */
function stringsIn(json: string): [key: string, value: string][] {
  const strings: [string, string][] = [];
  const pending: [string, unknown][] = [];
  try {
    // Pages often leave line breaks inside strings.
    pending.push(["", JSON.parse(json.replace(/[\n\r\t]/g, " "))]);
  } catch {
    return [];
  }
  for (const [key, value] of pending) {
    if (typeof value === "string") strings.push([key, value]);
    else if (Array.isArray(value)) for (const item of value) pending.push([key, item]);
    else if (typeof value === "object" && value) for (const entry of Object.entries(value)) pending.push(entry);
  }
  return strings;
}
