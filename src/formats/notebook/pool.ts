import { WorkerPool } from "../../threads/pool.js";
import { parseDeadline } from "../deadline.js";
import type { NotebookJobs } from "./notebook.worker.js";

/** Up to here, parsing takes less time than starting a worker. */
const IN_PROCESS_BYTES = 1 << 20;

const pool = new WorkerPool<NotebookJobs>("notebook", { size: 2, memoryMb: 2048 });

export function isSmall(bytes: Uint8Array): boolean {
  return bytes.length <= IN_PROCESS_BYTES;
}

export function runOnWorker<Job extends keyof NotebookJobs>(
  job: Job,
  args: Parameters<NotebookJobs[Job]>,
  signal: AbortSignal | undefined,
): Promise<Awaited<ReturnType<NotebookJobs[Job]>>> {
  return pool.run(job, args, parseDeadline("notebook", "Clear its outputs.", signal));
}
