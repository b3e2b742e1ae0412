import { receiveMessageOnPort } from "node:worker_threads";
import type { Answer, Channel, Message, Question } from "../protocol.js";

const REQUESTS_AT_ONCE = 8;
const LOG_ENTRIES = 1000;
const LOG_CHARS = 100_000;

/** A script's line to the main thread. Waiting blocks this thread, which is what makes `safety.fs` synchronous. */
export class Link {
  readonly #channel: Channel;
  readonly #deadline: number;
  readonly #unsent: Question[] = [];
  readonly #answers = new Map<number, Answer>();
  /** The requests that were sent, and whose answers the script has not been given. */
  readonly #requests = new Set<number>();
  readonly #logged = { entries: 0, chars: 0, isFull: false };
  #lastId = 0;

  constructor(channel: Channel, deadline: number) {
    this.#channel = channel;
    this.#deadline = deadline;
  }

  start(): void {
    this.#send({ started: true });
  }

  /** The oldest request that is under way. */
  get awaited(): number | undefined {
    return this.#requests.values().next().value;
  }

  /** Gives nothing if the time runs out. */
  useFile(args: unknown[]): Answer | undefined {
    const id = ++this.#lastId;
    this.#send({ id, topic: "fs", args });
    return this.#receive([id]);
  }

  /** Gives the id that the answer will have. */
  request(args: unknown[]): number {
    this.#unsent.push({ id: ++this.#lastId, topic: "fetch", args });
    this.#sendRequests();
    return this.#lastId;
  }

  /** The answer to any request. Gives nothing if the time runs out. */
  response(): Answer | undefined {
    const answer = this.#receive([...this.#requests]);
    if (!answer) return undefined;
    this.#requests.delete(answer.id);
    this.#sendRequests();
    return answer;
  }

  /** An entry is left out and not cut, because half a secret would not be recognised and masked. */
  log(text: string): void {
    const logged = this.#logged;
    if (logged.isFull) return;
    logged.chars += text.length;
    logged.isFull = ++logged.entries > LOG_ENTRIES || logged.chars > LOG_CHARS;
    const notice = `The rest of the log is left out: a call logs ${LOG_ENTRIES} entries and ${LOG_CHARS} characters.`;
    this.#send({ log: logged.isFull ? notice : text });
  }

  #sendRequests(): void {
    for (const question of this.#unsent.splice(0, REQUESTS_AT_ONCE - this.#requests.size)) {
      this.#requests.add(question.id);
      this.#send(question);
    }
  }

  #send(message: Message): void {
    this.#channel.port.postMessage(message);
  }

  #receive(ids: number[]): Answer | undefined {
    const { port, bell } = this.#channel;
    for (;;) {
      const answer = ids.map((id) => this.#answers.get(id)).find(Boolean);
      if (answer && this.#answers.delete(answer.id)) return answer;
      const rung = Atomics.load(bell, 0);
      const arrived: Answer | undefined = receiveMessageOnPort(port)?.message;
      if (arrived) this.#answers.set(arrived.id, arrived);
      else if (Atomics.wait(bell, 0, rung, this.#deadline - performance.now()) === "timed-out") return undefined;
    }
  }
}
