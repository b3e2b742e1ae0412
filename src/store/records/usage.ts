// Running totals for quotas: the bytes under each measured root, and who changed each file last.
import { isWithin, rebase } from "../paths.js";
import type { Sql } from "../store.js";
import { contentAdded, contentLost, type Step } from "./steps.js";
import { batchesOf, insertRows, oneOf, within } from "./where.js";

/** How far the clocks of servers may differ. */
const CLOCK_SLACK_MS = 60_000;

export interface Usage {
  root: string;
  bytes: number;
  /** Other programs change files too, so after this time the root is measured again. */
  expires: number;
}

export interface Owned {
  path: string;
  agent: string;
  size: number;
}

/** A file without a size has gone. */
type Written = Omit<Owned, "size"> & { size: number | undefined };

/** By how many bytes the steps grow the folder. */
export function growthIn(folder: string, steps: readonly Step[]): number {
  const inside = (path: string): number => Number(isWithin(path, folder));
  let growth = 0;
  for (const step of steps) {
    growth +=
      step.kind === "move"
        ? (inside(step.to) - inside(step.path)) * step.moved.size
        : inside(step.path) * ((contentAdded(step)?.size ?? 0) - (contentLost(step)?.size ?? 0));
  }
  return growth;
}

/** The size of the step's file afterwards, or `undefined` if no file is there. */
export function sizeAfter(step: Step): number | undefined {
  if (step.kind === "put" || step.kind === "move") return contentAdded(step)?.size;
  return step.offset + (contentAdded(step)?.size ?? 0);
}

export function listUsage(sql: Sql): Promise<Usage[]> {
  return sql.all<Usage>("SELECT root, bytes, expires FROM usage ORDER BY root");
}

export function setUsage(sql: Sql, { root, bytes, expires }: Usage): Promise<void> {
  return sql.run(
    `INSERT INTO usage (root, bytes, expires) VALUES (?, ?, ?)
      ON CONFLICT (root) DO UPDATE SET bytes = excluded.bytes, expires = excluded.expires`,
    [root, bytes, expires],
  );
}

export function ownedIn(sql: Sql, folders: readonly string[]): Promise<Owned[]> {
  const { text, values } = within("path", folders);
  return sql.all<Owned>(`SELECT path, agent, size FROM owners WHERE ${text}`, values);
}

export async function bytesOwnedBy(sql: Sql, agent: string, folders: readonly string[]): Promise<number> {
  const { text, values } = within("path", folders);
  const row = await sql.get<{ bytes: number | null }>(
    `SELECT CAST(sum(size) AS BIGINT) AS bytes FROM owners WHERE agent = ? AND ${text}`,
    [agent, ...values],
  );
  return row?.bytes ?? 0;
}

export async function setOwners(sql: Sql, written: readonly Written[]): Promise<void> {
  const last = [...new Map(written.map((file) => [file.path, file])).values()];
  for (const paths of batchesOf(last.filter(({ size }) => size === undefined).map(({ path }) => path))) {
    const { text, values } = oneOf("path", paths);
    await sql.run(`DELETE FROM owners WHERE ${text}`, values);
  }
  const rows = last.flatMap(({ path, agent, size }) => (size === undefined ? [] : [[path, agent, size, Date.now()]]));
  const update = "ON CONFLICT (path) DO UPDATE SET agent = excluded.agent, size = excluded.size, time = excluded.time";
  await insertRows(sql, "owners (path, agent, size, time)", rows, update);
}

/** Brings the totals in line with a finished change. A moved file stays with the agent that wrote it. */
export async function account(sql: Sql, agent: string, steps: readonly Step[]): Promise<void> {
  for (const { root, expires } of await listUsage(sql)) {
    // Nobody trusts it any more, and on PostgreSQL all changes would take turns at its row.
    if (expires < Date.now() - CLOCK_SLACK_MS) continue;
    const growth = growthIn(root, steps);
    if (growth !== 0) await sql.run("UPDATE usage SET bytes = bytes + ? WHERE root = ?", [growth, root]);
  }
  const written: Written[] = [];
  for (const step of steps) {
    if (step.kind !== "move") {
      written.push({ path: step.path, agent, size: sizeAfter(step) });
      continue;
    }
    await setOwners(sql, written.splice(0));
    for (const file of await ownedIn(sql, [step.path])) {
      written.push({ ...file, size: undefined }, { ...file, path: rebase(file.path, step.path, step.to) });
    }
  }
  await setOwners(sql, written);
}
