// Getting the master keys from where the configuration says they are.
import { type ExecFileException, execFile } from "node:child_process";
import { messageOf, PinfoldError } from "../../errors.js";
import { formatDuration } from "../../text/quantities.js";
import { KEY_BYTES, Keyring } from "./keyring.js";

const COMMAND_TIMEOUT_MS = 60_000;

/** 32 bytes, or those in base64. */
type Key = string | Uint8Array;

export interface KeySources {
  key?: string | (() => Key | Promise<Key>) | undefined;
  /** A line for the shell, or a program and its arguments. */
  keyCommand?: string | readonly string[] | undefined;
  /** The folder that the command runs in. */
  base?: string | undefined;
  oldKeys?: readonly string[] | undefined;
}

export async function loadKeyring(sources: KeySources): Promise<Keyring> {
  const old = (sources.oldKeys ?? []).map((key, index) => parseKey(key, `encryption.oldKeys[${index}]`));
  return new Keyring(await currentKey(sources), old);
}

async function currentKey({ key, keyCommand, base }: KeySources): Promise<Buffer> {
  if (key !== undefined && keyCommand === undefined) {
    return parseKey(typeof key === "string" ? key : await callBack(key), "encryption.key");
  }
  if (key === undefined && keyCommand !== undefined) {
    return parseKey(await outputOf(keyCommand, base), "What encryption.keyCommand printed");
  }
  throw new PinfoldError("invalid", "`encryption` needs one key: set either encryption.key or encryption.keyCommand.");
}

function parseKey(key: Key, subject: string): Buffer {
  // Node's decoder skips what is not base64, and would make a key of a passphrase.
  if (typeof key === "string" && /^[\w+/-]{43}=?$/.test(key.trim())) return Buffer.from(key, "base64");
  if (key instanceof Uint8Array && key.length === KEY_BYTES) return Buffer.from(key);
  const message = `${subject} is not a key of ${KEY_BYTES} bytes in base64. Make one with: openssl rand -base64 32`;
  throw new PinfoldError("invalid", message);
}

async function callBack(getKey: () => Key | Promise<Key>): Promise<Key> {
  try {
    return await getKey();
  } catch (cause) {
    throw new PinfoldError("locked", `The encryption.key callback gave no key: ${messageOf(cause)}`, { cause });
  }
}

function outputOf(command: string | readonly string[], cwd: string | undefined): Promise<string> {
  const shell = typeof command === "string";
  const [program = "", ...args] = shell ? [command] : command;
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, { shell, cwd, timeout: COMMAND_TIMEOUT_MS }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      // Not the error itself: it repeats the command line, which may hold a secret.
      const said = stderr.trim().split("\n").at(-1);
      const message = `encryption.keyCommand gave no key: it ${fateOf(error)}${said ? ` (${said})` : ""}. Run it by hand.`;
      reject(new PinfoldError("locked", message));
    });
    child.stdin?.end();
  });
}

function fateOf({ code, killed, signal }: ExecFileException): string {
  if (typeof code === "string") return `could not be run (${code})`;
  if (killed) return `took more than ${formatDuration(COMMAND_TIMEOUT_MS)}`;
  return `ended with ${signal ?? `status ${code}`}`;
}
