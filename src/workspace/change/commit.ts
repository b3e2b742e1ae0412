import { type Keepable, keep } from "../../store/archive/keep.js";
import { addIntent, type ChangeDetail, setPhase } from "../../store/records/changes.js";
import { type Content, contentAdded, contentLost, type Step } from "../../store/records/steps.js";
import type { Session, Sql } from "../../store/store.js";
import { recordSuccess } from "../call.js";
import { phasesOf } from "./apply.js";
import type { Body } from "./item.js";
import type { Plan } from "./plan.js";
import { abandon, finish, rollBack } from "./recover.js";
import { takeSteps } from "./take.js";

/** Takes the planned steps, all or none, whenever the process may end. */
export async function commit(session: Session, plan: Plan, change: ChangeDetail): Promise<void> {
  const { call } = plan;
  const { sql } = session;
  const kept = keptBy(plan);
  const begun: Step[][] = [];
  call.signal.throwIfAborted();
  call.stage = "committing";
  const together = (sql: Sql): Promise<void> => addIntent(sql, change, kept);
  call.workspace.retention.wrote("history", await keep(session, kept, { signal: call.signal, together }));
  try {
    for (const [phase, steps] of phasesOf(plan.steps, (planned) => planned.step).entries()) {
      if (phase > 0) await setPhase(sql, change.id, phase);
      const taken: Step[] = [];
      begun.push(taken);
      await takeSteps(session, plan, change.id, steps, taken);
    }
    call.record.changeId = change.id;
    await sql.transaction(async (sql) => {
      await finish(sql, change);
      await recordSuccess(call, sql);
    });
  } catch (error) {
    // If this fails too, the intent stays, and the next change to these paths settles it.
    await rollBack(session, change.id, begun)
      .then((overtaken) => abandon(sql, change.id, overtaken))
      .catch(() => {});
    throw error;
  }
}

/** All that the steps destroy, for undo, and what they add as far as it is at hand and fits, for the diff. */
function keptBy(plan: Plan): Keepable[] {
  const kept = new Map<string, Keepable>();
  let { room } = plan;
  const add = ({ hash, size }: Content, { open, bytes, atHand }: Body, like?: string): void => {
    if (kept.has(hash)) return;
    room -= size;
    kept.set(hash, { hash, size, open, bytes, like, atHand });
  };
  for (const { step, lost } of plan.steps) {
    const content = contentLost(step);
    if (content && lost) add(content, lost);
  }
  for (const { step, added } of plan.steps) {
    const [content, old] = [contentAdded(step), contentLost(step)];
    if (!content || !added?.atHand) continue;
    // An edit shares most chunks with what it replaces. Recovery needs an appended tail, to tell it from another's.
    if (content.size <= room + (old?.size ?? 0) || step.kind === "append") add(content, added, old?.hash);
  }
  return [...kept.values()];
}
