import type { Settings } from "../config/settings.js";
import type { Store } from "../store/store.js";
import { type OnMissingRoot, openRoots } from "./access/roots.js";
import { settleAbandoned } from "./change/recover.js";
import { WorkspaceCore } from "./core.js";

/** Opens the roots in a store, and settles what a crash left under them. */
export async function openCore(settings: Settings, store: Store, onMissing: OnMissingRoot): Promise<WorkspaceCore> {
  const roots = await openRoots(store.files, settings.roots, onMissing);
  const own = settings.store ? [] : [settings.state, ...settings.guarded];
  // Both ends of a link are guarded: replacing the link would do as much as changing the file.
  const guarded = new Set([...own, ...(await Promise.all(own.map((path) => store.files.realPath(path))))]);
  const core = new WorkspaceCore(settings, store, roots, [...guarded]);
  await core.retention.open();
  await settleAbandoned(core);
  return core;
}
