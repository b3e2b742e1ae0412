import { isTimeToPace, pace } from "../../threads/pace.js";
import { commonEnds } from "./common-ends.js";

/** A stretch in which two lists of lines differ. The ends are exclusive. */
export interface Hunk {
  oldStart: number;
  oldEnd: number;
  newStart: number;
  newEnd: number;
}

/** The time for finding a shortest difference. Stretches that are left then count as replaced whole. */
const SEARCH_MS = 250;
/** Beyond this many changed lines the search is slow, so the lines are first split at those that occur once. */
const SEARCH_EDITS = 400;

/** Where two lists of lines differ, in order. */
export async function alignLines(before: string[], after: string[]): Promise<Hunk[]> {
  const deadline = performance.now() + SEARCH_MS;
  const hunks: Hunk[] = [];

  async function align(span: Hunk, maySplit: boolean): Promise<void> {
    await pace();
    const { head, tail } = commonEnds(
      before.slice(span.oldStart, span.oldEnd),
      after.slice(span.newStart, span.newEnd),
    );
    const oldStart = span.oldStart + head;
    const newStart = span.newStart + head;
    const rest = { oldStart, oldEnd: span.oldEnd - tail, newStart, newEnd: span.newEnd - tail };
    const removed = before.slice(oldStart, rest.oldEnd);
    const added = after.slice(newStart, rest.newEnd);
    if (removed.length + added.length === 0) return;
    const isPlain = removed.length === 0 || added.length === 0 || removed.length + added.length === 2;
    const found = isPlain ? [rest] : await search(removed, added, rest, deadline);
    if (found || !maySplit) for (const hunk of found ?? [rest]) hunks.push(hunk);
    else for (const gap of await betweenAnchors(removed, added, rest)) await align(gap, false);
  }

  await align({ oldStart: 0, oldEnd: before.length, newStart: 0, newEnd: after.length }, true);
  return hunks;
}

async function search(removed: string[], added: string[], span: Hunk, deadline: number): Promise<Hunk[] | undefined> {
  const timeout = deadline - performance.now();
  if (timeout <= 0) return undefined;
  const { diffArrays } = await import("diff");
  const changes = diffArrays(removed, added, { maxEditLength: SEARCH_EDITS, timeout });
  if (!changes) return undefined;
  const hunks: Hunk[] = [];
  let { oldStart, newStart } = span;
  for (const change of changes) {
    const oldEnd = oldStart + (change.added ? 0 : change.count);
    const newEnd = newStart + (change.removed ? 0 : change.count);
    if (change.added || change.removed) {
      const last = hunks.at(-1);
      if (last?.oldEnd === oldStart && last.newEnd === newStart) Object.assign(last, { oldEnd, newEnd });
      else hunks.push({ oldStart, oldEnd, newStart, newEnd });
    }
    oldStart = oldEnd;
    newStart = newEnd;
  }
  return hunks;
}

interface Anchor {
  oldAt: number;
  newAt: number;
  previous: Anchor | undefined;
}

/** The gaps in the longest chain of lines that occur once on each side and in the same order, as in patience diff. */
async function betweenAnchors(removed: string[], added: string[], span: Hunk): Promise<Hunk[]> {
  const inAdded = await soleIndexes(added);
  // The best last anchor for a chain of each length.
  const chains: Anchor[] = [];
  for (const [line, oldAt] of await soleIndexes(removed)) {
    if (isTimeToPace(oldAt)) await pace();
    const newAt = inAdded.get(line) ?? -1;
    if (oldAt < 0 || newAt < 0) continue;
    let low = 0;
    let high = chains.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((chains[middle]?.newAt ?? 0) < newAt) low = middle + 1;
      else high = middle;
    }
    chains[low] = { oldAt, newAt, previous: chains[low - 1] };
  }
  const gaps: Hunk[] = [];
  let { oldEnd, newEnd } = span;
  for (let anchor = chains.at(-1); anchor; anchor = anchor.previous) {
    const oldAt = span.oldStart + anchor.oldAt;
    const newAt = span.newStart + anchor.newAt;
    if (oldAt + 1 < oldEnd || newAt + 1 < newEnd) {
      gaps.push({ oldStart: oldAt + 1, oldEnd, newStart: newAt + 1, newEnd });
    }
    oldEnd = oldAt;
    newEnd = newAt;
  }
  gaps.push({ ...span, oldEnd, newEnd });
  return gaps.reverse();
}

/** Each line's index, or -1 if it occurs more than once. */
async function soleIndexes(lines: string[]): Promise<Map<string, number>> {
  const indexes = new Map<string, number>();
  for (const [index, line] of lines.entries()) {
    indexes.set(line, indexes.has(line) ? -1 : index);
    if (isTimeToPace(index)) await pace();
  }
  return indexes;
}
