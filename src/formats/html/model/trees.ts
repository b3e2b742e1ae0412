import type { Matrix } from "./levels.js";

/** Boosted trees, all complete and of one depth. Node n has the children 2n and 2n + 1, and the root is node 1. */
export interface Forest {
  readonly depth: number;
  /** For each tree, 2^depth places: a row goes right at a node if this feature is above this threshold. */
  readonly features: Uint8Array;
  readonly thresholds: Uint8Array;
  /** For each tree, its leaves in steps of LEAF_STEP. */
  readonly leaves: Int8Array;
}

export const LEAF_STEP = 1 / 256;

/** The log-odds that the forest gives each row. */
export function scoreRows({ depth, features, thresholds, leaves }: Forest, { width, cells }: Matrix): number[] {
  const size = 1 << depth;
  const sums = new Int32Array(cells.length / width);
  for (let tree = 0; tree < leaves.length; tree += size) {
    for (let row = 0, start = 0; row < sums.length; row++, start += width) {
      let node = 1;
      // The sign bit picks the child: a branch here would be mispredicted half the time.
      while (node < size)
        node =
          2 * node + (((thresholds[tree + node] ?? 0) - (cells[start + (features[tree + node] ?? 0)] ?? 0)) >>> 31);
      sums[row] = (sums[row] ?? 0) + (leaves[tree + node - size] ?? 0);
    }
  }
  return Array.from(sums, (sum) => sum * LEAF_STEP);
}
