// A recorded call is a look before some work and a look after it.
import { addCall, callsAround, dropCall, type OpenCall, type StoredCall } from "../../store/records/recordings.js";
import type { Sql } from "../../store/store.js";
import { checkLabel } from "../access/policy.js";
import { newTurnId } from "../change/id.js";
import type { WorkspaceCore } from "../core.js";
import type { OnProgress } from "./compare.js";
import { type Author, writeFindings } from "./findings.js";
import { toLabel } from "./labels.js";
import { look, rootsOf } from "./look.js";

export type Begun = Omit<OpenCall, "root">;

export interface RecordOptions {
  /** Whose change it is. */
  agent: string;
  conversation?: string | undefined;
  /** What the work is, such as a command line. */
  label?: string | undefined;
}

export async function begin(workspace: WorkspaceCore, call: Begun, onProgress?: OnProgress): Promise<void> {
  for (const root of rootsOf(workspace)) {
    await look(workspace, root, {
      files: call.files,
      onProgress,
      async conclude(sql, findings) {
        await writeFindings(sql, findings);
        await addCall(sql, { ...call, root: root.path });
      },
    });
  }
}

/** If the call's beginning was not seen, the differences may be anyone's, and so they are nobody's. */
export async function end(
  workspace: WorkspaceCore,
  call: Begun,
  author: Author,
  onProgress?: OnProgress,
): Promise<void> {
  for (const root of rootsOf(workspace)) {
    const find = async (sql: Sql): Promise<StoredCall | undefined> =>
      (await callsAround(sql, root.path)).find(
        (open) =>
          open.root === root.path && (["id", "agent", "conversation"] as const).every((key) => open[key] === call[key]),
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
export async function catchUp(workspace: WorkspaceCore, onProgress?: OnProgress): Promise<void> {
  for (const root of rootsOf(workspace)) await look(workspace, root, { onProgress });
}

/** Gives what `work` gives, or throws what it throws. What it changed in the roots is one turn. */
export async function record<T>(
  workspace: WorkspaceCore,
  options: RecordOptions,
  work: () => T | Promise<T>,
  onProgress?: OnProgress,
): Promise<T> {
  const turn = newTurnId();
  const { agent, conversation = turn } = options;
  checkLabel(agent, "An agent's name");
  checkLabel(conversation, "A conversation's id");
  const call = { agent, conversation, id: turn, lasting: true };
  const author = { agent, conversation, tool: "record", turn, label: toLabel(workspace, options.label) };
  const finish = (): Promise<void> =>
    end(workspace, call, author, onProgress).finally(() => workspace.retention.sweepIfDue());
  await begin(workspace, call, onProgress);
  let result: T;
  try {
    result = await work();
  } catch (error) {
    // If this fails too, the next look finds the differences.
    await finish().catch(() => {});
    throw error;
  }
  await finish();
  return result;
}
