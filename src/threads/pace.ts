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

/** In a loop of tiny steps, whether this is one at which to `pace`. Doing so at each would cost more than the work. */
export const isTimeToPace = (step: number): boolean => step % 1024 === 1023;
