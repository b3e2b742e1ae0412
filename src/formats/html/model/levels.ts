/** Every feature is a whole number below this, so the trees need no tables of thresholds. */
export const LEVELS = 64;
const TOP = LEVELS - 1;

/** Some of the features of the block at an index: always as many, in the same order. */
export type Features = (index: number) => readonly number[];

/** One row of features for each block. */
export interface Matrix {
  readonly width: number;
  readonly cells: Uint8Array;
}

function clamp(level: number): number {
  return level > 0 ? Math.min(TOP, level + 0.5) | 0 : 0;
}

const AMOUNTS = Uint8Array.from({ length: 16_000 }, (_, count) => clamp(6.5 * Math.log(1 + count)));

export function flag(value: unknown): number {
  return value ? 1 : 0;
}

/** A part of a whole. Only none is 0. */
export function share(part: number, whole = 1): number {
  return whole > 0 && part > 1e-9 ? clamp(1 + ((TOP - 1) * part) / whole) : 0;
}

/** A count, exact when small and then on a log scale. */
export function amount(count: number): number {
  return count < AMOUNTS.length ? (AMOUNTS[count > 0 ? count | 0 : 0] ?? 0) : TOP;
}

/** A distance in either direction. */
export function offset(distance: number): number {
  return LEVELS / 2 + (distance < 0 ? -(amount(-distance) >> 1) : amount(distance) >> 1);
}

export function odds(logOdds: number): number {
  return clamp(LEVELS / 2 + 5 * logOdds);
}

export function matrixOf(indices: readonly number[], columns: readonly Features[]): Matrix {
  const width = columns.reduce((sum, features) => sum + features(0).length, 0);
  const cells = new Uint8Array(indices.length * width);
  let at = 0;
  for (const index of indices) {
    for (const features of columns) {
      const levels = features(index);
      for (let column = 0; column < levels.length; column++) cells[at++] = levels[column] ?? 0;
    }
  }
  return { width, cells };
}
