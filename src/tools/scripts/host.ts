import { setMaxListeners } from "node:events";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { PinfoldError, toPinfoldError } from "../../errors.js";
import { toRelative } from "../../workspace/access/locate.js";
import type { Call } from "../../workspace/call.js";
import { fileMethod } from "./files.js";
import { type Answer, type Channel, type Message, type Question, VALUE_BYTES, VALUE_TOO_LARGE } from "./protocol.js";
import type { Reach } from "./reach.js";
import { fetchFor } from "./requests.js";

const MOST_NOTICES = 10;

/** The script's thread measures exactly, but gathering a huge value and copying it there could take all the memory. */
function checkValue(chars: number): void {
  if (chars > VALUE_BYTES) throw new PinfoldError(VALUE_TOO_LARGE.code, VALUE_TOO_LARGE.message);
}

/** The main thread's side of one script's call. Each file that it uses and each request is a call of its own. */
export class Host {
  /** For the script's thread. */
  readonly channel: Channel;
  /** The files that the script has changed. */
  readonly changed = new Set<string>();
  readonly #call: Call;
  readonly #reach: Reach;
  readonly #port: MessagePort;
  readonly #ended = new AbortController();
  readonly #underWay = new Set<Promise<void>>();

  constructor(call: Call, reach: Reach, onStart: () => void) {
    const { port1, port2 } = new MessageChannel();
    this.channel = { port: port2, bell: new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)) };
    this.#call = call;
    this.#reach = reach;
    this.#port = port1.on("message", (message: Message) => {
      if ("started" in message) return onStart();
      if ("log" in message) return this.#log(message.log);
      const answering = this.#answer(message).finally(() => this.#underWay.delete(answering));
      this.#underWay.add(answering);
    });
    setMaxListeners(0, this.#ended.signal);
  }

  /** Cancels what is under way, and waits for a change that is already being written. */
  async close(): Promise<void> {
    for (let left = receiveMessageOnPort(this.#port); left; left = receiveMessageOnPort(this.#port)) {
      if ("log" in left.message) this.#log(left.message.log);
    }
    this.#port.close();
    if (this.#underWay.size === 0) return;
    this.#ended.abort(new PinfoldError("cancelled", "The script was stopped."));
    await Promise.all(this.#underWay);
  }

  async #answer({ id, topic, args }: Question): Promise<void> {
    const answer: Answer = await (topic === "fs" ? this.#useFile(args) : this.#fetch(args)).then(
      (value) => ({ id, value }),
      (thrown) => {
        const { code, message } = toPinfoldError(thrown);
        return { id, fault: { code, message } };
      },
    );
    this.#port.postMessage(answer);
    Atomics.add(this.channel.bell, 0, 1);
    Atomics.notify(this.channel.bell, 0);
  }

  #fetch([url, init]: unknown[]): Promise<unknown> {
    return this.#call.child("fetch", (child) => fetchFor(child, this.#reach, url, init), this.#ended.signal);
  }

  async #useFile([name, ...args]: unknown[]): Promise<unknown> {
    const method = await fileMethod(String(name), this.#reach);
    const use = async (child: Call): Promise<unknown> => {
      child.checkValue = checkValue;
      const result = await method.run(child, args);
      if (typeof result === "string") checkValue(result.length);
      if (child.record.changeId) this.#noteChange(child);
      return result;
    };
    return this.#call.child(method.op, use, this.#ended.signal);
  }

  /** The model hears of a new syntax error, as it would from the tool itself. */
  #noteChange({ record, notices, workspace }: Call): void {
    this.changed.add(toRelative(this.#call, record.path ?? ""));
    if (this.#call.notices.length >= MOST_NOTICES) return;
    this.#call.notices.push(...notices.map((notice) => workspace.secrets.mask(notice)));
  }

  /** Every line bears the tool's name and no control character, so a script cannot forge the server's own. */
  #log(entry: string): void {
    const { workspace, purpose } = this.#call;
    const lines = workspace.secrets.mask(entry).split(/\r?\n/);
    process.stderr.write(
      lines.map((line) => `[${purpose.tool}] ${line.replace(/[^\P{Cc}\t]/gu, "\ufffd")}\n`).join(""),
    );
  }
}
