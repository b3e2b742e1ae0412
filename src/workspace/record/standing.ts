// Roots that are recorded from day to day.
import { isWithin } from "../../store/paths.js";
import { dropBaseline, markSetUp, rootsAround } from "../../store/records/baseline.js";
import type { WorkspaceCore } from "../core.js";
import { Baseline } from "./baseline.js";
import { catchUp } from "./calls.js";
import type { OnProgress } from "./compare.js";
import { checkRecordable, rootsOf } from "./look.js";
import { Scope } from "./scope.js";
import { survey } from "./survey.js";

/** Refuses what a look would refuse, and changes nothing. */
export async function checkSize(workspace: WorkspaceCore): Promise<void> {
  for (const root of rootsOf(workspace)) {
    await checkRecordable(workspace, root.path);
    await survey(
      root.path,
      await Scope.of(workspace, root),
      new Baseline(workspace.store.sql),
      workspace.settings.record,
    );
  }
}

export async function startRecording(workspace: WorkspaceCore, onProgress: OnProgress): Promise<void> {
  await workspace.retention.adopt();
  await catchUp(workspace, onProgress);
  for (const { path } of rootsOf(workspace)) await markSetUp(workspace.store.sql, path, true);
}

/** Drops each root's baseline, unless it is shared with another root that is set up. Says whether there was any. */
export async function stopRecording(workspace: WorkspaceCore): Promise<boolean> {
  const { store, settings } = workspace;
  let isDropped = false;
  for (const { path } of rootsOf(workspace)) {
    await store.locked([path], { timeoutMs: settings.limits.lockTimeout }, async ({ sql }) => {
      await markSetUp(sql, path, false);
      const roots = await rootsAround(sql, path);
      if (roots.length === 0 || roots.some(({ root, set_up }) => set_up || !isWithin(root, path))) return;
      await dropBaseline(sql, path);
      isDropped = true;
    });
  }
  workspace.retention.sweepIfDue();
  return isDropped;
}

export async function isRecorded({ store, settings }: WorkspaceCore, path: string): Promise<boolean> {
  return !settings.store && (await rootsAround(store.sql, path)).some(({ root }) => isWithin(path, root));
}
