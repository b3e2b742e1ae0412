// OpenAI's apply_patch. The models know it from training, so it has no description.
import * as z from "zod";
import { parseCreation, parseHunks } from "../../text/edit/v4a/parse.js";
import { placeHunks } from "../../text/edit/v4a/place.js";
import { locate } from "../../workspace/access/locate.js";
import { remove } from "../../workspace/files/arrange.js";
import { editLines } from "../../workspace/files/edit/by-line.js";
import { writeText } from "../../workspace/files/write.js";
import { CHANGES, tool } from "../tool.js";
import { editor } from "./editor.js";

const common = { name: "apply_patch", description: "", annotations: CHANGES, paths: "relative" } as const;
const operation = z.object({ type: z.string(), path: z.string() });

const createFile = tool({
  ...common,
  input: operation.extend({ diff: z.string() }),
  op: "write",

  async run({ path, diff }, call): Promise<string> {
    const place = await locate(call, path, "write");
    const { created } = await writeText(call, place, parseCreation(diff), { readFirst: true });
    return `${created ? "Created" : "Overwrote"} ${place.shown}`;
  },
});

const updateFile = tool({
  ...common,
  input: operation.extend({ diff: z.string(), moveTo: z.string().optional() }),
  op: "write",

  async run({ path, diff, moveTo }, call): Promise<string> {
    const place = await locate(call, path, "write");
    const target = moveTo === undefined ? place : await locate(call, moveTo, "write");
    const to = target.path === place.path ? undefined : target;
    const hunks = parseHunks(diff);
    await editLines(call, place, (lines) => placeHunks(lines, hunks, call.signal), { to });
    if (call.record.changeId === undefined) return `The diff leaves ${place.shown} as it is.`;
    return `Updated ${place.shown}${to ? `, and moved it to ${to.shown}` : ""}`;
  },
});

const deleteFile = tool({
  ...common,
  input: operation.extend({ diff: z.string().optional() }),
  op: "delete",
  run: async ({ path }, call): Promise<string> => `Deleted ${(await remove(call, path, false)).shown}`,
});

export const applyPatch = editor(common.name, "type", {
  create_file: createFile,
  update_file: updateFile,
  delete_file: deleteFile,
});
