// What the undos of several changes, newest first, know of each other.
import { isWithin, overlap } from "../../../store/paths.js";
import { type Change, type ChangeDetail, findChanges } from "../../../store/records/changes.js";
import { type PutStep, pathsOf, type Step } from "../../../store/records/steps.js";
import type { Caller } from "../../call.js";
import { requireChange } from "../changes.js";
import { type State, stateOf, type TakenOut, type Taking, takeOut, takeOutStep } from "../take-out.js";
import { stepsLeft, type Target } from "./select.js";

export interface UndoOptions {
  /** Where a file conflicts, its old content wins. What that replaces is kept. */
  force?: boolean | undefined;
  /** Whether a change is taken out of a file that has changed since. It is by default. */
  merge?: boolean | undefined;
}

export interface Job {
  change: ChangeDetail;
  steps: Step[];
  part?: string | undefined;
}

export class Series {
  readonly force: boolean;
  readonly merge: boolean;
  readonly #caller: Caller;
  readonly #targets: readonly Target[];
  /** A dry run records nothing, so what is undone so far is kept here. */
  readonly #undone = new Set<string>();
  readonly #covered = new Set<Step>();
  readonly #jobs = new Map<Target, Promise<Job & { at: Map<string, Step[]> }>>();
  #moves: { since: string; changes: Change[] } | undefined;

  constructor(caller: Caller, targets: readonly Target[], { force = false, merge = true }: UndoOptions) {
    this.force = force;
    this.merge = merge;
    this.#caller = caller;
    this.#targets = targets;
  }

  jobOf(target: Target): Promise<Job & { at: Map<string, Step[]> }> {
    const job = this.#jobs.get(target) ?? this.#load(target);
    this.#jobs.set(target, job);
    return job;
  }

  markUndone(target: Target, covered: readonly Step[]): void {
    this.#undone.add(target.change.id);
    this.#jobs.delete(target);
    for (const step of covered) this.#covered.add(step);
  }

  covers(step: Step): boolean {
    return this.#covered.has(step);
  }

  /** Whether a change has an effect on the files at this point of the series. */
  isInForce({ id, undoneBy, undoes }: Change): boolean {
    return undoneBy === undefined && !this.#undone.has(id) && !(undoes && this.#undone.has(undoes));
  }

  /** Whether a later change has moved the path, or a folder that held it. */
  async movedSince({ id }: Change, path: string): Promise<boolean> {
    if (this.#moves?.since !== id) {
      const { store, roots } = this.#caller.workspace;
      this.#moves = { since: id, changes: [] };
      for await (const change of findChanges(store.sql, { roots })) {
        if (change.id === id) break;
        if (change.action === "move" && this.isInForce(change)) this.#moves.changes.push(change);
      }
    }
    return this.#moves.changes.some((move) => isWithin(path, move.path));
  }

  /**
   * A step that conflicts may only have put right what an older change of the series did. So the net effect of all of
   * them on that file is tried too.
   */
  async takeOutNet(
    taking: Taking,
    { id }: Change,
    step: PutStep,
    now: State,
  ): Promise<{ outcome: TakenOut; covered: Step[] } | undefined> {
    const covered: Step[] = [];
    let before = stateOf(taking.session, step.before);
    for await (const older of this.#stepsBefore(id, step.path)) {
      if (older.kind === "move" || (older.kind === "put" && (older.before ?? older.after)?.kind === "folder")) break;
      const earlier = await takeOutStep(taking, older, before);
      if ("cause" in earlier) break;
      before = earlier.state;
      covered.push(older);
    }
    if (covered.length === 0) return undefined;
    const outcome = await takeOut(taking, before, stateOf(taking.session, step.after), now);
    return "cause" in outcome ? undefined : { outcome, covered };
  }

  async *#stepsBefore(id: string, path: string): AsyncGenerator<Step> {
    for (const target of this.#targets.slice(this.#targets.findIndex(({ change }) => change.id === id) + 1)) {
      if (![target.change.path, target.change.to].some((end) => end && overlap(end, path))) continue;
      const { steps, at } = await this.jobOf(target);
      if (
        target.change.to &&
        steps.some((step) => step.kind === "move" && pathsOf(step).some((end) => overlap(end, path)))
      )
        return;
      yield* at.get(path)?.toReversed() ?? [];
    }
  }

  async #load({ change: { id }, part }: Target): Promise<Job & { at: Map<string, Step[]> }> {
    const change = await requireChange(this.#caller, id);
    const left = await stepsLeft(this.#caller.workspace.store.sql, change, part);
    const at = new Map<string, Step[]>();
    for (const step of left.steps) at.set(step.path, [...(at.get(step.path) ?? []), step]);
    return { change, ...left, at };
  }
}
