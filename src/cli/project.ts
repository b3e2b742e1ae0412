// Finding the project from a folder inside it, as git finds its repository.
import { openStore } from "../store/open.js";
import { isWithin } from "../store/paths.js";
import { rootsAround } from "../store/records/recording/baseline.js";
import { type CommonFlags, settingsFrom } from "./flags.js";
import { harmless, note } from "./terminal.js";

/**
 * Without a root, the recorded folder around the current one is the root. One command's change is often wider than the
 * current folder, and seen from there it would be missing from history, and passed over by an undo.
 */
export async function atProject<Flags extends CommonFlags>(flags: Flags): Promise<Flags> {
  if (flags.root || flags.task !== undefined) return flags;
  const { roots, store: database, state, base } = await settingsFrom(flags);
  if (roots.length > 0 || database) return flags;
  const store = await openStore({ state, base });
  try {
    const here = await store.files.realPath(process.cwd());
    const around = (await rootsAround(store.sql, here)).filter(({ root, rules }) => rules && isWithin(here, root));
    const { root = here } = around.findLast(({ set_up }) => set_up) ?? around.at(-1) ?? {};
    if (root === here) return flags;
    note(`In the project ${harmless(root)}:`);
    return { ...flags, root: [root] };
  } finally {
    await store.close();
  }
}
