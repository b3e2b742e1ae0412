// Planning the inverse of one change's steps, in files that may have changed since.
import { findNewSyntaxError } from "../../../formats/syntax/index.js";
import { ancestorsOf } from "../../../store/paths.js";
import { type ChangeDetail, endsOfUnkept } from "../../../store/records/changes.js";
import { invert, type PutStep, type Step, type TailStep } from "../../../store/records/steps.js";
import { count } from "../../../text/quantities.js";
import { pace } from "../../../threads/pace.js";
import { fits } from "../../change/apply.js";
import { type Item, keptBody, sliceBody } from "../../change/item.js";
import type { Plan } from "../../change/plan.js";
import { describeUnkept } from "../changes.js";
import { type Rename, renamesIn } from "../moves.js";
import {
  bytesOf,
  holdSame,
  type Obstacle,
  type State,
  stateOf,
  type TakenOut,
  type Taking,
  takeOutStep,
  withContent,
} from "../take-out.js";
import { isFolderStep, undoFolder, undoMove } from "./folders.js";
import { Ground, type Objection } from "./ground.js";
import type { Job, Series } from "./series.js";
import { moveUnkeptBack, withoutUnkept } from "./unkept.js";

export class Inverse {
  readonly objections: Objection[];
  /** The files in which later changes were kept. */
  readonly merged: string[] = [];
  readonly warnings: string[] = [];
  /** Steps of older changes in the series that this undo takes out too. */
  readonly covered: Step[] = [];
  readonly #plan: Plan;
  readonly #change: ChangeDetail;
  readonly #job: Job;
  readonly #series: Series;
  readonly #ground: Ground;
  readonly #taking: Taking;

  constructor(plan: Plan, job: Job, series: Series) {
    this.#plan = plan;
    this.#change = job.change;
    this.#job = job;
    this.#series = series;
    this.#ground = new Ground(plan, series.force);
    this.objections = this.#ground.objections;
    this.#taking = { session: plan.session, merge: series.merge, signal: plan.call.signal };
  }

  async planSteps(): Promise<void> {
    const { steps, unkept } = this.#job;
    const uncovered = steps.filter((step) => !this.#series.covers(step));
    const left = await this.#withoutWhatIsBack(await withoutUnkept(this.#ground, uncovered, unkept));
    const renames = await this.#editedRenames(left);
    const renamed = new Set<Step>(renames.flatMap(({ removal, creation }) => [removal, creation]));
    // A folder that was closed must be opened before anything in it can change.
    const isFolderMode = (step: Step): boolean => step.kind === "put" && step.after?.kind === "folder" && !!step.before;
    for (const step of left.filter(isFolderMode)) await this.#undoStep(step);
    const rest = left.filter((step) => !isFolderMode(step) && !renamed.has(step)).reverse();
    for (const step of rest) await this.#undoStep(step);

    // Only now are the old folders there to move into, and only afterwards are the new ones empty.
    for (const rename of renames) await this.#moveBack(rename);
    const back = await moveUnkeptBack(this.#ground, unkept);
    const vacated = [...renames.map(({ creation }) => creation.path), ...endsOfUnkept(back)];
    const emptied = new Set(vacated.flatMap((path) => ancestorsOf(path)));
    for (const step of rest) if (emptied.has(step.path) && isFolderStep(step)) await this.#undoStep(step);
    await this.#ground.finish();

    const lost = { id: this.#change.id, unkept: unkept.filter((entry) => !back.includes(entry)) };
    this.warnings.push(...describeUnkept(this.#plan.call.caller, lost));
  }

  async #undoStep(step: Step): Promise<void> {
    await pace(this.#plan.call.signal);
    if (this.objections.at(-1)?.path === step.path) return;
    if (step.kind === "move") await undoMove(this.#ground, this.#series, this.#change, step);
    else if (step.kind === "put" && isFolderStep(step)) await undoFolder(this.#ground, step);
    else await this.#undoEntry(step);
  }

  /** The files that were edited under their new names, and whose old names are free. They move back with those edits. */
  async #editedRenames(steps: Step[]): Promise<Rename[]> {
    const { session } = this.#plan;
    const edited: Rename[] = [];
    for (const rename of this.#series.merge ? renamesIn(steps) : []) {
      const now = await this.#ground.look(rename.creation.path);
      if (now?.kind !== "file" || (await this.#ground.look(rename.removal.path))) continue;
      if (!(await holdSame(session, now, stateOf(session, rename.creation.after)))) edited.push(rename);
    }
    return edited;
  }

  async #moveBack({ removal, creation }: Rename): Promise<void> {
    // A forced undo may have cleared away the folder that it was in.
    if (!(await this.#ground.look(creation.path))) return this.#undoEntry(removal);
    if (!(await this.#ground.clearWayTo(removal.path))) return;
    await this.#plan.move(creation.path, removal.path);
    this.merged.push(removal.path);
  }

  /** Where a folder or a link took an entry's place, that entry may be back, which no single step would see. */
  async #withoutWhatIsBack(steps: Step[]): Promise<Step[]> {
    const { session } = this.#plan;
    const removed = new Map<string, State>();
    const back = new Set<string>();
    for (const { path, before, after } of steps.filter((step) => step.kind === "put")) {
      if (!after && before?.kind !== "folder") removed.set(path, stateOf(session, before));
      const tookItsPlace = after && after.kind !== "file" && removed.has(path);
      if (tookItsPlace && (await holdSame(session, await this.#ground.look(path), removed.get(path)))) back.add(path);
    }
    return steps.filter((step) => !back.has(step.path));
  }

  async #undoEntry(step: PutStep | TailStep): Promise<void> {
    const { session } = this.#plan;
    const movedTo = this.#job.places.get(step.path);
    const path = movedTo ?? step.path;
    const now = await this.#ground.look(path);
    if (step.kind !== "put" && now && (await fits(session, invert(step), now))) {
      return step.kind === "append"
        ? this.#plan.cut(path, now, step.offset)
        : this.#plan.append(path, now, keptBody(session, step.tail));
    }
    // A file took a folder's place, and the folder is back.
    if (step.kind === "put" && !step.before && now?.kind === "folder" && this.#wasFolder(path)) return;
    const outcome = await this.#takeOut(step, now);
    if ("cause" in outcome) {
      if (this.#series.force) return this.#force({ ...step, path }, now, outcome);
      return this.#ground.object(step.path, { ...outcome, movedTo });
    }
    if (outcome.isMerged && now && outcome.state) await this.#noteMerge(path, now, outcome.state);
    // What a copy replaced comes back with its time, as what was deleted does.
    const isReplaced =
      step.kind === "put" && this.#change.action === "copy" && !outcome.isMerged && outcome.state !== now;
    await this.#ground.put(path, isReplaced ? stateOf(session, step.before) : outcome.state);
  }

  #wasFolder(path: string): boolean {
    return this.#change.steps.some(
      (step) => step.kind === "put" && step.path === path && step.before?.kind === "folder",
    );
  }

  async #takeOut(step: PutStep | TailStep, now: State): Promise<TakenOut> {
    const { path } = step;
    const made = step.kind === "put" && !step.before ? step.after : undefined;
    // A new file that has been moved away is not already back.
    if (made && !now && (await this.#series.movedSince(this.#change, path))) return { cause: "gone" };
    const outcome = await takeOutStep(this.#taking, step, now);
    if (!("cause" in outcome) || step.kind !== "put" || !this.#series.merge) return outcome;
    if (made?.kind === "file" && this.#change.action === "append") {
      return takeOutStep(this.#taking, { kind: "append", path, offset: 0, tail: made }, now);
    }
    const net = await this.#series.takeOutNet(this.#taking, this.#change, step, now);
    if (net) this.covered.push(...net.covered);
    return net?.outcome ?? outcome;
  }

  async #force(step: PutStep | TailStep, now: State, obstacle: Obstacle): Promise<void> {
    const { path } = step;
    if (step.kind === "put") {
      const { session } = this.#plan;
      const [before, after] = [stateOf(session, step.before), stateOf(session, step.after)];
      const areFiles = now?.kind === "file" && before?.kind === "file";
      return this.#ground.put(path, areFiles ? withContent(now, before.body, before, after) : before);
    }
    if (!now && step.kind === "append") return;
    if (now?.kind !== "file") return this.#ground.object(path, obstacle);
    if (step.kind === "cut") return this.#plan.append(path, now, keptBody(this.#plan.session, step.tail));
    if (now.body.size <= step.offset) return;
    this.warnings.push(
      `History has only what was appended to ${path}, so it was cut to the ${count(step.offset, "byte")} that it had.`,
    );
    await this.#ground.put(path, withContent(now, sliceBody(now.body, 0, step.offset)));
  }

  async #noteMerge(path: string, now: Item, merged: Item): Promise<void> {
    const { workspace, caller, signal } = this.#plan.call;
    this.merged.push(path);
    if (workspace.settings.validate === "off" || !merged.body.bytes || !caller.policy.shows(path, "file")) return;
    const problem = await findNewSyntaxError(path, merged.body.bytes, await bytesOf(now.body), signal);
    if (!problem) return;
    const found = `The merge brings a ${problem.language} syntax error into ${path}, on line ${problem.line}.`;
    this.warnings.push(`${found} ${problem.message.replace(/\.?$/, ".")}`);
  }
}
