// Recording, as a program and a person ask for it.
import { isWithin } from "../../store/paths.js";
import { dropBaseline, markSetUp, rootsAround } from "../../store/records/recording/baseline.js";
import { checkLabel } from "../access/policy.js";
import { outermost } from "../access/roots.js";
import { newTurnId } from "../change/id.js";
import type { WorkspaceCore } from "../core.js";
import { begin, catchUp, end } from "./calls.js";
import { toLabel } from "./labels.js";
import { Baseline } from "./look/baseline.js";
import type { OnProgress } from "./look/compare.js";
import { checkRecordable } from "./look/index.js";
import { Scope } from "./look/scope.js";
import { survey } from "./look/survey.js";
import type { Recorder } from "./recorder.js";

export interface RecordOptions {
  /** Whose change it is. */
  agent: string;
  conversation?: string | undefined;
  /** What the work is, such as a command line. */
  label?: string | undefined;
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

/** Refuses what a look would refuse, and changes nothing. */
export async function checkSize(workspace: WorkspaceCore): Promise<void> {
  for (const root of outermost(workspace.roots)) {
    await checkRecordable(workspace, root);
    await survey(root, await Scope.of(workspace, root), new Baseline(workspace.store.sql), workspace.settings.record);
  }
}

export async function startRecording(workspace: WorkspaceCore, onProgress: OnProgress): Promise<void> {
  await workspace.retention.adopt();
  await catchUp(workspace, onProgress);
  for (const path of outermost(workspace.roots)) await markSetUp(workspace.store.sql, path, true);
}

/** Drops each root's baseline, unless it is shared with another root that is set up. Says whether there was any. */
export async function stopRecording(workspace: WorkspaceCore): Promise<boolean> {
  const { store, settings } = workspace;
  let isDropped = false;
  for (const path of outermost(workspace.roots)) {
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

/**
 * What records the path, if anything does, with the settings of its last look. A command without the config file must
 * not take into the baseline what that leaves out.
 */
export async function recorderAt(workspace: WorkspaceCore, path: string): Promise<Recorder | undefined> {
  const { store, settings, secrets, retention } = workspace;
  const roots = settings.store ? [] : await rootsAround(store.sql, path);
  const nearest = roots.findLast(({ root, rules }) => rules && isWithin(path, root));
  if (!nearest?.rules) return undefined;
  const { record, guarded } = JSON.parse(nearest.rules);
  return { store, secrets, retention, roots: [nearest.root], guarded, settings: { ...settings, record } };
}

/** Puts into history what no hook has seen yet. If that cannot be done, history is no worse than it was. */
export async function catchUpAt(workspace: WorkspaceCore, path: string): Promise<void> {
  const recorder = await recorderAt(workspace, path);
  if (recorder) await catchUp(recorder).catch(() => {});
}
