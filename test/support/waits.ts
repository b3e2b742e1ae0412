import timers from "node:timers/promises";
import { onTestFinished, vi } from "vitest";

/** Makes the waits between retries end at once, and gives the milliseconds that each would have taken. */
export function skipWaits(): number[] {
  const waits: number[] = [];
  const spy = vi.spyOn(timers, "setTimeout").mockImplementation(async (ms = 0) => void waits.push(ms));
  onTestFinished(() => spy.mockRestore());
  return waits;
}
