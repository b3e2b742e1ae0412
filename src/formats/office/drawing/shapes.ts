import { type Block, joinBlocks, placeholder, table } from "../../markdown.js";
import type { XmlElement } from "../xml.js";
import { paragraphsOf, type Related } from "./text.js";

/** The role that a slide's layout gives a shape, such as `title` or `sldNum`. `obj` is the usual content. */
export function roleOf(shape: XmlElement): string | undefined {
  const role = shape.child("nvSpPr")?.child("nvPr")?.child("ph");
  return role && (role.attribute("type") ?? "obj");
}

/** The text, tables, charts and pictures in a drawing, which Word, Excel and PowerPoint all write alike. */
export function shapesOf(element: XmlElement, related: Related): Block[] {
  switch (element.name) {
    case "txBody":
      return paragraphsOf(element, related);
    case "sp":
      return roleOf(element) === "obj"
        ? paragraphsOf(element.child("txBody"), related, true)
        : within(element, related);
    case "tbl": {
      const cellText = (cell: XmlElement): string =>
        cell.flag("hMerge") || cell.flag("vMerge") ? "" : joinBlocks(within(cell, related));
      return [{ text: table(element.all("tr").map((row) => row.all("tc").map(cellText))) }];
    }
    case "chart":
      return related.graphics.get(element.relation()) ?? [{ text: "[Chart]" }];
    case "relIds":
      return related.graphics.get(element.relation("dm")) ?? [{ text: "[Diagram]" }];
    case "pic":
      return [{ text: placeholder("Image", element.find("cNvPr")[0]?.attribute("descr")) }];
    case "oleObj":
      return [{ text: placeholder("Embedded object", element.attribute("progId")) }];
    case "Fallback":
      return [];
    default:
      return within(element, related);
  }
}

function within(parent: XmlElement, related: Related): Block[] {
  return parent.children.flatMap((child) => shapesOf(child, related));
}
