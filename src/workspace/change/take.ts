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

/** Adds to `taken` each step that would have to be taken back after a failure. */
export async function takeSteps(
  session: Session,
  plan: Plan,
  changeId: string,
  steps: readonly PlannedStep[],
  taken: Step[],
): Promise<void> {
  const unflushed: Step[] = [];
  for (let next = 0, planned = steps[0]; planned; planned = steps[next]) {
    await pace(plan.call.signal);
    const { step } = planned;
    const tree = plan.holds(step.path) ? newTreeAt(steps, next) : [];
    const stage = tree.length > 1 ? session.files.stage?.(step.path, changeId, tree.length) : undefined;
    const before = taken.length;
    try {
      if (stage) {
        await build(session, plan, changeId, stage, tree);
        for (const built of tree) taken.push(built.step);
      } else {
        taken.push(step);
        await apply(session, changeId, planned);
      }
    } catch (error) {
      if (!hasCode(error, "conflict", "not_found")) throw error;
      // The step did nothing, and what another program did there must not be taken back.
      taken.length = before;
      throw changedMeanwhile(step.path);
    }
    unflushed.push(step);
    next += stage ? tree.length : 1;
    plan.call.progress(plan.steps.length + next, 2 * plan.steps.length, "Making the change");
  }
  await flushSteps(session, unflushed);
}

/** The step at `start`, if it makes a folder, and those that then fill it. */
function newTreeAt(steps: readonly PlannedStep[], start: number): PlannedStep[] {
  const top = steps[start]?.step;
  if (!top || madeBy(top)?.kind !== "folder") return [];
  let end = start + 1;
  for (let step = steps[end]?.step; step && madeBy(step) && isWithin(step.path, top.path); step = steps[end]?.step)
    end++;
  return steps.slice(start, end);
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
