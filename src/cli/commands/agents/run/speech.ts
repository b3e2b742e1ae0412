import { fstatSync } from "node:fs";
import type { Secrets } from "../../../../config/secrets.js";
import { harmless, paint } from "../../../terminal.js";

const { stdout, stderr } = process;
const ERASE_LINE = "\r\x1b[K";

/** The words of one reply, on stderr as they come. Until it ends, nobody knows whether they are the answer. */
export class Speech {
  readonly #secrets: Secrets;
  /** What may yet turn out to be the start of a secret, or the blank end of the reply. */
  #held = "";
  #begun = false;

  /** In a terminal, `placeholder` stands there until the first word. */
  constructor(secrets: Secrets, placeholder: string) {
    this.#secrets = secrets;
    if (stderr.isTTY) stderr.write(paint("dim", placeholder, stderr));
  }

  add(text: string): void {
    this.#held += text;
    this.#show(this.#secrets.settledLength(this.#held));
  }

  /** A reply that broke off is closed without this, since it may end in half a secret. */
  complete(): void {
    this.#show(this.#held.length);
  }

  close(): void {
    if (this.#begun) stderr.write("\n");
    else if (stderr.isTTY) stderr.write(ERASE_LINE);
  }

  #show(length: number): void {
    const words = this.#held.slice(0, length).trimEnd();
    if (words === "") return;
    this.#held = this.#held.slice(words.length);
    if (!this.#begun && stderr.isTTY) stderr.write(ERASE_LINE);
    const masked = this.#secrets.mask(this.#begun ? words : words.trimStart());
    stderr.write(harmless(masked.replaceAll("\r\n", "\n"), "\n\t"));
    this.#begun = true;
  }
}

/** Whether stdout leads to the same terminal, file or pipe, and so has had the model's words already. */
export function isHeardOnStdout(): boolean {
  if (stdout.isTTY && stderr.isTTY) return true;
  const [out, error] = [fstatSync(stdout.fd), fstatSync(stderr.fd)];
  return out.ino !== 0 && out.ino === error.ino && out.dev === error.dev;
}
