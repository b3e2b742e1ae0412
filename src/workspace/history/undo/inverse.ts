// Planning the inverse of one change's steps, in files that may have changed since.
import { join } from "node:path";
import { findNewSyntaxError } from "../../../formats/syntax/index.js";
import { ancestorsOf, isWithin } from "../../../store/paths.js";
import type { ChangeDetail } from "../../../store/records/changes.js";
import {
  invert,
  type MoveStep,
  modeChange,
  type PutStep,
  type Step,
  type TailStep,
} from "../../../store/records/steps.js";
import { count } from "../../../text/quantities.js";
import { pace } from "../../../threads/pace.js";
import { fits } from "../../change/apply.js";
import { type Item, keptBody, sliceBody } from "../../change/item.js";
import type { Plan } from "../../change/plan.js";
import { Placing } from "../place.js";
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
import type { Series } from "./series.js";

export interface Objection extends Obstacle {
  path: string;
}

export class Inverse {
  /** What keeps the change from being undone. With any, the plan is of no use. */
  readonly objections: Objection[] = [];
  /** The files in which later changes were kept. */
  readonly merged: string[] = [];
  readonly warnings: string[] = [];
  /** Steps of older changes in the series that this undo takes out too. */
  readonly covered: Step[] = [];
  readonly #plan: Plan;
  readonly #change: ChangeDetail;
  readonly #series: Series;
  readonly #placing: Placing;
  readonly #taking: Taking;

  constructor(plan: Plan, change: ChangeDetail, series: Series) {
    this.#plan = plan;
    this.#change = change;
    this.#series = series;
    this.#placing = new Placing(plan);
    this.#taking = { session: plan.session, merge: series.merge, signal: plan.call.signal };
  }

  async planSteps(steps: readonly Step[]): Promise<void> {
    const left = await this.#withoutWhatIsBack(steps.filter((step) => !this.#series.covers(step)));
    // A folder that was closed must be opened before anything in it can change.
    const isFolderMode = (step: Step): boolean => step.kind === "put" && step.after?.kind === "folder" && !!step.before;
    for (const step of [...left.filter(isFolderMode), ...left.filter((step) => !isFolderMode(step)).reverse()]) {
      await pace(this.#plan.call.signal);
      if (this.objections.at(-1)?.path === step.path) continue;
      if (step.kind === "move") await this.#moveBack(step);
      else if (step.kind === "put" && (step.before ?? step.after)?.kind === "folder") await this.#undoFolder(step);
      else await this.#undoEntry(step);
    }
    await this.#placing.finish();
  }

  /** Where one entry took the place of another, the first may be back, which no single step would see. */
  async #withoutWhatIsBack(steps: Step[]): Promise<Step[]> {
    const firsts = new Map<string, Step>();
    const back = new Set<string>();
    for (const step of steps) {
      const first = firsts.get(step.path) ?? firsts.set(step.path, step).get(step.path);
      if (first === step || first?.kind !== "put" || !first.before || first.before.kind === "folder") continue;
      const { session } = this.#plan;
      const isReplaced = step.kind === "put" && step.after && step.after.kind !== "file" && !step.before;
      if (isReplaced && (await holdSame(session, await this.#look(step.path), stateOf(session, first.before))))
        back.add(step.path);
    }
    return steps.filter((step) => !back.has(step.path));
  }

  async #undoEntry(step: PutStep | TailStep): Promise<void> {
    const { session } = this.#plan;
    const { path } = step;
    const now = await this.#look(path);
    if (step.kind !== "put" && now && (await fits(session, invert(step), now))) {
      return step.kind === "append"
        ? this.#plan.cut(path, now, step.offset)
        : this.#plan.append(path, now, keptBody(session, step.tail));
    }
    // A folder that was to be removed stays if others have put things in it, so what stood for it is simply gone.
    if (step.kind === "put" && !step.before && now?.kind === "folder" && this.#wasFolder(path)) return;
    const outcome = await this.#takeOut(step, now);
    if ("cause" in outcome) return this.#series.force ? this.#force(step, now, outcome) : this.#object(path, outcome);
    if (outcome.isMerged && now && outcome.state) await this.#noteMerge(path, now, outcome.state);
    // What a copy replaced comes back with its time, as what was deleted does.
    const isReplaced =
      step.kind === "put" && this.#change.action === "copy" && !outcome.isMerged && outcome.state !== now;
    await this.#put(path, isReplaced ? stateOf(session, step.before) : outcome.state);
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
      return this.#put(path, areFiles ? withContent(now, before.body, before, after) : before);
    }
    if (now?.kind !== "file")
      return obstacle.cause === "gone" && step.kind === "append" ? undefined : this.#object(path, obstacle);
    if (step.kind === "cut") return this.#plan.append(path, now, keptBody(this.#plan.session, step.tail));
    if (now.body.size <= step.offset) return;
    this.warnings.push(
      `History has only what was appended to ${path}, so it was cut to the ${count(step.offset, "byte")} that it had.`,
    );
    await this.#put(path, withContent(now, sliceBody(now.body, 0, step.offset)));
  }

  /** Folders are shared, so one that is already back is fine, and one that others have put things in stays. */
  async #undoFolder(step: PutStep): Promise<void> {
    const { path, before, after } = step;
    const { call, draft, session } = this.#plan;
    const now = await this.#look(path);
    const mode = modeChange(step);
    if (before && after)
      return now?.kind === "folder" && now.mode === mode?.to
        ? this.#put(path, { ...now, mode: mode?.from })
        : undefined;
    if (call.workspace.roots.some((root) => isWithin(root, path))) return;
    if (!before)
      return now?.kind === "folder" && (await draft.list(path)).length === 0 ? this.#put(path, undefined) : undefined;
    if (now?.kind === "folder") return;
    return now && !this.#mayReplace(path)
      ? this.#object(path, { cause: "taken" })
      : this.#put(path, stateOf(session, before));
  }

  /** What others have added to it, or changed in it, moves back with it. */
  async #moveBack({ path, to, moved }: MoveStep): Promise<void> {
    const [entry, inPlace] = [await this.#look(to), await this.#look(path)];
    const isAsMoved = async (at: string): Promise<boolean> => (await this.#plan.measure(at)).hash === moved.hash;
    if (!entry) return inPlace ? undefined : this.#object(to, { cause: "gone" });
    if (inPlace && (await isAsMoved(path)) && !(await isAsMoved(to))) return;
    if (entry.kind === "file" && !this.#series.merge && !this.#series.force && !(await isAsMoved(to))) {
      return this.#object(to, { cause: "changed" });
    }
    if (await this.#clearWayTo(path)) await this.#moveInto(to, path);
  }

  /** A folder joins one that has been made under its old name. */
  async #moveInto(from: string, to: string): Promise<void> {
    const { draft, session } = this.#plan;
    const [entry, inPlace] = [await draft.look(from), await draft.look(to)];
    if (entry?.kind === "folder" && inPlace?.kind === "folder") {
      for (const name of await draft.list(from)) await this.#moveInto(join(from, name), join(to, name));
      return this.#plan.remove(from);
    }
    if (inPlace && !this.#series.force && !(await holdSame(session, entry, inPlace)))
      return this.#object(to, { cause: "taken" });
    if (inPlace) await this.#plan.remove(to);
    await this.#plan.move(from, to);
  }

  async #put(path: string, state: State): Promise<void> {
    if (state === (await this.#look(path))) return;
    if (await this.#clearWayTo(path)) await this.#placing.put(path, state);
  }

  /** A path leads through no link and no file. */
  async #look(path: string): Promise<State> {
    return (await this.#blockAbove(path)) ? undefined : this.#plan.draft.look(path);
  }

  async #blockAbove(path: string): Promise<string | undefined> {
    const { roots } = this.#plan.call.workspace;
    for (const folder of ancestorsOf(path).reverse()) {
      if (!roots.some((root) => isWithin(folder, root))) continue;
      const kind = (await this.#plan.draft.look(folder))?.kind;
      if (kind !== "folder") return kind && folder;
    }
    return undefined;
  }

  async #clearWayTo(path: string): Promise<boolean> {
    const block = await this.#blockAbove(path);
    if (block === undefined) return true;
    const mayReplace = this.#mayReplace(block);
    if (mayReplace) await this.#plan.remove(block);
    else this.#object(block, { cause: "taken" });
    return mayReplace;
  }

  #mayReplace(path: string): boolean {
    return this.#series.force && this.#plan.holds(path);
  }

  #object(path: string, obstacle: Obstacle): void {
    if (this.objections.at(-1)?.path !== path) this.objections.push({ ...obstacle, path });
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
