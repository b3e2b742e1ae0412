// Choosing the changes that history lets go, a little at a time, so that calls are answered meanwhile.
import { pace } from "../../../threads/pace.js";
import { Scale } from "../../archive/scale.js";
import type { Sql } from "../../store.js";
import { forgetChanges } from "../changes.js";
import { addGaps, foldGaps, type GapCause } from "../gaps.js";
import { batchesOf, oneOf } from "../where.js";
import type { Pool } from "./limits.js";

export interface Weighed {
  id: string;
  agent: string;
  time: number;
  /** Its row, and the chunks that no later change keeps. */
  weight: number;
}

/** A change belongs to the place whose content it destroyed. */
const PLACE = "coalesce(target, path)";
const PAGE = 256;
/** What a change's row and index entries take beyond its steps, and what it takes to name a content. */
const CHANGE_OVERHEAD = 400;
const KEPT_OVERHEAD = 250;

export async function pruneHistory(sql: Sql, pool: Pool): Promise<void> {
  const { "history.maxSize": maxSize = Infinity, "history.maxAge": maxAge = Infinity } = pool.limits;
  if (maxSize === Infinity && maxAge === Infinity) return;
  for (let isSettled = false; !isSettled; ) {
    const changes = await weighHistory(sql, pool);
    const oldest = Date.now() - maxAge;
    const young = changes.filter(({ time }) => time >= oldest);
    const excess = excessOf(young, maxSize);
    await letGo(
      sql,
      changes.filter(({ time }) => time < oldest),
      "history.maxAge",
    );
    await letGo(sql, excess, "history.maxSize");
    // What went may have shared chunks with another agent's older change, which now has to answer for them.
    isSettled = excess.length === 0 || young.every(({ agent }) => agent === young[0]?.agent);
  }
  for (const root of pool.roots) await foldGaps(sql, root, pool.holds(PLACE, root));
}

/** The pool's changes, newest first. */
export async function weighHistory(sql: Sql, pool: Pool): Promise<Weighed[]> {
  const { text, values } = pool.holds(PLACE);
  const scale = new Scale(sql);
  const changes = new Map<string, Weighed>();
  for (let before: number | undefined = Number.MAX_SAFE_INTEGER; before !== undefined; await pace()) {
    const page: (Weighed & { seq: number })[] = await sql.all(
      `SELECT seq, id, agent, time, length(steps) + ${CHANGE_OVERHEAD} AS weight FROM changes
        WHERE phase IS NULL AND seq < ? AND ${text} ORDER BY seq DESC LIMIT ${PAGE}`,
      [before, ...values],
    );
    for (const change of page) changes.set(change.id, change);
    const ofPage = oneOf(
      "id",
      page.map(({ id }) => id),
    );
    const kept = await sql.all<{ id: string; hash: string; size: number }>(
      `SELECT id, hash, size FROM kept JOIN changes ON id = change_id WHERE ${ofPage.text} ORDER BY changes.seq DESC`,
      ofPage.values,
    );
    for (const [index, weight] of (await scale.weigh(kept)).entries()) {
      const change = changes.get(kept[index]?.id ?? "");
      if (change) change.weight += weight + KEPT_OVERHEAD;
    }
    before = page[PAGE - 1]?.seq;
  }
  return [...changes.values()];
}

/** The agent that holds the most loses its oldest, until the rest fits. The very newest stays whatever its size. */
function excessOf([newest, ...older]: readonly Weighed[], maxSize: number): Weighed[] {
  const shares = new Map<string, { held: number; changes: Weighed[] }>();
  let total = newest?.weight ?? 0;
  for (const change of older) {
    const share = shares.get(change.agent) ?? { held: change.agent === newest?.agent ? newest.weight : 0, changes: [] };
    shares.set(change.agent, share);
    share.changes.push(change);
    share.held += change.weight;
    total += change.weight;
  }
  // Nobody else pays for a newest change that does not fit even by itself: it goes once it is no longer the newest.
  if (newest && newest.weight > maxSize) total -= newest.weight;
  const excess: Weighed[] = [];
  while (total > maxSize) {
    const [agent, largest] = [...shares].reduce((a, b) => (b[1].held > a[1].held ? b : a));
    const oldest = largest.changes.pop() as Weighed;
    if (largest.changes.length === 0) shares.delete(agent);
    largest.held -= oldest.weight;
    total -= oldest.weight;
    excess.push(oldest);
  }
  return excess;
}

async function letGo(sql: Sql, changes: readonly Weighed[], cause: GapCause): Promise<void> {
  for (const ids of batchesOf(changes.toSorted((a, b) => a.time - b.time).map(({ id }) => id))) {
    await sql.transaction(async (sql) => {
      await addGaps(sql, ids, cause);
      await forgetChanges(sql, ids);
    });
    await pace();
  }
}
