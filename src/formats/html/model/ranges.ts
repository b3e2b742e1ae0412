/** The blocks from `start` up to, but not including, `end`. */
export interface Range {
  start: number;
  end: number;
}

export function sizeOf({ start, end }: Range): number {
  return end - start;
}

export function holds(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** A value for each block, summed over any range in constant time. */
export class Totals {
  readonly all: number;
  private readonly running = [0];

  constructor(values: readonly number[]) {
    let sum = 0;
    for (const value of values) {
      sum += value;
      this.running.push(sum);
    }
    this.all = sum;
  }

  in({ start, end }: Range): number {
    return this.before(end) - this.before(start);
  }

  /** The index may lie beyond either end. */
  before(index: number): number {
    return this.running[Math.min(Math.max(index, 0), this.running.length - 1)] ?? 0;
  }
}
