import type { Look } from "../../spans.js";
import type { Visitors, XmlElement } from "../xml.js";

/** The styles of an OpenDocument file, which hold all of its formatting. */
export class Styles {
  readonly #styles = new Map<string, XmlElement>();
  readonly #lists = new Map<string | undefined, XmlElement>();
  readonly #fonts = new Map<string | undefined, string | undefined>();
  /** How headings are numbered. */
  outline: XmlElement | undefined;

  readonly visitors: Visitors = {
    style: (style) => this.#styles.set(`${style.attribute("family")} ${style.attribute("name")}`, style),
    "list-style": (style) => this.#lists.set(style.attribute("name"), style),
    "font-face": (face) => this.#fonts.set(face.attribute("name"), face.attribute("font-family")),
    "outline-style": (style) => {
      this.outline = style;
    },
  };

  list(name: string | undefined): XmlElement | undefined {
    return this.#lists.get(name);
  }

  /** A style and those that it is based on. `family` is one such as `paragraph`, `text` or `table-cell`. */
  chain(family: string, name: string | undefined): XmlElement[] {
    const chain: XmlElement[] = [];
    let style = this.#styles.get(`${family} ${name}`);
    while (style && !chain.includes(style)) {
      chain.push(style);
      style = this.#styles.get(`${family} ${style.attribute("parent-style-name")}`);
    }
    return chain;
  }

  /** Of text in these styles, the innermost first. */
  look(chain: readonly XmlElement[]): Look {
    const text = (name: string): string => property(chain, "text-properties", name) ?? "";
    // A whole paragraph in bold is only its style.
    const spans = chain.filter((style) => style.attribute("family") === "text");
    const shift = text("text-position").replace("super", "1").replace("sub", "-1");
    return {
      marks: [
        text("display") === "none" && "hidden",
        /^(?:bold|[6-9]00)$/.test(property(spans, "text-properties", "font-weight") ?? "") && "bold",
        property(spans, "text-properties", "font-style") === "italic" && "italic",
        !/^(?:none)?$/.test(text("text-line-through-style") || text("text-line-through-type")) && "struck",
        Number.parseFloat(shift) > 0 && "raised",
        Number.parseFloat(shift) < 0 && "lowered",
      ],
      font: (this.#fonts.get(text("font-name")) ?? text("font-family")).replaceAll("'", ""),
    };
  }
}

export function property(chain: readonly XmlElement[], group: string, name: string): string | undefined {
  return chain.map((style) => style.child(group)?.attribute(name)).find((value) => value !== undefined);
}
