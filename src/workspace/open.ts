import type { Settings } from "../config/settings.js";
import type { Files, Store } from "../store/store.js";
import { Grant } from "./access/grant.js";
import { findAliases, linkedNames } from "./access/links.js";
import { type OnMissingRoot, openRoots } from "./access/roots.js";
import { settleAbandoned } from "./change/recover.js";
import { WorkspaceCore } from "./core.js";

/** Opens the roots in a store, and settles what a crash left under them. */
export async function openCore(settings: Settings, store: Store, onMissing: OnMissingRoot): Promise<WorkspaceCore> {
  const roots = await openRoots(store.files, settings.roots, onMissing);
  const own = settings.store ? [] : [settings.state, ...settings.guarded];
  const guarded = await Promise.all(own.map((path) => everyName(store.files, path)));
  const core = new WorkspaceCore(settings, store, roots, [...new Set(guarded.flat())]);
  await core.retention.open();

  const grants = new Map<string, Grant>();
  for (const [name, { read, write }] of Object.entries(settings.agents ?? {})) {
    grants.set(`agents.${name}.read`, new Grant(read, roots)).set(`agents.${name}.write`, new Grant(write, roots));
  }
  core.aliases.push(...(await findAliases(store.files, core.denyRules, [...grants.values()])));
  if (roots.length > 0 && settings.deny.length + grants.size > 0) {
    core.warnings.push(...(await (await import("./access/rules/review.js")).reviewRules(core, grants)));
  }
  await settleAbandoned(core);
  return core;
}

/** Replacing a link on the way to a file would do as much as changing the file. */
async function everyName(files: Files, path: string): Promise<string[]> {
  const real = await files.realPath(path);
  return real === path ? [path] : [path, real, ...(await linkedNames(files, path))];
}
