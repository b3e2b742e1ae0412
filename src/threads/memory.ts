import { readFileSync } from "node:fs";

/** The rest is for the main thread, and for what a worker holds outside its heap. */
const WORKER_SHARE = 3 / 4;

/** A worker that fills its own heap fails one job. One that reaches a cap on the process first ends them all. */
export function heapMbFor(wantedMb: number, capBytes = processCap()): number {
  return Math.min(wantedMb, Math.floor((capBytes * WORKER_SHARE) / 2 ** 20));
}

/** A container's limit, or that of `ulimit -d`. */
function processCap(): number {
  return Math.min(process.constrainedMemory() || Number.POSITIVE_INFINITY, dataLimit() || Number.POSITIVE_INFINITY);
}

function dataLimit(): number | undefined {
  try {
    return Number(/^Max data size +(\d+)/m.exec(readFileSync("/proc/self/limits", "utf8"))?.[1]);
  } catch {
    // Only Linux has the file.
    return undefined;
  }
}
