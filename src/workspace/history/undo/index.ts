// Reverting changes. Each undo is a change of its own, and can itself be undone.
import { denied, hasCode, messageOf, PinfoldError } from "../../../errors.js";
import { ancestorsOf, isWithin } from "../../../store/paths.js";
import { type Change, endsOfUnkept, loadChange } from "../../../store/records/changes.js";
import { pathsOf } from "../../../store/records/steps.js";
import { outermost } from "../../access/roots.js";
import { Call, type Caller, perform } from "../../call.js";
import { Draft } from "../../change/draft.js";
import { change } from "../../change/index.js";
import { Plan } from "../../change/plan.js";
import { mayKnowOf } from "../changes.js";
import { checkKept, type Rehearsal } from "../place.js";
import { type Clash, clashesOf, describeConflict } from "./conflict.js";
import { isFolderStep } from "./folders.js";
import { Inverse } from "./inverse.js";
import type { Selection, Target } from "./select.js";
import { type Job, Series, type UndoOptions } from "./series.js";

export interface UndoReport {
  /** The changes that were reverted, or would be, newest first. */
  undone: Change[];
  /** Those that were left alone. `files` is empty if the cause is no later change, so that `force` would not help. */
  conflicts: { change: Change; message: string; files: Clash[] }[];
  /** The files that had changed since, and in which those later changes were kept. */
  merged: string[];
  /** A syntax error that a merge brought, or something that cannot be brought back. */
  warnings: string[];
  /** Says that history has let go of more changes that were asked for, and names the limit. */
  gap?: string;
}

export type Undone = Pick<Inverse, "merged" | "warnings">;

type Ends = { path: string; to?: string | undefined };

/** A person's undo has no deadline: what was accepted must be undone, however large. */
const PURPOSE = { tool: "undo", op: "undo", timeoutMs: Infinity } as const;

/** An agent's undo of one of its own changes. */
export async function undoOwn(call: Call, target: Target): Promise<Undone> {
  const series = new Series(call.caller, [target], {});
  const job = await series.jobOf(target, new Draft(call.workspace.store));
  const { id, agent } = job.change;
  Object.assign(call.record, endsOf(job));
  if (agent !== call.caller.agent)
    throw denied(`change ${id} was made by "${agent}", and an agent undoes only its own.`);
  if (job.change.action === "record" && !job.steps.every((step) => mayKnowOf(call.caller, pathsOf(step)))) {
    throw denied(`change ${id} also holds something that is denied. Name one file, or ask the user to undo it.`);
  }
  return commitUndo(call, job, (plan) => planUndo(plan, job, series, []));
}

/** A dry run takes no lock, and changes and records nothing. It plans just as the real one does, in one draft. */
export async function revert(
  operator: Caller,
  { targets, gap, warnings = [] }: Selection,
  options: UndoOptions & Rehearsal = {},
): Promise<UndoReport> {
  const { store, retention, secrets } = operator.workspace;
  const series = new Series(operator, targets, options);
  const draft = new Draft(store);
  const report: UndoReport = { undone: [], conflicts: [], merged: [], warnings: [...warnings], ...(gap && { gap }) };

  async function rehearse(job: Job, files: Clash[]): Promise<Inverse> {
    const plan = new Plan(new Call(operator, PURPOSE, new AbortController().signal), draft, locksOf(job));
    const inverse = await planUndo(plan, job, series, files);
    await checkKept(plan);
    options.onRehearsed?.(plan);
    return inverse;
  }

  async function revertEach(): Promise<void> {
    for (const target of targets) {
      const files: Clash[] = [];
      try {
        const job = await series.jobOf(target, options.dryRun ? draft : new Draft(store));
        const inverse = await (options.dryRun
          ? draft.allOrNone(() => rehearse(job, files))
          : perform(operator, PURPOSE, (call) => commitUndo(call, job, (plan) => planUndo(plan, job, series, files))));
        series.markUndone(target, inverse.covered);
        report.undone.push(target.change);
        report.merged.push(...inverse.merged);
        report.warnings.push(...inverse.warnings);
      } catch (error) {
        if (hasCode(error, "cancelled")) throw error;
        report.conflicts.push({ change: target.change, message: secrets.mask(messageOf(error)), files });
      }
    }
  }

  // What the first undos add to history must not push out the changes that are still to be undone.
  await (options.dryRun || targets.length < 2 ? revertEach() : retention.paused(revertEach));
  return { ...report, merged: [...new Set(report.merged)] };
}

function locksOf(job: Job): string[] {
  const { change, part } = job;
  const locks = part === undefined ? change.locks : [part];
  const beyond = reachBeyond(job);
  return beyond === undefined ? locks : outermost([...new Set([...locks, beyond])]);
}

function endsOf(job: Job): Ends {
  const { path, to } = ownEndsOf(job);
  return { path, to: reachBeyond(job) ?? to };
}

function ownEndsOf({ change: { action, path, to }, part }: Job): Ends {
  return part !== undefined || action === "copy" ? { path: part ?? to ?? path } : { path, to };
}

/** History finds a change by its two ends. So where an undo follows files elsewhere, its second end holds them all. */
function reachBeyond(job: Job): string | undefined {
  const { path, to } = ownEndsOf(job);
  const names = job.steps.filter((step) => !isFolderStep(step)).map((step) => step.path);
  const otherNames = job.part === undefined ? [] : [...names, ...endsOfUnkept(job.unkept)];
  const [first, ...others] = [...job.places.values(), ...otherNames].filter((end) => !isWithin(end, path));
  if (first === undefined) return undefined;
  return [first, ...ancestorsOf(first)].find((top) => [...others, to ?? first].every((end) => isWithin(end, top)));
}

function commitUndo(call: Call, job: Job, planIt: (plan: Plan) => Promise<Inverse>): Promise<Inverse> {
  Object.assign(call.record, endsOf(job));
  return change(call, { action: "undo", ...endsOf(job), locks: locksOf(job), undoes: job.change.id }, planIt);
}

/** A conflict is thrown, and its files are put in `clashes`. */
async function planUndo(plan: Plan, job: Job, series: Series, clashes: Clash[]): Promise<Inverse> {
  const { caller } = plan.call;
  const { change, steps } = job;
  const { undoneBy } = (await loadChange(plan.session.sql, change.id)) ?? {};
  if (undoneBy || (steps.length === 0 && change.steps.length > 0)) {
    const advice = undoneBy ? `. To bring it back, undo change ${undoneBy}.` : " at that path.";
    throw new PinfoldError("conflict", `Change ${change.id} is already undone${advice}`);
  }
  // With no step to take, nothing else would ask whether this may be changed.
  if (!caller.policy.has("write")) caller.policy.check(endsOf(job).path, "write");
  const inverse = new Inverse(plan, job, series);
  await inverse.planSteps();
  if (inverse.objections.length > 0) {
    for (const clash of await clashesOf(caller, series, change, inverse.objections)) clashes.push(clash);
    throw new PinfoldError("conflict", describeConflict(change, clashes, caller.policy.isOperator));
  }
  return inverse;
}
