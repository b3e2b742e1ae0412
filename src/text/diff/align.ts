// Myers's search for a shortest difference, in linear space. It pauses for other calls, and its effort is counted in
// steps and not in time, so that the same lines always give the same answer.
import { isTimeToPace, pace } from "../../threads/pace.js";
import { commonEnds } from "./common-ends.js";

/** A stretch in which two lists of lines differ. The ends are exclusive. */
export interface Hunk {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

/** A search that gets this many edits deep from each end settles for the furthest point that it has reached. */
const MOST_DEPTH = 512;
/** After this many steps, the stretches that are left count as replaced whole. */
const MOST_STEPS = { always: 6_000_000, perLine: 20 };
const STEPS_BETWEEN_PAUSES = 200_000;

/** Where two lists of lines differ, in order. */
export async function alignLines(before: string[], after: string[]): Promise<Hunk[]> {
  const { head, tail } = commonEnds(before, after);
  const known = new Map<string, number>();
  async function number(lines: string[]): Promise<Int32Array> {
    const ids = new Int32Array(lines.length - head - tail);
    for (let index = 0; index < ids.length; index++) {
      const line = lines[head + index] as string;
      ids[index] = known.get(line) ?? known.set(line, known.size).size - 1;
      if (isTimeToPace(index)) await pace();
    }
    return ids;
  }
  return (await align(await number(before), await number(after))).map((hunk) => shifted(hunk, head));
}

/** The same for lines that are numbered from 0, equal ones alike. */
export async function align(before: Int32Array, after: Int32Array, signal?: AbortSignal): Promise<Hunk[]> {
  // A line that the other side lacks matches nothing, and the search is far quicker without it.
  const [oldPlaces, newPlaces] = [placesShared(before, after), placesShared(after, before)];
  const search = new Search(
    oldPlaces.map((place) => before[place] as number),
    newPlaces.map((place) => after[place] as number),
  );
  const hunks: Hunk[] = [];
  let [oldStart, newStart] = [0, 0];
  function match(oldEnd: number, newEnd: number): void {
    if (oldEnd > oldStart || newEnd > newStart) hunks.push({ oldStart, oldEnd, newStart, newEnd });
    oldStart = oldEnd + 1;
    newStart = newEnd + 1;
  }
  await search.run((x, y) => match(oldPlaces[x] as number, newPlaces[y] as number), signal);
  match(before.length, after.length);
  return settle(hunks, before, after);
}

function shifted({ oldStart, oldEnd, newStart, newEnd }: Hunk, by: number): Hunk {
  return { oldStart: oldStart + by, oldEnd: oldEnd + by, newStart: newStart + by, newEnd: newEnd + by };
}

function placesShared(lines: Int32Array, others: Int32Array): Int32Array {
  const isInOthers = new Uint8Array(others.reduce((most, id) => Math.max(most, id), 0) + 1);
  for (const id of others) isInOthers[id] = 1;
  const places = new Int32Array(lines.length);
  let count = 0;
  for (let place = 0; place < lines.length; place++) if (isInOthers[lines[place] as number]) places[count++] = place;
  return places.subarray(0, count);
}

/**
 * Among repeated lines, an insertion or a removal can be put in several places. Each is joined to a neighbour if it can
 * reach one, and else goes as far down as it can, so that two comparisons put the same change in the same place.
 */
function settle(hunks: Hunk[], before: Int32Array, after: Int32Array): Hunk[] {
  const settled: Hunk[] = [];
  for (const [index, hunk] of hunks.entries()) {
    const last = settled.at(-1);
    const isInsertion = hunk.oldStart === hunk.oldEnd;
    const isMovable = isInsertion || hunk.newStart === hunk.newEnd;
    const [lines, start, end] = isInsertion
      ? [after, hunk.newStart, hunk.newEnd]
      : [before, hunk.oldStart, hunk.oldEnd];
    const above = hunk.oldStart - (last?.oldEnd ?? 0);
    const below = (hunks[index + 1]?.oldStart ?? before.length) - hunk.oldEnd;
    let [up, down] = [0, 0];
    while (isMovable && up < above && lines[start - up - 1] === lines[end - up - 1]) up++;
    if (last && up === above) {
      Object.assign(last, { oldEnd: hunk.oldEnd - up, newEnd: hunk.newEnd - up });
      continue;
    }
    while (isMovable && down < below && lines[start + down] === lines[end + down]) down++;
    settled.push(down > 0 ? shifted(hunk, down) : hunk);
  }
  return settled;
}

/** In a span, `x` counts old lines and `y` new ones. A diagonal holds the points with the same `x - y`. */
class Search {
  readonly #old: Int32Array;
  readonly #new: Int32Array;
  #steps = 0;
  #nextPause = STEPS_BETWEEN_PAUSES;

  constructor(before: Int32Array, after: Int32Array) {
    this.#old = before;
    this.#new = after;
  }

  /** Reports each pair of lines that stay, in order. */
  async run(match: (x: number, y: number) => void, signal: AbortSignal | undefined): Promise<void> {
    const pending: Hunk[] = [{ oldStart: 0, oldEnd: this.#old.length, newStart: 0, newEnd: this.#new.length }];
    for (let span = pending.pop(); span; span = pending.pop()) {
      let { oldStart: x, newStart: y, oldEnd, newEnd } = span;
      while (x < oldEnd && y < newEnd && this.#old[x] === this.#new[y]) match(x++, y++);
      while (x < oldEnd && y < newEnd && this.#old[oldEnd - 1] === this.#new[newEnd - 1]) {
        oldEnd--;
        newEnd--;
      }
      if (oldEnd < span.oldEnd) pending.push({ ...span, oldStart: oldEnd, newStart: newEnd });
      if (x === oldEnd || y === newEnd) continue;
      const middle = await this.#middleOf({ oldStart: x, oldEnd, newStart: y, newEnd }, signal);
      if (!middle) continue;
      pending.push({ oldStart: middle.x, oldEnd, newStart: middle.y, newEnd });
      pending.push({ oldStart: x, oldEnd: middle.x, newStart: y, newEnd: middle.y });
    }
  }

  /** A point on a short way through a span that neither starts nor ends with a match. */
  async #middleOf(span: Hunk, signal: AbortSignal | undefined): Promise<{ x: number; y: number } | undefined> {
    const { oldStart, oldEnd, newStart, newEnd } = span;
    const [width, height] = [oldEnd - oldStart, newEnd - newStart];
    const deepest = Math.min(MOST_DEPTH, width + height);
    // For each diagonal, how far the search from the start has come, and that from the end. -1 is not at all.
    const centre = deepest + 1;
    const [ahead, behind] = [new Int32Array(2 * centre + 1).fill(-1), new Int32Array(2 * centre + 1).fill(-1)];
    let best = { x: 0, y: 0 };
    for (let depth = 0; depth <= deepest; depth++) {
      if (this.#steps > MOST_STEPS.always + MOST_STEPS.perLine * this.#old.length) return undefined;
      if (this.#steps > this.#nextPause) {
        this.#nextPause = this.#steps + STEPS_BETWEEN_PAUSES;
        await pace(signal);
      }
      this.#advance(ahead, depth, oldStart, newStart, 1, width, height);
      this.#advance(behind, depth, oldEnd - 1, newEnd - 1, -1, width, height);
      if (Math.abs(width - height) > 2 * depth && depth < deepest) continue;
      for (let diagonal = depth; diagonal >= -depth; diagonal -= 2) {
        const x = ahead[centre + diagonal] as number;
        const back = behind[centre + width - height - diagonal] ?? -1;
        if (x < 0) continue;
        if (back >= 0 && x + back >= width && depth > 0) return { x: oldStart + x, y: newStart + x - diagonal };
        if (depth === deepest && 2 * x - diagonal > best.x + best.y) best = { x, y: x - diagonal };
      }
    }
    return { x: oldStart + best.x, y: newStart + best.y };
  }

  /** Takes one more edit on every diagonal, and then all the matches that follow it. */
  #advance(reach: Int32Array, depth: number, x0: number, y0: number, way: number, width: number, height: number): void {
    const [before, after, centre] = [this.#old, this.#new, reach.length >> 1];
    let steps = depth;
    for (let diagonal = -depth; diagonal <= depth; diagonal += 2) {
      const left = reach[centre + diagonal - 1] as number;
      const above = reach[centre + diagonal + 1] as number;
      const removing = left >= 0 && left < width ? left + 1 : -1;
      let x = depth === 0 ? 0 : Math.max(removing, above - diagonal <= height ? above : -1);
      if (x < 0) continue;
      const [from, most] = [x, Math.min(width, height + diagonal)];
      while (x < most && before[x0 + way * x] === after[y0 + way * (x - diagonal)]) x++;
      steps += x - from;
      reach[centre + diagonal] = x;
    }
    this.#steps += steps;
  }
}
