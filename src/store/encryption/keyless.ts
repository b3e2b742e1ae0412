import type { OpenContent, Store } from "../store.js";
import { layered } from "./layer.js";
import { adapt, HISTORY, isMarked, keyMissing, MARK } from "./mark.js";

/** A store that has no key refuses an encrypted file, which would otherwise be shown as noise or spoilt by an append. */
export function keyless(store: Store): Store {
  return layered(store, ({ files, contents }) => ({
    files: { ...files, open: async (path) => refuseMarked(await files.open(path), path) },
    contents: {
      ...contents,
      async open(hash) {
        const content = await contents.open(hash);
        return content && refuseMarked(content, HISTORY);
      },
    },
  }));
}

function refuseMarked<Opened extends OpenContent>(opened: Opened, subject: string): Promise<Opened> {
  return adapt(opened, async () => {
    if (isMarked(await opened.read(0, MARK.length))) throw keyMissing(subject);
    return opened;
  });
}
