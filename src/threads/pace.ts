import { setImmediate } from "node:timers/promises";

const SLICE_MS = 10;
let sliceEnds = 0;

/** Awaited inside a long loop, it lets other calls run every few milliseconds and notices a cancellation. */
export async function pace(signal?: AbortSignal): Promise<void> {
  if (performance.now() > sliceEnds) {
    await setImmediate();
    sliceEnds = performance.now() + SLICE_MS;
  }
  signal?.throwIfAborted();
}
