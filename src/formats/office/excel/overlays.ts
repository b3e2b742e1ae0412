import { joinBlocks } from "../../markdown.js";
import type { Archive, Relation } from "../archive.js";
import { loadRelated } from "../drawing/related.js";
import { shapesOf } from "../drawing/shapes.js";
import type { XmlElement } from "../xml.js";
import { addressOf } from "./cells.js";

/** The text boxes, shapes, charts and pictures over a sheet, each with the cell under its corner. */
export async function drawings(archive: Archive, relations: readonly Relation[]): Promise<string[]> {
  const notes: string[] = [];
  for (const { target } of relations.filter(({ type }) => type === "drawing")) {
    const related = await loadRelated(archive, await archive.relations(target));
    for (const anchor of (await archive.elements(target, "wsDr")).flatMap(({ children }) => children)) {
      const text = joinBlocks(shapesOf(anchor, related));
      if (text) notes.push(placed(anchor, text));
    }
  }
  return notes;
}

/** A box's label is a shape at the same place. */
export async function checkBoxes(
  archive: Archive,
  controls: readonly XmlElement[],
  parts: Map<string | undefined, string>,
): Promise<string[]> {
  const notes: string[] = [];
  for (const control of controls.filter((element) => element.child("controlPr"))) {
    for (const state of await archive.elements(parts.get(control.relation()), "formControlPr")) {
      if (!/^(?:CheckBox|Radio)$/.test(state.attribute("objectType") ?? "")) continue;
      const box = state.attribute("checked") === "Checked" ? "☒" : "☐";
      notes.push(placed(control, `${box} ${control.attribute("name") ?? ""}`));
    }
  }
  return notes;
}

function placed(anchor: XmlElement, text: string): string {
  const [corner] = anchor.find("from");
  const at = (name: string): number => Number(corner?.child(name)?.text) + 1;
  return corner ? `Over ${addressOf(at("row"), at("col"))}: ${text}` : text;
}
