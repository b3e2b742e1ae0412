import { type Block, item } from "../../markdown.js";
import { type Archive, type Relation, targetsById } from "../archive.js";
import type { XmlElement } from "../xml.js";
import { chartBlocks } from "./chart.js";
import { lineOf, type Related } from "./text.js";

const GRAPHICS: Record<string, [root: string, convert: (root: XmlElement) => Block[]]> = {
  chart: ["chartSpace", chartBlocks],
  chartEx: ["chartSpace", chartBlocks],
  diagramData: ["dataModel", diagramBlocks],
};

/** Charts and diagrams lie in parts of their own. They are converted first, for the text to place them. */
export async function loadRelated(archive: Archive, relations: readonly Relation[]): Promise<Related> {
  const graphics: Related["graphics"] = new Map();
  for (const { id, type, target } of relations) {
    const graphic = Object.hasOwn(GRAPHICS, type) && GRAPHICS[type];
    if (!graphic) continue;
    for (const root of await archive.elements(target, graphic[0])) graphics.set(id, graphic[1](root));
  }
  return { targets: targetsById(relations), graphics };
}

/** SmartArt, as the outline that it was typed as. */
function diagramBlocks(model: XmlElement): Block[] {
  const points = new Map(model.find("pt").map((point) => [point.attribute("modelId"), point]));
  const links = model
    .find("cxn")
    .filter((link) => (link.attribute("type") ?? "parOf") === "parOf")
    .sort((a, b) => Number(a.attribute("srcOrd")) - Number(b.attribute("srcOrd")));
  const outline = (id: string | undefined, depth: number): Block[] => {
    const point = points.get(id);
    if (!points.delete(id)) return [];
    const text = lineOf(point?.child("t"));
    const below = links
      .filter((link) => link.attribute("srcId") === id)
      .flatMap((link) => outline(link.attribute("destId"), text ? depth + 1 : depth));
    return text ? [item("-", depth, text), ...below] : below;
  };
  const top = [...points].find(([, point]) => point.attribute("type") === "doc")?.[0];
  return [{ text: "[Diagram]" }, ...[top, ...points.keys()].flatMap((id) => outline(id, 0))];
}
