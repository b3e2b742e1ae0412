// Read shows a notebook's cells, so a model that writes it anew cannot know of the rest.
import { decodeText } from "../../text/encoding/detect.js";
import { count } from "../../text/quantities.js";
import { asArray, asObject, type Json, parseNotebook } from "./cells.js";

const keysOf = (value: unknown): string[] => Object.keys(asObject(value));
const lacks = (before: unknown, after: unknown): string[] => keysOf(before).filter((key) => !(key in asObject(after)));

/** Jupyter's own notes on how a cell was last run and shown. */
const PASSING = ["collapsed", "scrolled", "execution", "ExecuteTime", "trusted"];

const hasPictures = (cell: Json): boolean =>
  asArray(cell.outputs).some((output) => keysOf(asObject(output).data).some((type) => !type.startsWith("text/")));

const OF_CELLS: [what: string, isLost: (before: Json, after: Json) => boolean][] = [
  [
    "tags or other metadata",
    (before, after) => lacks(before.metadata, after.metadata).some((key) => !PASSING.includes(key)),
  ],
  ["attachments", (before, after) => lacks(before.attachments, after.attachments).length > 0],
  ["pictures or other rich outputs", (before, after) => hasPictures(before) && !hasPictures(after)],
];

/** What `after` lacks of what Read never showed of `before`, or could not be typed again. */
export async function unseenLosses(before: Uint8Array, after: Uint8Array): Promise<string[]> {
  const [old, now] = await Promise.all(
    [before, after].map(async (bytes) => parseNotebook((await decodeText(bytes)) ?? "")),
  );
  if (!old || !now) return [];
  const keys = lacks(old.metadata, now.metadata);
  const kernels = [old, now].map(({ metadata }) => asObject(metadata.kernelspec).name);
  const losses = keys.length > 0 ? [`its metadata (${keys.slice(0, 5).join(", ")})`] : [];
  if (kernels[0] && kernels[1] && kernels[0] !== kernels[1]) losses.push(`its kernel (${kernels[0]})`);

  // A cell that was changed is known by its id or, if none came or went, by its place. One that is gone was meant to go.
  const bySource = new Map(now.cells.map((cell) => [cell.source.trim(), cell]));
  const byId = new Map(now.cells.filter(({ json }) => json.id).map((cell) => [cell.json.id, cell]));
  const pairs = old.cells.flatMap(({ json, source }, index) => {
    const inPlace = now.cells.length === old.cells.length ? now.cells[index] : undefined;
    const same = byId.get(json.id) ?? (inPlace?.source === source ? inPlace : bySource.get(source.trim())) ?? inPlace;
    return same ? [[json, same.json] as const] : [];
  });
  for (const [what, isLost] of OF_CELLS) {
    const cells = pairs.filter((pair) => isLost(...pair)).length;
    if (cells > 0) losses.push(`the ${what} of ${count(cells, "cell")}`);
  }
  return losses;
}
