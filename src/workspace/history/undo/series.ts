// What the undos of several changes, newest first, know of each other.
import { isWithin, overlap } from "../../../store/paths.js";
import { type Change, type ChangeDetail, endsOfUnkept, type Unkept } from "../../../store/records/changes.js";
import { type PutStep, pathsOf, type Step } from "../../../store/records/steps.js";
import type { Caller } from "../../call.js";
import type { Draft } from "../../change/draft.js";
import { requireChange } from "../changes.js";
import { Trail } from "../moves.js";
import { type State, stateOf, type TakenOut, type Taking, takeOut, takeOutStep } from "../take-out.js";
import { stepsLeft, type Target } from "./select.js";

export interface UndoOptions {
  /** Where a file conflicts, its old content wins. What that replaces is kept. */
  force?: boolean | undefined;
  /** Whether a change is taken out of a file that has changed since. It is by default. */
  merge?: boolean | undefined;
}

interface Left {
  change: ChangeDetail;
  steps: Step[];
  part?: string | undefined;
}

export interface Job extends Left {
  /** Where the files that it edited are now, if they have been moved since. */
  places: Map<string, string>;
  unkept: Unkept[];
}

type Indexed = Left & { at: Map<string, Step[]> };

export class Series {
  readonly force: boolean;
  readonly merge: boolean;
  readonly #caller: Caller;
  readonly #targets: readonly Target[];
  /** A dry run records nothing, so what is undone so far is kept here. */
  readonly #undone = new Set<string>();
  readonly #covered = new Set<Step>();
  readonly #left = new Map<Target, Promise<Indexed>>();
  readonly #trail: Trail;

  constructor(caller: Caller, targets: readonly Target[], { force = false, merge = true }: UndoOptions) {
    this.force = force;
    this.merge = merge;
    this.#caller = caller;
    this.#targets = targets;
    this.#trail = new Trail(caller.workspace, (change) => !this.#cancelsOut(change));
  }

  /** `files` are as the undos so far have left them. */
  async jobOf(target: Target, files: Draft): Promise<Job> {
    const left = await this.#leftOf(target);
    const { policy, workspace } = this.#caller;
    const places = new Map<string, string>();
    for (const { path } of this.merge ? left.steps.filter(isEdit) : []) {
      const place = !(await files.look(path)) && (await this.#trail.follow(left.change, path));
      const isNear = place && workspace.roots.some((root) => isWithin(path, root) && isWithin(place, root));
      if (isNear && policy.shows(place, "file") && (await files.look(place))?.kind === "file") places.set(path, place);
    }
    const isWanted = (end: string): boolean => left.part === undefined || isWithin(end, left.part);
    return {
      ...left,
      places,
      unkept: left.change.unkept?.filter((entry) => endsOfUnkept([entry]).some(isWanted)) ?? [],
    };
  }

  markUndone(target: Target, covered: readonly Step[]): void {
    this.#undone.add(target.change.id);
    this.#left.delete(target);
    for (const step of covered) this.#covered.add(step);
  }

  covers(step: Step): boolean {
    return this.#covered.has(step);
  }

  /** Whether a change has an effect on the files at this point of the series. */
  isInForce(change: Change): boolean {
    return change.undoneBy === undefined && !this.#cancelsOut(change);
  }

  #cancelsOut({ id, undoes }: Change): boolean {
    return this.#undone.has(id) || (undoes !== undefined && this.#undone.has(undoes));
  }

  /** Whether later changes have moved what was at the path, and not back to where this change took it from. */
  async movedSince(change: ChangeDetail, path: string): Promise<boolean> {
    const place = await this.#trail.follow(change, path);
    return (
      place !== undefined && !change.steps.some((step) => step.kind === "put" && step.path === place && step.before)
    );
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
      const { steps, at } = await this.#leftOf(target);
      const movesIt = (step: Step): boolean => step.kind === "move" && pathsOf(step).some((end) => overlap(end, path));
      if ((target.change.to || target.change.undoes) && steps.some(movesIt)) return;
      yield* at.get(path)?.toReversed() ?? [];
    }
  }

  #leftOf(target: Target): Promise<Indexed> {
    const left = this.#left.get(target) ?? this.#load(target);
    this.#left.set(target, left);
    return left;
  }

  async #load({ change: { id }, part }: Target): Promise<Indexed> {
    const change = await requireChange(this.#caller, id);
    const left = await stepsLeft(this.#caller.workspace.store.sql, change, part);
    const at = new Map<string, Step[]>();
    for (const step of left.steps) at.set(step.path, [...(at.get(step.path) ?? []), step]);
    return { change, ...left, at };
  }
}

function isEdit(step: Step): boolean {
  return step.kind === "put" ? step.before?.kind === "file" && step.after?.kind === "file" : step.kind !== "move";
}
