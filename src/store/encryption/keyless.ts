import type { Files, OpenContent, Store } from "../store.js";
import { layered } from "./layer.js";
import { adapt, HISTORY, isMarked, keyMissing, MARK } from "./mark.js";

/** A store that has no key refuses an encrypted file, which would otherwise be shown as noise or spoilt by an append. */
export function keyless(store: Store): Store {
  return layered(store, ({ files, contents }) => ({
    files: {
      ...files,
      open: async (path) => refuseMarked(await files.open(path), path),
      readSmall: files.readSmall && checked(files.readSmall),
    },
    contents: {
      ...contents,
      async open(hash) {
        const content = await contents.open(hash);
        return content && refuseMarked(content, HISTORY);
      },
    },
  }));
}

function checked(readSmall: NonNullable<Files["readSmall"]>): Files["readSmall"] {
  return async (path, stat) => {
    const file = await readSmall(path, stat);
    if (isMarked(file.bytes.subarray(0, MARK.length))) throw keyMissing(path);
    return file;
  };
}

function refuseMarked<Opened extends OpenContent>(opened: Opened, subject: string): Promise<Opened> {
  return adapt(opened, async () => {
    if (isMarked(await opened.read(0, MARK.length))) throw keyMissing(subject);
    return opened;
  });
}
