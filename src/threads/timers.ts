/** A timer that is given a longer delay fires at once. */
export const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** The delay of the timer for a time limit. A limit of 0 is none. */
export function delayFor(limitMs: number): number {
  return Math.min(limitMs || LONGEST_DELAY_MS, LONGEST_DELAY_MS);
}
