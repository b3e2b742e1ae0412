import { hash } from "node:crypto";
import { PinfoldError } from "../../errors.js";
import type { Conversion, Files } from "../store.js";
import type { Keyring } from "./keyring.js";
import { seal } from "./seal.js";
import { Sealed } from "./sealed.js";

/** How far into a file the key is looked for. */
const KEY_FILE_BYTES = 1 << 20;

/** See `Encryption.convert`. `files` are the bare ones, and the caller holds the path's lock. */
export async function convertFile(
  files: Files,
  keyring: Keyring,
  path: string,
  keepPlain: boolean,
): Promise<Conversion> {
  // The same id in every run, so that one finds what an interrupted one left.
  const changeId = `c${hash("sha256", path).slice(0, 11)}`;
  if ((await files.recover(path, changeId)) === "torn") {
    const message = `${path} is mounted by itself and was left half converted. Copy .pinfold-${changeId}.torn over it.`;
    throw new PinfoldError("damaged", message);
  }
  const raw = await files.open(path);
  try {
    const sealed = await Sealed.open(raw, keyring, path);
    if (sealed ? sealed.current : !keyring.encrypts) return "unchanged";
    if (!sealed && keepPlain) return "keptPlain";
    if (!sealed && keyring.isIn(await raw.read(0, KEY_FILE_BYTES))) return "holdsKey";
    const { mode, owner, modified, version } = raw.stat;
    const guard = { changeId, version, release: raw.close };
    await files.write(path, seal(sealed ?? raw, keyring, path), { mode, owner, modified }, guard);
    return sealed ? "rekeyed" : "converted";
  } finally {
    await raw.close();
  }
}
