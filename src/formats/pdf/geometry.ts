/** In points, with `top` above `bottom` and so less than it. */
export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export const widthOf = ({ left, right }: Box): number => right - left;
export const heightOf = ({ top, bottom }: Box): number => bottom - top;
export const areaOf = (box: Box): number => widthOf(box) * heightOf(box);
export const centreOf = ({ left, right }: Box): number => (left + right) / 2;
export const middleOf = ({ top, bottom }: Box): number => (top + bottom) / 2;

export function boxAround(boxes: readonly Box[]): Box {
  const around = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { left, top, right, bottom } of boxes) {
    around.left = Math.min(around.left, left);
    around.top = Math.min(around.top, top);
    around.right = Math.max(around.right, right);
    around.bottom = Math.max(around.bottom, bottom);
  }
  return around;
}

/** The part of a box that lies in a window. If there is none, its width or height is negative. */
export function cutTo<T extends Box>(box: T, window: Box): T {
  const [left, right] = [Math.max(box.left, window.left), Math.min(box.right, window.right)];
  return { ...box, left, right, top: Math.max(box.top, window.top), bottom: Math.min(box.bottom, window.bottom) };
}

/** Whether the centre of `inner` lies in `outer`. */
export function holds(outer: Box, inner: Box): boolean {
  const [x, y] = [centreOf(inner), middleOf(inner)];
  return x >= outer.left && x <= outer.right && y >= outer.top && y <= outer.bottom;
}

export function touches(a: Box, b: Box, slack: number): boolean {
  return (
    a.left <= b.right + slack && b.left <= a.right + slack && a.top <= b.bottom + slack && b.top <= a.bottom + slack
  );
}

/** How far two boxes overlap from left to right. It is negative for a gap. */
export const overlapOf = (a: Box, b: Box): number => Math.min(a.right, b.right) - Math.max(a.left, b.left);

/** Whether two boxes start, end or are centred at the same place from left to right. */
export function isFlush(a: Box, b: Box): boolean {
  return [a.left - b.left, a.right - b.right, centreOf(a) - centreOf(b)].some((offset) => Math.abs(offset) < 1.5);
}

/** The box on a page that is turned against the clock by this many quarters. */
export function turned<T extends Box>(box: T, quarters: number): T {
  if (quarters === 0) return box;
  return turned({ ...box, left: box.top, right: box.bottom, top: -box.right, bottom: -box.left }, quarters - 1);
}

/** The sets of boxes that are linked by touching. */
export function clustersOf<T extends Box>(boxes: readonly T[], slack: number): T[][] {
  const clusters: T[][] = [];
  let rest = [...boxes];
  for (let seed = rest.pop(); seed; seed = rest.pop()) {
    const cluster = [seed];
    for (const member of cluster) {
      const near = rest.filter((other) => touches(member, other, slack));
      if (near.length > 0) rest = rest.filter((other) => !touches(member, other, slack));
      cluster.push(...near);
    }
    clusters.push(cluster);
  }
  return clusters;
}

/** Sorts by a measure, and starts a new group wherever it rises by more than `step`. */
export function groupsOf<T>(items: readonly T[], measure: (item: T) => number, step: number): [T, ...T[]][] {
  const groups: [T, ...T[]][] = [];
  let last = -Infinity;
  for (const item of items.toSorted((a, b) => measure(a) - measure(b))) {
    if (measure(item) - last > step) groups.push([item]);
    else groups.at(-1)?.push(item);
    last = measure(item);
  }
  return groups;
}

export function median(numbers: readonly number[]): number {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1] ?? 0;
}

/** The share of the items that pass a test, from 0 to 1. */
export function shareOf<T>(items: readonly T[], test: (item: T, index: number) => unknown): number {
  return items.filter(test).length / (items.length || 1);
}
