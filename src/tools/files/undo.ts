import * as z from "zod";
import { PinfoldError } from "../../errors.js";
import { overlap } from "../../store/paths.js";
import { locate } from "../../workspace/access/locate.js";
import { requireChange } from "../../workspace/history/changes.js";
import { undoOwn } from "../../workspace/history/undo/index.js";
import { lastOwnChange } from "../../workspace/history/undo/select.js";
import { CHANGES, tool } from "../tool.js";

export const undo = tool({
  name: "Undo",
  description:
    "Reverts your last change, or your last change to filePath; call it again for the one before. " +
    "With changeId, reverts that change of yours. Later changes stay.",
  input: z.object({ filePath: z.string().optional(), changeId: z.string().optional() }),
  op: "undo",
  annotations: CHANGES,
  paths: "absolute",

  async run({ filePath, changeId }, call): Promise<string> {
    const path = filePath && (await locate(call, filePath, "write")).path;
    const target = await requireChange(call.caller, changeId || (await lastOwnChange(call.caller, path)).id);
    if (changeId && path && !target.locks.some((locked) => overlap(locked, path))) {
      throw new PinfoldError("invalid", `Change ${target.id} was not made to ${path}. Give only the id or the path.`);
    }
    // A tool's change is one act. A recorded one may hold many that have nothing to do with each other.
    const part = (target.action === "record" && path) || undefined;
    const { merged, warnings } = await undoOwn(call, { change: target, part });
    for (const file of merged) call.notices.push(`${file} had changed since, and those changes were kept.`);
    for (const warning of warnings) call.notices.push(`Warning: ${warning}`);
    const what = `${target.tool} of ${part ?? target.path}${target.to ? ` to ${target.to}` : ""}`;
    return `Undid change ${target.id} (${what}). This undo is change ${call.record.changeId}.`;
  },
});
