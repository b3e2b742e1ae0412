// The one way of every change: lock, plan, check, commit.
import { setTimeout as sleep } from "node:timers/promises";
import { PinfoldError } from "../../errors.js";
import { type Action, type ChangeDetail, countWrites, type Intent } from "../../store/records/changes.js";
import type { Session } from "../../store/store.js";
import type { Call } from "../call.js";
import { commit } from "./commit.js";
import { Draft } from "./draft.js";
import { newChangeId } from "./id.js";
import { Plan } from "./plan.js";
import { withinQuotas } from "./quota.js";
import { intentsAt, settle } from "./recover.js";

export interface ChangeRequest {
  /** An "edit" of a file that is not there is recorded as a "create". */
  action: Action;
  path: string;
  to?: string | undefined;
  undoes?: string | undefined;
  /** The real paths that it may touch, with all that is in them. By default, `path` and `to`. */
  locks?: string[] | undefined;
}

const ATTEMPTS = 3;
const FIRST_WAIT_MS = 50;
const MINUTE_MS = 60_000;

/**
 * Makes one change, as the call's last act. `planIt` runs under the locks and adds the steps. It runs again if an
 * attempt fails in a way that may pass.
 */
export async function change<T>(call: Call, request: ChangeRequest, planIt: (plan: Plan) => Promise<T>): Promise<T> {
  const [notices, records] = [call.notices.length, call.onSuccess.length];
  for (let attempt = 1; ; attempt++) {
    try {
      return await attemptChange(call, request, planIt);
    } catch (error) {
      call.stage = "working";
      call.notices.length = notices;
      call.onSuccess.length = records;
      if (attempt === ATTEMPTS || !(error instanceof PinfoldError && error.transient)) throw error;
      await sleep(FIRST_WAIT_MS * 2 ** (attempt - 1), undefined, { signal: call.signal });
    }
  }
}

async function attemptChange<T>(call: Call, request: ChangeRequest, planIt: (plan: Plan) => Promise<T>): Promise<T> {
  const { workspace } = call;
  const locks = request.locks ?? (request.to ? [request.path, request.to] : [request.path]);
  for (;;) {
    const outcome = await workspace.store.locked<{ result: T } | Intent[]>(locks, call.lockWait, async (session) => {
      // A live change would still hold its locks, so any intent here was abandoned.
      const abandoned = await intentsAt(session.sql, locks);
      if (abandoned.length > 0) return abandoned;
      const plan = new Plan(call, new Draft(session), locks);
      const result = await planIt(plan);
      // An undo that finds everything already back is recorded too, so that its change counts as undone.
      if (plan.steps.length > 0 || request.undoes) await carryOut(session, plan, describe(plan, request, locks));
      return { result };
    });
    if ("result" in outcome) {
      if (call.stage === "committing") call.stage = "recorded";
      return outcome.result;
    }
    // Its locks may be wider than ours, and they are always taken together.
    for (const intent of outcome) await settle(workspace, intent, call.lockWait);
  }
}

async function carryOut(session: Session, plan: Plan, change: ChangeDetail): Promise<void> {
  await checkRate(plan.call, session, change);
  await withinQuotas(plan.call, session, change.steps, (session) => commit(session, plan, change));
}

function describe(plan: Plan, { action, path, to, undoes }: ChangeRequest, locks: string[]): ChangeDetail {
  const { agent, conversation, turn } = plan.call.caller;
  const { tool, op } = plan.call.purpose;
  const steps = plan.steps.map((planned) => planned.step);
  const last = steps.at(-1);
  return {
    id: newChangeId(),
    time: new Date().toISOString(),
    action: action === "edit" && last?.kind === "put" && !last.before ? "create" : action,
    agent,
    conversation,
    tool,
    op,
    path,
    to,
    undoes,
    turn: turn?.id,
    prompt: turn?.prompt,
    locks,
    steps,
  };
}

async function checkRate(call: Call, { sql }: Session, { action, agent, path, to }: ChangeDetail): Promise<void> {
  const { writesPerMinute } = call.workspace.settings.limits;
  if (writesPerMinute === 0 || !["create", "edit", "move", "copy"].includes(action)) return;
  const written = to ?? path;
  if ((await countWrites(sql, agent, written, Date.now() - MINUTE_MS)) < writesPerMinute) return;
  const message =
    `This looks like a loop: ${agent} has written ${written} ${writesPerMinute} times in the last minute. ` +
    "Stop and work out why, or wait a minute (limits.writesPerMinute).";
  throw call.alert("loop", written, message);
}
