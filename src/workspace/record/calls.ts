// A recorded call is a look before some work and a look after it.
import { addCall, callsAround, dropCall, type OpenCall, type StoredCall } from "../../store/records/recording/calls.js";
import type { Sql } from "../../store/store.js";
import { outermost } from "../access/roots.js";
import type { OnProgress } from "./look/compare.js";
import { type Author, writeFindings } from "./look/findings.js";
import { look } from "./look/index.js";
import type { Recorder } from "./recorder.js";

export type Begun = Omit<OpenCall, "root">;

export async function begin(workspace: Recorder, call: Begun, onProgress?: OnProgress): Promise<void> {
  for (const root of outermost(workspace.roots)) {
    await look(workspace, root, {
      files: call.files,
      onProgress,
      async conclude(sql, findings) {
        await writeFindings(sql, findings);
        await addCall(sql, { ...call, root });
      },
    });
  }
}

/** If the call's beginning was not seen, the differences may be anyone's, and so they are nobody's. */
export async function end(workspace: Recorder, call: Begun, author: Author, onProgress?: OnProgress): Promise<void> {
  for (const root of outermost(workspace.roots)) {
    const find = async (sql: Sql): Promise<StoredCall | undefined> =>
      (await callsAround(sql, root)).find(
        (open) =>
          open.root === root && (["id", "agent", "conversation"] as const).every((key) => open[key] === call[key]),
      );
    await look(workspace, root, {
      files: ((await find(workspace.store.sql)) ?? call).files,
      onProgress,
      async conclude(sql, findings) {
        const open = await find(sql);
        if (open) await dropCall(sql, open);
        await writeFindings(sql, findings, open && { call: open, author });
      },
    });
  }
}

/** Brings the baseline up to date. What differs is nobody's. */
export async function catchUp(workspace: Recorder, onProgress?: OnProgress): Promise<void> {
  for (const root of outermost(workspace.roots)) await look(workspace, root, { onProgress });
}

/** The same, after a call that never reported back. What differs may be its work, and undo says so. */
export async function catchUpUnfinished(workspace: Recorder): Promise<void> {
  for (const root of outermost(workspace.roots)) {
    await look(workspace, root, { conclude: (sql, findings) => writeFindings(sql, { ...findings, isSuspect: true }) });
  }
}
