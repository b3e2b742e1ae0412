/** Every feature is a whole number below this, so the trees need no tables of thresholds. */
export const LEVELS = 64;
const TOP = LEVELS - 1;

/** One row of features for each block. */
export interface Matrix {
  readonly width: number;
  readonly cells: Uint8Array;
}

function clamp(level: number): number {
  return level > 0 ? Math.min(TOP, Math.round(level)) : 0;
}

export function flag(value: unknown): number {
  return value ? 1 : 0;
}

/** A part of a whole. Only none is 0. */
export function share(part: number, whole = 1): number {
  return whole > 0 && part > 1e-9 ? clamp(1 + ((TOP - 1) * part) / whole) : 0;
}

/** A count, exact when small and on a log scale up to 16,000. */
export function amount(count: number): number {
  return clamp(6.5 * Math.log(1 + count));
}

/** A distance in either direction. */
export function offset(distance: number): number {
  return clamp(LEVELS / 2 + Math.sign(distance) * 3.5 * Math.log(1 + Math.abs(distance)));
}

export function odds(logOdds: number): number {
  return clamp(LEVELS / 2 + 5 * logOdds);
}

export function matrixOf(rows: number, rowAt: (index: number) => number[]): Matrix {
  const width = rows > 0 ? rowAt(0).length : 0;
  const cells = new Uint8Array(rows * width);
  for (let index = 0; index < rows; index++) cells.set(rowAt(index), index * width);
  return { width, cells };
}

export function sideBySide(...matrices: Matrix[]): Matrix {
  const width = matrices.reduce((sum, matrix) => sum + matrix.width, 0);
  const cells = new Uint8Array(matrices.reduce((sum, matrix) => sum + matrix.cells.length, 0));
  let column = 0;
  for (const matrix of matrices) {
    for (let from = 0, to = column; from < matrix.cells.length; from += matrix.width, to += width) {
      cells.set(matrix.cells.subarray(from, from + matrix.width), to);
    }
    column += matrix.width;
  }
  return { width, cells };
}
