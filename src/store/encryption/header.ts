// The start of an encrypted file: the mark, the format's version, the file's own key wrapped, and a checksum.
import { hash, randomBytes } from "node:crypto";
import { PinfoldError } from "../../errors.js";
import { type FileKey, KEY_BYTES, type Keyring, WRAPPED_BYTES } from "./keyring.js";
import { MARK } from "./mark.js";

export const HEADER_BYTES = 64;

const VERSION = 1;
const KEY_AT = MARK.length + 1;
const CHECKSUM_AT = KEY_AT + WRAPPED_BYTES;

/** `undefined` if the keyring does not encrypt. */
export function newHeader(keyring: Keyring): { header: Buffer; key: Buffer } | undefined {
  const key = randomBytes(KEY_BYTES);
  const wrapped = keyring.wrapFileKey(key);
  if (!wrapped) return undefined;
  const fields = Buffer.concat([MARK, Buffer.of(VERSION), wrapped]);
  return { header: Buffer.concat([fields, checksumOf(fields)]), key };
}

export function openHeader(header: Buffer, keyring: Keyring, subject: string): FileKey {
  // Without the checksum, an altered header could not be told from a wrong key.
  if (!checksumOf(header.subarray(0, CHECKSUM_AT)).equals(header.subarray(CHECKSUM_AT))) throw damaged(subject);
  const version = header[MARK.length];
  if (version !== VERSION) {
    const message = `${subject} is encrypted in format ${version}, which is newer than this Pinfold's. Upgrade Pinfold.`;
    throw new PinfoldError("unsupported", message);
  }
  const fileKey = keyring.unwrapFileKey(header.subarray(KEY_AT, CHECKSUM_AT));
  if (fileKey) return fileKey;
  const advice = "Set encryption.key to the key that wrote it, or add that one to encryption.oldKeys.";
  throw new PinfoldError("locked", `${subject} is encrypted with another key. ${advice}`);
}

export function damaged(subject: string): PinfoldError {
  const message = `${subject} is damaged: its encrypted content was altered or cut short. Restore it from a backup.`;
  return new PinfoldError("damaged", message);
}

function checksumOf(fields: Buffer): Buffer {
  return hash("sha256", fields, "buffer").subarray(0, HEADER_BYTES - CHECKSUM_AT);
}
