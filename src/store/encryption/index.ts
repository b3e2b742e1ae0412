import type { Contents, Sql, Store } from "../store.js";
import { convertFile } from "./convert.js";
import { encryptedFiles } from "./files.js";
import type { Keyring } from "./keyring.js";
import { layered } from "./layer.js";
import { adapt, HISTORY } from "./mark.js";
import { seal } from "./seal.js";
import { Sealed } from "./sealed.js";

export { loadKeyring } from "./keys.js";

/** `store` with whatever is written to it encrypted. What is plain in it stays readable. */
export function encrypted(store: Store, keyring: Keyring, fetchAgain = async (): Promise<Keyring> => keyring): Store {
  return {
    ...layered(store, ({ files, contents, sql }) => ({
      files: encryptedFiles(files, keyring),
      contents: encryptedContents(contents, keyring),
      sql: veiled(sql, keyring),
    })),
    encryption: {
      around: (files) => encryptedFiles(files, keyring),
      writingPlain: () => encrypted(store, keyring.onlyOpening()),
      convert: (path, wait, keepPlain) =>
        store.locked([path], wait, ({ files }) => convertFile(files, keyring, path, keepPlain)),
      isKeyAtHand: () =>
        fetchAgain().then(
          (again) => again.seed === keyring.seed,
          () => false,
        ),
    },
  };
}

function encryptedContents(contents: Contents, keyring: Keyring): Contents {
  return {
    ...contents,
    put: (hash, content) => contents.put(keyring.hide(hash), seal(content, keyring, HISTORY)),

    async open(hash) {
      for (const alias of keyring.aliases(hash)) {
        const raw = await contents.open(alias);
        if (!raw) continue;
        const sealed = await adapt(raw, () => Sealed.open(raw, keyring, HISTORY));
        return sealed
          ? { size: sealed.size, read: (...range) => sealed.read(...range), close: () => raw.close() }
          : raw;
      }
      return undefined;
    },
  };
}

function veiled(sql: Sql, veil: Keyring): Sql {
  return {
    veil,
    get: (text, values) => sql.get(text, values),
    all: (text, values) => sql.all(text, values),
    run: (text, values) => sql.run(text, values),
    transaction: (work) => sql.transaction((inner) => work(veiled(inner, veil))),
    flush: () => sql.flush(),
    awaitWriters: (table) => sql.awaitWriters(table),
  };
}
