import * as z from "zod";
import { PinfoldError } from "../../errors.js";
import { overlap } from "../../store/paths.js";
import { locate } from "../../workspace/access/locate.js";
import { requireChange } from "../../workspace/history/changes.js";
import { lastOwnChange, undo as undoChange } from "../../workspace/history/undo/inverse.js";
import { CHANGES, tool } from "../tool.js";

export const undo = tool({
  name: "Undo",
  description:
    "Reverts your last change, or your last change to filePath; call it again for the one before. " +
    "With changeId, reverts that change of yours.",
  input: z.object({ filePath: z.string().optional(), changeId: z.string().optional() }),
  op: "undo",
  annotations: CHANGES,
  paths: "absolute",

  async run({ filePath, changeId }, call): Promise<string> {
    const path = filePath && (await locate(call, filePath, "write")).path;
    const target = await (changeId ? requireChange(call.caller, changeId) : lastOwnChange(call, path));
    if (changeId && path && !target.locks.some((locked) => overlap(locked, path))) {
      throw new PinfoldError("invalid", `Change ${target.id} was not made to ${path}. Give only the id or the path.`);
    }
    await undoChange(call, target);
    const what = `${target.tool} of ${target.path}${target.to ? ` to ${target.to}` : ""}`;
    return `Undid change ${target.id} (${what}). This undo is change ${call.record.changeId}.`;
  },
});
