// Taking one run of steps, and knowing at any moment which of them may have been taken.
import { hasCode } from "../../errors.js";
import { readSmallKept } from "../../store/archive/open.js";
import { changedMeanwhile } from "../../store/errors.js";
import { isWithin, rebase } from "../../store/paths.js";
import { contentAdded, type Node, type Step } from "../../store/records/steps.js";
import { batchesOf } from "../../store/records/where.js";
import type { Session, Stage } from "../../store/store.js";
import { pace } from "../../threads/pace.js";
import { apply, flushSteps } from "./apply.js";
import { bodyOf, EMPTY, withBody } from "./item.js";
import type { Plan, PlannedStep } from "./plan.js";

const FETCHED_AT_ONCE = 128;
/** As many as Node has threads, so that none waits between the check of its file and the removal. */
const REMOVED_AT_ONCE = 4;

/** Adds to `taken` each step that would have to be taken back after a failure. */
export async function takeSteps(
  session: Session,
  plan: Plan,
  changeId: string,
  steps: readonly PlannedStep[],
  taken: Step[],
): Promise<void> {
  const { files } = session;
  const unflushed: Step[] = [];
  // The intent must be on the disk before anything changes. A lone file is written beside its place meanwhile.
  const recorded = session.sql.flush();
  if (steps.length === 1 && steps.every(({ step }) => step.kind === "put" && step.after?.kind === "file"))
    recorded.catch(() => {});
  else await recorded;

  async function take(planned: PlannedStep): Promise<void> {
    await pace(plan.call.signal);
    taken.push(planned.step);
    unflushed.push(planned.step);
    await apply(session, changeId, planned, recorded).catch((error) => {
      // The step did nothing, and what another program did there must not be taken back.
      if (isOvertaken(error)) taken.splice(taken.lastIndexOf(planned.step), 1);
      throw blame(error, planned.step);
    });
  }

  for (let next = 0, first = steps[0]; first; first = steps[next]) {
    const { step } = first;
    const run = runAt(steps, next, plan.holds(step.path));
    const stage = run.length > 1 && madeBy(step) ? files.stage?.(step.path, changeId, run.length) : undefined;
    if (stage) {
      await build(session, plan, changeId, stage, run).catch((error) => Promise.reject(blame(error, step)));
      for (const built of run) taken.push(built.step);
      unflushed.push(step);
    } else await inLanes(run, removesFile(step) && files.stage ? REMOVED_AT_ONCE : 1, take);
    next += run.length;
    plan.call.progress(plan.steps.length + next, 2 * plan.steps.length, "Making the change");
  }
  await flushSteps(session, unflushed);
}

const isOvertaken = (error: unknown): boolean => hasCode(error, "conflict", "not_found");
const blame = (error: unknown, { path }: Step): unknown => (isOvertaken(error) ? changedMeanwhile(path) : error);

/** The step at `start`, with those that fill the folder that it makes, or that remove files as it does. */
function runAt(steps: readonly PlannedStep[], start: number, isLocked: boolean): PlannedStep[] {
  const first = steps[start]?.step as Step;
  const isTree = isLocked && madeBy(first)?.kind === "folder";
  const belongs = (step: Step): boolean =>
    isTree ? madeBy(step) !== undefined && isWithin(step.path, first.path) : removesFile(first) && removesFile(step);
  let end = start + 1;
  while (end < steps.length && belongs(steps[end]?.step as Step)) end++;
  return steps.slice(start, end);
}

/** After a failure nothing more is begun, and what is under way has ended before it is thrown. */
async function inLanes<Item>(items: Item[], lanes: number, work: (item: Item) => Promise<void>): Promise<void> {
  const failures: unknown[] = [];
  const waiting = items.values();
  async function lane(): Promise<void> {
    for (const item of waiting) if (failures.length === 0) await work(item).catch((error) => failures.push(error));
  }
  await Promise.all(Array.from({ length: Math.min(lanes, items.length) }, lane));
  if (failures.length > 0) throw failures[0];
}

function removesFile(step: Step): boolean {
  return step.kind === "put" && step.before?.kind === "file" && !step.after;
}

function madeBy(step: Step): Node | undefined {
  return (step.kind === "put" && !step.before && step.after) || undefined;
}

/** The whole tree appears at once, or not at all. */
async function build(
  session: Session,
  { call }: Plan,
  changeId: string,
  stage: Stage,
  tree: PlannedStep[],
): Promise<void> {
  const { files } = session;
  const top = tree[0]?.step.path ?? "";
  const folders: string[] = [];
  try {
    for await (const { step, added = EMPTY } of withContents(session, tree)) {
      await pace(call.signal);
      const [path, node] = [rebase(step.path, top, stage.path), madeBy(step)];
      if (node?.kind === "file") {
        await withBody(added, (content) => files.write(path, content, node, { changeId, version: undefined, stage }));
      } else if (node?.kind === "link") await files.makeLink(path, node.target);
      else if (node) {
        await files.makeFolder(path, node);
        folders.push(path);
      }
    }
    await stage.flush(folders);
    await files.move(stage.path, top);
  } catch (error) {
    await files.recover(top, changeId);
    throw error;
  }
}

/** What comes back from history is fetched for many steps at a time. */
async function* withContents(session: Session, steps: readonly PlannedStep[]): AsyncGenerator<PlannedStep> {
  for (const batch of batchesOf(steps, FETCHED_AT_ONCE)) {
    const kept = batch.flatMap(({ step, added }) => (added?.atHand && !added.bytes && contentAdded(step)) || []);
    const fetched = await readSmallKept(session, kept);
    for (const planned of batch) {
      const bytes = fetched.get(planned.added?.hash ?? "");
      yield bytes ? { ...planned, added: bodyOf(bytes) } : planned;
    }
  }
}
