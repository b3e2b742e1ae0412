// Verifying that history can still do what it promised.
import { hasCode, messageOf } from "../../errors.js";
import { inspectKept } from "../../store/archive/open.js";
import { type Change, findChanges, keptBy, loadChange } from "../../store/records/changes.js";
import { isVeiled } from "../../store/records/hashes.js";
import { type Content, contentLost } from "../../store/records/steps.js";
import { within } from "../../store/records/where.js";
import type { Store } from "../../store/store.js";
import { count } from "../../text/quantities.js";
import { pace } from "../../threads/pace.js";
import type { Call } from "../call.js";
import type { Tally } from "../transfer/inventory.js";

export interface Checked {
  changes: number;
  contents: number;
  problems: string[];
}

type Inspect = (content: Content) => ReturnType<typeof inspectKept>;

/** Reads every content that is kept for the roots, and compares it with its hash. */
export function checkHistory({ workspace, signal }: Call, tally: Tally): Promise<Checked> {
  const { store, roots, retention } = workspace;
  const states = new Map<string, ReturnType<Inspect>>();
  const inspect: Inspect = async (content) => {
    await pace(signal);
    const state = states.get(content.hash) ?? inspectKept(store, content);
    states.set(content.hash, state);
    return state;
  };
  return retention.paused(async () => {
    const problems = (await store.verify()).map((finding) => `The records are damaged: ${finding}`);
    const changes: Change[] = [];
    for await (const change of findChanges(store.sql, { roots })) changes.push(change);
    for (const [done, change] of changes.entries()) {
      tally("changes", done, changes.length);
      const problem = await problemOf(store, change, inspect);
      if (problem) problems.push(problem);
    }
    problems.push(...(await checkBaseline(store, roots, inspect)));
    return { changes: changes.length, contents: states.size, problems };
  });
}

async function problemOf({ sql }: Store, { id, agent, time }: Change, inspect: Inspect): Promise<string | undefined> {
  const subject = `Change ${id}, by ${agent} at ${time},`;
  try {
    const steps = (await loadChange(sql, id))?.steps ?? [];
    const lost: string[] = [];
    for (const step of steps) {
      const content = contentLost(step);
      const state = content ? await inspect(content) : "sound";
      if (state !== "sound") lost.push(`the old content of ${step.path} is ${state}`);
    }
    const more = lost.length > 1 ? `, and ${count(lost.length - 1, "more file")} cannot come back either` : "";
    if (lost.length > 0) return `${subject} can no longer be undone: ${lost[0]}${more}.`;
    for (const content of await keptBy(sql, id)) {
      const state = await inspect(content);
      if (state !== "sound") return `${subject} can no longer be shown or merged: what it wrote is ${state}.`;
    }
    return undefined;
  } catch (error) {
    if (hasCode(error, "locked")) return `${subject} was not checked. ${error.message}`;
    if (error instanceof SyntaxError) return `${subject} can no longer be undone: its record is damaged.`;
    if (hasCode(error, "damaged")) return `${subject} can no longer be undone. ${messageOf(error)}`;
    throw error;
  }
}

async function checkBaseline({ sql }: Store, roots: readonly string[], inspect: Inspect): Promise<string[]> {
  const { text, values } = within("folder", roots);
  const query = `SELECT folder || '/' || leaf AS path, hash, size FROM baseline WHERE hash IS NOT NULL AND ${text}`;
  const problems: string[] = [];
  for (const { path, hash: stored, size } of await sql.all<Content & { path: string }>(query, values)) {
    const hash = sql.veil?.reveal(stored) ?? stored;
    if (isVeiled(hash)) return [...problems, "The baseline is encrypted with a key that is not configured."];
    const state = await inspect({ hash, size });
    if (state !== "sound")
      problems.push(`The baseline's copy of ${path} is ${state}. Touch the file to record it afresh.`);
  }
  return problems;
}
