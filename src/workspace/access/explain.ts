import { hasCode } from "../../errors.js";
import { Call, type Caller } from "../call.js";
import type { Access } from "./deny.js";
import { locate } from "./locate.js";

export interface Verdict {
  isAllowed: boolean;
  /** A sentence that names the rule that decides. */
  reason: string;
}

/** Takes the way of a real call as far as the rules, so that it cannot differ from one. Nothing is put on the record. */
export async function explainAccess(caller: Caller, given: string, access: Access): Promise<Verdict> {
  const { policy, workspace } = caller;
  try {
    const { path, shown } = await locate(
      new Call(caller, { tool: "explain", op: access }, new AbortController().signal),
      given,
      access,
    );
    const stat = await workspace.store.files.stat(path);
    const isFolder = stat?.kind === "folder";
    if (access === "write" && stat?.kind === "file") policy.checkMode(path, stat.mode);
    const reason = policy.objection(path, access, isFolder)
      ? "has the name of a secret, but its content shows that it holds none."
      : policy.permission(path, access, isFolder);
    return { isAllowed: true, reason: `${shown === path ? path : `${shown}, which is ${path},`} ${reason}` };
  } catch (error) {
    if (!hasCode(error, "denied", "invalid")) throw error;
    return { isAllowed: false, reason: error.message.replace(/^Access denied: /, "") };
  }
}
