import { SaxesParser } from "saxes";

/** Names have no prefix: programs choose their own, and the strict flavour of the format has other namespaces. */
export class XmlElement {
  readonly name: string;
  readonly children: XmlElement[] = [];
  /** The text directly inside. */
  text = "";
  readonly #attributes: Record<string, string>;

  constructor(name: string, attributes: Record<string, string>) {
    this.name = name;
    this.#attributes = attributes;
  }

  attribute(name: string): string | undefined {
    const plain = this.#attributes[name];
    if (plain !== undefined) return plain;
    for (const key in this.#attributes) if (localName(key) === name) return this.#attributes[key];
    return undefined;
  }

  /** The id of a relation. A slide has one beside a plain `id`. */
  relation(name = "id"): string | undefined {
    return Object.entries(this.#attributes).find(([key]) => key.endsWith(`:${name}`))?.[1];
  }

  /** An attribute that is a boolean. */
  flag(name: string): boolean {
    const value = this.attribute(name);
    return value === "1" || value === "true";
  }

  child(name: string): XmlElement | undefined {
    return this.children.find((child) => child.name === name);
  }

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  /** The outermost elements of this name, at any depth. */
  find(name: string): XmlElement[] {
    return this.children.flatMap((child) => (child.name === name ? child : child.find(name)));
  }

  /** The `val` attribute of a child, which is how Word writes a property. */
  value(name: string): string | undefined {
    return this.child(name)?.attribute("val");
  }
}

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

/** A property such as `<b/>` is on unless its value says otherwise. */
export function isOn(property: XmlElement | undefined): boolean {
  return property !== undefined && !/^(?:0|false|off)$/.test(property.attribute("val") ?? "");
}

/** The name of the children that stand for text, where it is mixed with elements. */
export const TEXT = "#text";

/** One under a name such as `<table` gets that element as it opens, without its content. */
export type Visitors = Record<string, (element: XmlElement) => void>;

/** Hands each outermost element that `visitors` names to its visitor, so that a large part is never whole in memory. */
export async function scanXml(chunks: AsyncIterable<Buffer>, visitors: Visitors, mixed: boolean): Promise<void> {
  const parser = new SaxesParser({ position: false, xmlns: false });
  const open: XmlElement[] = [];
  const addText = (text: string): void => {
    const element = open.at(-1);
    if (!element) return;
    element.text += text;
    if (mixed) element.children.push(Object.assign(new XmlElement(TEXT, {}), { text }));
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", (tag) => {
    const name = localName(tag.name);
    if (open.length === 0 && !Object.hasOwn(visitors, name)) {
      visitors[`<${name}`]?.(new XmlElement(name, tag.attributes));
      return;
    }
    const element = new XmlElement(name, tag.attributes);
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => {
    const element = open.pop();
    if (element && open.length === 0) visitors[element.name]?.(element);
  });

  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of chunks) {
    // The format allows only UTF-8 and UTF-16.
    decoder ??= new TextDecoder(chunk[0] === 0xff ? "utf-16le" : chunk[0] === 0xfe ? "utf-16be" : "utf-8");
    parser.write(decoder.decode(chunk, { stream: true }));
  }
  parser.close();
}
