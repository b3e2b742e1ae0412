import { WorkerPool } from "../../threads/pool.js";
import type { SyntaxProblem } from "./languages.js";
import type { SyntaxJobs } from "./syntax.worker.js";

/** The file is locked meanwhile. */
const CHECK_MS = 3000;

const pool = new WorkerPool<SyntaxJobs>("syntax", { size: 2 });

export function checkOnWorker(
  path: string,
  after: Uint8Array,
  before: Uint8Array | undefined,
  signal: AbortSignal | undefined,
): Promise<SyntaxProblem | undefined> {
  const deadline = { ms: CHECK_MS, message: "The syntax check took too long." };
  return pool.run("checkChange", [path, after, before], { signal, deadline });
}
