import * as z from "zod";
import { PinfoldError } from "../../errors.js";
import { shorten } from "../../text/characters.js";
import { count } from "../../text/quantities.js";
import { locate } from "../../workspace/access/locate.js";
import { editCell } from "../../workspace/files/edit/by-cell.js";
import { CHANGES, tool } from "../tool.js";

const DONE = { replace: "Replaced", insert: "Inserted", delete: "Deleted" };
const MOST_QUOTED_CHARS = 80;

export const notebookEdit = tool({
  name: "NotebookEdit",
  description: "Inserts, deletes or replaces a whole cell of a notebook that you have read.",
  input: z.object({
    filePath: z.string(),
    edit_mode: z.enum(["replace", "insert", "delete"]).optional(),
    cell: z.int().min(0).optional().describe("Its number in Read. insert adds after it, or at the end."),
    new_source: z.string().optional(),
    cell_type: z.enum(["code", "markdown", "raw"]).optional(),
    cell_id: z.string().optional(),
  }),
  unlisted: ["cell_id"],
  keepsEmpty: ["new_source"],
  op: "write",
  alsoReads: true,
  annotations: CHANGES,
  paths: "absolute",

  async run({ filePath, edit_mode: mode = "replace", cell, cell_id, new_source, cell_type }, call): Promise<string> {
    const place = await locate(call, filePath, "write");
    if (cell !== undefined && cell_id !== undefined)
      throw new PinfoldError("invalid", "Give cell or cell_id, not both.");
    if (mode !== "delete" && new_source === undefined && (mode === "insert" || !cell_type)) {
      throw new PinfoldError("invalid", "new_source is missing. Give the cell's text, or set edit_mode to delete.");
    }
    const source = mode === "delete" ? undefined : new_source;
    const { number, total, old } = await editCell(call, place, {
      mode,
      cell: cell ?? cell_id,
      source,
      type: cell_type,
    });
    const start = JSON.stringify(shorten(old.trim().split("\n", 1)[0] ?? "", MOST_QUOTED_CHARS));
    const haveMoved = mode === "insert" ? number < total : mode === "delete" && number <= total;
    return [
      `${DONE[mode]} cell ${number} of ${place.shown}, which now has ${count(total, "cell")}.`,
      ...(mode === "insert" ? [] : [`It started ${start}.`]),
      ...(haveMoved ? ["The cells after it have new numbers."] : []),
    ].join(" ");
  },
});
