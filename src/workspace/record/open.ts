import { RECORD_DEFAULTS } from "../../config/record.js";
import { Secrets } from "../../config/secrets.js";
import type { Settings } from "../../config/settings.js";
import { openStore } from "../../store/open.js";
import { rootsAround } from "../../store/records/recording/baseline.js";
import type { Store } from "../../store/store.js";
import { openRoots } from "../access/roots.js";
import { checkStore } from "./look/index.js";
import type { Recorder } from "./recorder.js";

/** Without a config file, there is no need to load its schema for the defaults. */
export type RecorderSettings = Partial<Settings> & Pick<Settings, "state" | "roots" | "base">;

const LOCK_TIMEOUT_MS = 60_000;

/** `findRoot` is asked if the settings have no roots. The caller closes the store. */
export async function openRecorder(
  given: RecorderSettings,
  findRoot: (store: Store) => Promise<string>,
): Promise<Recorder> {
  const settings = { record: RECORD_DEFAULTS, limits: { lockTimeout: LOCK_TIMEOUT_MS }, guarded: [], ...given };
  checkStore(settings);
  const store = await openStore(settings);
  const { files, sql } = store;
  const roots: string[] = [];
  for (const name of settings.roots.length > 0 ? settings.roots : [await findRoot(store)]) {
    const path = await files.realPath(name);
    // A command may have removed the root itself, and that is recorded too.
    if (!(await rootsAround(sql, path)).some(({ root }) => root === path)) await openRoots(files, [name], "refuse");
    roots.push(path);
  }
  const guarded = await Promise.all([settings.state, ...settings.guarded].map((path) => files.realPath(path)));
  return { settings, store, roots, guarded, secrets: new Secrets(given), retention: { wrote() {} } };
}
