import { collapse, plainText } from "./dom/parse.js";
import { attribute, type Element, rawText } from "./dom/tree.js";

/** What a page says about itself. */
export interface Metadata {
  readonly title: string;
  /** The title for sharing, which seldom has the site's name in it. */
  readonly headline: string;
  readonly description: string;
  /** Its Open Graph and schema.org types, in lower case, with spaces between them. */
  readonly types: string;
  /** Where it was fetched, or else where it says it is. In lower case, and empty if unknown. */
  readonly address: string;
  readonly path: string;
  /** The program that made the page, if it says. */
  readonly generator: string;
  /** The prose that it declares in JSON-LD. */
  readonly declared: string;
}

/** Pages' JSON-LD is often invalid, and a rough reading is enough for a hint. */
const JSON_FIELD = /"(@type|articleBody|description|text)"\s*:\s*\[?"((?:[^"\\]|\\.){0,6000})/g;

export function readMetadata(head: readonly Element[], url: string | undefined): Metadata {
  const meta = (key: string): string => {
    const found = head.find(
      (element) => attribute(element, "property") === key || attribute(element, "name").toLowerCase() === key,
    );
    return found ? collapse(attribute(found, "content")) : "";
  };
  const title = head.find(({ name }) => name === "title");
  const canonical = head.find((element) => attribute(element, "rel") === "canonical");
  const address =
    [url, canonical && attribute(canonical, "href"), meta("og:url")]
      .find((text) => text && URL.canParse(text))
      ?.toLowerCase() ?? "";
  let types = `og:${meta("og:type")}`;
  let declared = "";
  for (const script of head) {
    if (attribute(script, "type") !== "application/ld+json") continue;
    for (const [, key, value] of rawText(script).matchAll(JSON_FIELD)) {
      if (key === "@type") types += ` ${value}`;
      else declared += ` ${value}`;
    }
  }
  return {
    title: title ? plainText(title) : "",
    headline: meta("og:title"),
    description: meta("description") || meta("og:description"),
    types: types.toLowerCase(),
    address,
    path: address && new URL(address).pathname,
    generator: meta("generator"),
    declared,
  };
}
