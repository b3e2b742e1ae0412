// Finishing or taking back a change that failed or whose process ended.
import { hasCode } from "../../errors.js";
import { overlap } from "../../store/paths.js";
import { addAuditEntry } from "../../store/records/audit.js";
import {
  type ChangeDetail,
  cutDown,
  forgetChanges,
  type Intent,
  listIntents,
  loadChange,
  markDone,
  setPhase,
} from "../../store/records/changes.js";
import { contentAdded, contentLost, invert, type Step, type TailStep } from "../../store/records/steps.js";
import { account } from "../../store/records/usage.js";
import type { LockWait, Session, Sql } from "../../store/store.js";
import type { WorkspaceCore } from "../core.js";
import { apply, flushSteps, isAhead, phasesOf } from "./apply.js";
import { contentOf, isKept, keptBody, sliceBody, storedItem } from "./item.js";

export async function intentsAt(sql: Sql, paths: readonly string[]): Promise<Intent[]> {
  const intents = await listIntents(sql);
  return intents.filter(({ locks }) => locks.some((lock) => paths.some((path) => overlap(lock, path))));
}

/** Settles the intents under the roots whose locks nobody holds. One that resists is met again by the next change. */
export async function settleAbandoned(workspace: WorkspaceCore): Promise<void> {
  for (const intent of await intentsAt(workspace.store.sql, workspace.roots)) {
    await settle(workspace, intent, { timeoutMs: 0 }).catch(() => {});
  }
}

/** A change whose every step was taken may have been reported as done, so it stays. Any other is taken back. */
export function settle(
  { store, roots }: Pick<WorkspaceCore, "store" | "roots">,
  { id, locks }: Intent,
  wait: LockWait,
): Promise<void> {
  return store.locked(locks, wait, async (session) => {
    const change = await loadChange(session.sql, id);
    if (change?.phase === undefined) return;
    const phases = phasesOf(change.steps, (step) => step);
    const begun = phases.slice(0, change.phase + 1);
    const isWhole = begun.length === phases.length && (await allTaken(session, id, begun.at(-1) ?? []));
    if (isWhole) await flushSteps(session, change.steps);
    const overtaken = isWhole ? [] : await rollBack(session, id, begun);

    const { agent, conversation, tool, op, path, to } = change;
    const entry = { time: new Date().toISOString(), agent, conversation, tool, op, path, to, ms: 0 };
    const outcome = isWhole
      ? { status: "ok" as const, changeId: id, message: "The call was interrupted after its change was made." }
      : overtaken.length > 0
        ? { status: "error" as const, changeId: id, message: "The call was interrupted, and taken back in part." }
        : { status: "error" as const, message: "The call was interrupted, and its change was taken back." };
    await session.sql.transaction(async (sql) => {
      await (isWhole ? finish(sql, change) : abandon(sql, id, overtaken));
      await addAuditEntry(sql, { ...entry, ...outcome }, roots);
    });
  });
}

export async function finish(sql: Sql, change: ChangeDetail): Promise<void> {
  await markDone(sql, change);
  await account(sql, change.agent, change.steps);
}

/** Forgets a change that was taken back, but for the steps that could not be: history has their files' only old copy. */
export function abandon(sql: Sql, id: string, overtaken: readonly Step[]): Promise<void> {
  return overtaken.length > 0 ? cutDown(sql, id, overtaken) : forgetChanges(sql, [id]);
}

/** A file that another program has changed since counts as taken, so that history keeps what it held before. */
async function allTaken(session: Session, id: string, steps: readonly Step[]): Promise<boolean> {
  for (const step of steps) {
    if ((await session.files.recover(step.path, id)) === "torn" || (await isAhead(session, step))) return false;
    if (step.kind === "append" && (await isPartlyAppended(session, step))) return false;
  }
  return true;
}

/**
 * Takes back, last first, those steps of the phases that were taken. It may be interrupted and run again. Gives the
 * steps whose old content could not be put back, because another program has changed the file since.
 */
export async function rollBack(session: Session, id: string, phases: readonly Step[][]): Promise<Step[]> {
  const overtaken: Step[] = [];
  for (const [phase, steps] of [...phases.entries()].reverse()) {
    for (const step of steps.toReversed()) {
      if (!(await takeBack(session, id, step)) && contentLost(step)) overtaken.push(step);
    }
    await flushSteps(session, steps);
    if (phase === 0) break;
    await setPhase(session.sql, id, phase - 1);
    await session.sql.flush();
  }
  return overtaken.reverse();
}

/** Gives whether the path is now as it was before the step. */
async function takeBack(session: Session, changeId: string, step: Step): Promise<boolean> {
  const { files } = session;
  const isTorn = (await files.recover(step.path, changeId)) === "torn";
  if (!isTorn && (await isAhead(session, step))) return true;
  const version = (await files.stat(step.path))?.version;
  if (step.kind === "append" && (await isPartlyAppended(session, step))) {
    await files.truncate(step.path, step.offset, { changeId, version });
    return true;
  }
  const inverse = invert(step);
  if (!isTorn && !(await isAhead(session, inverse))) return false;
  const content = contentAdded(inverse);
  try {
    await apply(session, changeId, { step: inverse, version, added: content && keptBody(session, content) });
    return true;
  } catch (error) {
    // What someone else has put there meanwhile stays.
    if (hasCode(error, "conflict")) return false;
    throw error;
  }
}

/** Whether the file ends in only the start of the tail. Anything else there is another program's. */
async function isPartlyAppended(session: Session, { path, offset, tail }: TailStep): Promise<boolean> {
  const body = (await storedItem(session, path))?.body;
  const written = (body?.size ?? 0) - offset;
  if (!body || written <= 0 || written >= tail.size || !(await isKept(session, tail))) return false;
  const found = await contentOf(session, sliceBody(body, offset));
  return found.hash === (await contentOf(session, sliceBody(keptBody(session, tail), 0, written))).hash;
}
