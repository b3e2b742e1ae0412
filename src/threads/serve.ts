import { parentPort } from "node:worker_threads";
import { toPinfoldError } from "../errors.js";
import type { JobReply, JobRequest, Jobs } from "./protocol.js";

/** Answers a `WorkerPool` from inside a `NAME.worker.ts` file. */
export function serveJobs(jobs: Jobs): void {
  const reply = (message: JobReply): void => parentPort?.postMessage(message);
  parentPort?.on("message", async ({ job, args }: JobRequest) => {
    try {
      reply({ value: await jobs[job]?.(...(args as never[])) });
    } catch (error) {
      const { code, message } = toPinfoldError(error);
      reply({ code, message });
    }
  });
}
