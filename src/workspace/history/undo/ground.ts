// The files as an undo finds them: a folder on the way to one may have gone, or be something else by now.
import type { Plan } from "../../change/plan.js";
import { Placing } from "../place.js";
import type { Obstacle, State } from "../take-out.js";

export interface Objection extends Obstacle {
  path: string;
  /** Where the file is now, if it was followed there. */
  movedTo?: string | undefined;
}

export class Ground {
  readonly plan: Plan;
  /** What keeps the change from being undone. With any, the plan is of no use. */
  readonly objections: Objection[] = [];
  readonly #force: boolean;
  readonly #placing: Placing;

  constructor(plan: Plan, force: boolean) {
    this.plan = plan;
    this.#force = force;
    this.#placing = new Placing(plan);
  }

  /** A path leads through no link and no file. */
  async look(path: string): Promise<State> {
    return (await this.#blockAbove(path)) ? undefined : this.plan.draft.look(path);
  }

  async put(path: string, state: State): Promise<void> {
    if (state !== (await this.look(path)) && (await this.clearWayTo(path))) await this.#placing.put(path, state);
  }

  async clearWayTo(path: string): Promise<boolean> {
    const block = await this.#blockAbove(path);
    return block === undefined || this.clear(block);
  }

  /** Removes what is in the way if the undo is forced, and else objects to it. */
  async clear(path: string): Promise<boolean> {
    const mayRemove = this.#force && this.plan.holds(path);
    if (mayRemove) await this.plan.remove(path);
    else this.object(path, { cause: "taken" });
    return mayRemove;
  }

  object(path: string, obstacle: Omit<Objection, "path">): void {
    if (this.objections.at(-1)?.path !== path) this.objections.push({ ...obstacle, path });
  }

  finish(): Promise<void> {
    return this.#placing.finish();
  }

  #blockAbove(path: string): Promise<string | undefined> {
    return this.plan.draft.blockAbove(path, this.plan.call.workspace.roots);
  }
}
