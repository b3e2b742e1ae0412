// The files as they once were: a draft of the present, with the changes since then wound back, whoever made them.
import { ancestorsOf, isWithin, overlap, rebase } from "../../store/paths.js";
import { type Change, findChanges, loadChange } from "../../store/records/changes.js";
import { pathsOf, type Step, type TailStep } from "../../store/records/steps.js";
import type { Session } from "../../store/store.js";
import { pace } from "../../threads/pace.js";
import { Draft } from "../change/draft.js";
import { EMPTY, sliceBody } from "../change/item.js";
import { type State, stateOf, takeOutStep, withContent } from "./take-out.js";

export interface Past {
  draft: Draft;
  /** The paths at which it may differ from the present. */
  touched: Set<string>;
  /** Those whose earlier state is only a guess, because they were changed in a way that history did not see. */
  doubtful: Set<string>;
}

export class Timeline {
  /** Newest first. */
  readonly changes: readonly Change[];
  readonly #session: Session;
  readonly #roots: readonly string[];
  readonly #steps = new Map<string, Step[]>();

  private constructor(session: Session, roots: readonly string[], changes: Change[]) {
    this.changes = changes;
    this.#session = session;
    this.#roots = roots;
  }

  /** From a change on, or from a time. */
  static async from(session: Session, roots: readonly string[], start: string | number): Promise<Timeline> {
    const changes: Change[] = [];
    for await (const change of findChanges(session.sql, {
      roots,
      since: typeof start === "number" ? start : undefined,
    })) {
      await pace();
      changes.push(change);
      if (change.id === start) break;
    }
    return new Timeline(session, roots, changes);
  }

  /** What was at `path` before all its changes, or else just after one step of one of them. */
  async windBack(path: string, until?: { id: string; step: number }): Promise<Past> {
    const watched = new Set([path]);
    const isWatched = (end: string | undefined): boolean => [...watched].some((at) => end && overlap(end, at));
    const count = until ? this.changes.findIndex(({ id }) => id === until.id) + 1 : this.changes.length;
    const steps: Step[] = [];
    // Forwards first, to learn where its entries were moved to.
    for (const change of this.changes.slice(0, count).reverse()) {
      if (!isWatched(change.path) && !isWatched(change.to)) continue;
      for (const step of (await this.#stepsOf(change)).slice(change.id === until?.id ? until.step + 1 : 0)) {
        if (!pathsOf(step).some(isWatched)) continue;
        steps.push(step);
        if (step.kind !== "move") continue;
        for (const at of [...watched].filter((at) => overlap(at, step.path))) {
          watched.add(isWithin(at, step.path) ? rebase(at, step.path, step.to) : step.to);
        }
      }
    }
    const past: Past = { draft: new Draft(this.#session), touched: new Set(), doubtful: new Set() };
    for (const step of steps.reverse()) await this.#takeBack(past, step);
    return past;
  }

  async #stepsOf({ id }: Change): Promise<Step[]> {
    const steps = this.#steps.get(id) ?? (await loadChange(this.#session.sql, id))?.steps ?? [];
    this.#steps.set(id, steps);
    return steps;
  }

  async #takeBack(past: Past, step: Step): Promise<void> {
    const { draft, touched, doubtful } = past;
    const { path } = step;
    await pace();
    for (const end of pathsOf(step)) touched.add(end);
    if (step.kind === "move" && !(await draft.look(step.to))) return void doubtful.add(path);
    if (step.kind !== "put" || step.before) await this.#makeParents(past, path);
    if (step.kind === "move") return draft.move(step.to, path);
    if (step.kind !== "put") return draft.set(path, await this.#withoutTail(past, step));
    const before = stateOf(this.#session, step.before);
    doubtful.delete(path);
    if (before?.kind === "folder" && (await draft.look(path))?.kind === "folder") draft.update(path, before);
    else draft.set(path, before);
  }

  /** What came after an append goes with it. */
  async #withoutTail({ draft, doubtful }: Past, step: TailStep): Promise<State> {
    const session = this.#session;
    const now = await draft.look(step.path);
    const end = step.offset + (step.kind === "append" ? step.tail.size : 0);
    const head = now?.kind === "file" && now.body.size > end ? withContent(now, sliceBody(now.body, 0, end)) : now;
    const exact = await takeOutStep({ session, merge: false }, step, head);
    if ("state" in exact && (exact.state !== head || head === now)) return exact.state;
    doubtful.add(step.path);
    const merged = await takeOutStep({ session, merge: true }, step, now);
    return "state" in merged ? merged.state : now;
  }

  async #makeParents({ draft }: Past, path: string): Promise<void> {
    for (const folder of ancestorsOf(path).reverse()) {
      const isMissing =
        this.#roots.some((root) => isWithin(folder, root)) && (await draft.look(folder))?.kind !== "folder";
      if (isMissing) draft.set(folder, { kind: "folder", body: EMPTY });
    }
  }
}
