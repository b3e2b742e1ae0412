import type { Settings } from "../../config/settings.js";
import { openStore } from "../../store/open.js";
import { rootsAround } from "../../store/records/baseline.js";
import type { Store } from "../../store/store.js";
import { openRoots } from "../access/roots.js";
import { WorkspaceCore } from "../core.js";
import { checkStore } from "./look.js";

/** A workspace without what only agents need, which takes time to open. The caller closes it, and then its store. */
export async function openForRecording(
  settings: Settings,
  findRoot: (store: Store) => Promise<string>,
): Promise<WorkspaceCore> {
  checkStore(settings);
  const store = await openStore(settings);
  const { files } = store;
  const roots = [];
  for (const given of settings.roots.length > 0 ? settings.roots : [await findRoot(store)]) {
    const path = await files.realPath(given);
    // A command may have removed the root itself, and that is recorded too.
    const isRemoved =
      !(await files.stat(path)) && (await rootsAround(store.sql, path)).some(({ root }) => root === path);
    roots.push(...(isRemoved ? [{ path, given, foldsCase: false }] : await openRoots(files, [given], "refuse")));
  }
  const guarded = await Promise.all([settings.state, ...settings.guarded].map((path) => files.realPath(path)));
  const workspace = new WorkspaceCore(settings, store, roots, guarded);
  await workspace.retention.open();
  return workspace;
}
