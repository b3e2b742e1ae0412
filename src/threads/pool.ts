import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { type TransferListItem, Worker } from "node:worker_threads";
import { PinfoldError, toPinfoldError } from "../errors.js";
import { heapMbFor } from "./memory.js";
import type { JobReply, JobRequest, Jobs } from "./protocol.js";
import { Turns } from "./turns.js";

const IDLE_MS = 30_000;

export interface PoolOptions {
  /** The heap of each worker, if the process may have so much. A job that needs more fails with `too_large`. */
  memoryMb?: number;
  /** The part of the heap for new objects. A small one keeps a worker that streams much text small. */
  nurseryMb?: number;
  /** How many jobs one agent may have running at once. See `Turns`. */
  size?: number;
}

export interface JobOptions {
  signal?: AbortSignal | undefined;
  /** Counts from when a worker takes the job. `message` becomes the `timeout` error. */
  deadline?: { ms: number; message: string };
  /** Called when a worker takes the job. */
  onStart?: () => void;
  /** The ports among the arguments. They move to the worker. */
  transfer?: TransferListItem[];
}

/**
 * Runs work that may be slow, endless or greedy on threads that can be killed, so that other calls go on.
 * Workers start on first use, end when idle, and never keep the process alive.
 */
export class WorkerPool<Served extends Jobs> {
  readonly #name: string;
  readonly #memoryMb: number;
  readonly #nurseryMb: number;
  readonly #idle = new Map<Worker, NodeJS.Timeout>();
  readonly #turns: Turns;

  /** `name` is that of a `NAME.worker.ts` file, which the build makes an entry point. */
  constructor(
    name: string,
    { memoryMb = 1024, nurseryMb = 48, size = Math.max(4, availableParallelism()) }: PoolOptions = {},
  ) {
    this.#name = name;
    this.#memoryMb = memoryMb;
    this.#nurseryMb = nurseryMb;
    this.#turns = new Turns(size);
  }

  async run<Job extends keyof Served & string>(
    job: Job,
    args: Parameters<Served[Job]>,
    options: JobOptions = {},
  ): Promise<Awaited<ReturnType<Served[Job]>>> {
    const reply = await this.#turns.run(options.signal, () => this.#ask(this.#takeWorker(), { job, args }, options));
    if ("code" in reply) throw new PinfoldError(reply.code, reply.message);
    return reply.value as Awaited<ReturnType<Served[Job]>>;
  }

  #takeWorker(): Worker {
    for (const worker of this.#idle.keys()) {
      this.#unpark(worker);
      worker.ref();
      return worker;
    }
    const worker = new Worker(createRequire(import.meta.url).resolve(`#dist/workers/${this.#name}.js`), {
      resourceLimits: { maxOldGenerationSizeMb: heapMbFor(this.#memoryMb), maxYoungGenerationSizeMb: this.#nurseryMb },
      execArgv: [],
    });
    // What a library prints must not reach stdout, which carries the protocol.
    worker.stdout.unpipe(process.stdout).resume();
    return worker.on("error", () => this.#unpark(worker));
  }

  #park(worker: Worker): void {
    worker.unref();
    const retire = (): void => {
      this.#unpark(worker);
      void worker.terminate();
    };
    this.#idle.set(worker, setTimeout(retire, IDLE_MS).unref());
  }

  #unpark(worker: Worker): void {
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
  }

  #ask(worker: Worker, request: JobRequest, { signal, deadline, onStart, transfer }: JobOptions): Promise<JobReply> {
    onStart?.();
    return new Promise((resolve, reject) => {
      const settle = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener("abort", onAbort);
        worker.off("message", onReply).off("error", onError).off("exit", onError);
      };
      const kill = (error: PinfoldError): void => {
        settle();
        void worker.terminate();
        reject(error);
      };
      const onReply = (reply: JobReply): void => {
        settle();
        this.#park(worker);
        resolve(reply);
      };
      const onAbort = (): void => kill(toPinfoldError(signal?.reason));
      const onError = (cause: unknown): void => kill(this.#explain(cause));
      const timer = deadline && setTimeout(() => kill(new PinfoldError("timeout", deadline.message)), deadline.ms);
      if (signal?.aborted) return onAbort();
      signal?.addEventListener("abort", onAbort);
      worker.on("message", onReply).on("error", onError).on("exit", onError).postMessage(request, transfer);
    });
  }

  #explain(cause: unknown): PinfoldError {
    if (!(cause instanceof Error)) return new PinfoldError("failed", `The ${this.#name} worker ended. Try again.`);
    if (!("code" in cause) || cause.code !== "ERR_WORKER_OUT_OF_MEMORY") return toPinfoldError(cause);
    return new PinfoldError(
      "too_large",
      `This needs more than ${heapMbFor(this.#memoryMb)} MB of memory. Use a smaller input.`,
    );
  }
}
