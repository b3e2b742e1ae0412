// `safety.parser`.
import { parse as parseCsv } from "csv-parse/sync";
import { load } from "js-yaml";
import { SaxesParser } from "saxes";
import type { HtmlDocuments, Parsers } from "../guest/bridge.js";
import { htmlDocuments } from "./html.js";

interface XmlElement {
  tag: string;
  attrs: Record<string, string>;
  /** With that of the elements inside it. */
  text: string;
  children: XmlElement[];
}

/** Made anew for each script, with no documents. */
export const parsers = (): Parsers & HtmlDocuments => ({ ...DATA_PARSERS, ...htmlDocuments() });

const DATA_PARSERS: Parsers = {
  csv: (text, options) =>
    parseCsv(text, {
      columns: Boolean(options?.header),
      delimiter: options?.delimiter || ",",
      record_delimiter: ["\r\n", "\n", "\r"],
      bom: true,
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
    }),

  yaml: (text) => (text.trim() === "" ? null : load(text)),

  xml(text) {
    const top: XmlElement = { tag: "", attrs: {}, text: "", children: [] };
    const open = [top];
    const addText = (more: string): void => {
      for (const element of open) element.text += more;
    };
    const parser = new SaxesParser();
    parser.on("opentag", ({ name, attributes }) => {
      const element = { tag: name, attrs: attributes, text: "", children: [] };
      open.at(-1)?.children.push(element);
      open.push(element);
    });
    parser.on("closetag", () => open.pop());
    parser.on("text", addText);
    parser.on("cdata", addText);
    parser.write(text.trimStart()).close();
    return top.children[0];
  },
};
