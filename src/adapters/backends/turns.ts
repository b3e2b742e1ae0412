// A framework starts a turn's calls at once, and the model means them in order. `agent.files` runs them side by side.
import { keyIsWithin, keyOf } from "../../store/names.js";
import { plainPath } from "./mount.js";

interface Turn {
  keys: string[];
  writes: boolean;
  ended: Promise<unknown>;
}

/** One backend's calls that are under way. */
export class Turns {
  readonly #open = new Set<Turn>();

  /** Runs `work` once every earlier call has ended whose paths overlap with these, if either of them writes. */
  take<T>(paths: unknown[], writes: boolean, work: () => Promise<T>): Promise<T> {
    const keys = paths.map((path) => keyOf(plainPath(path), true));
    const overlaps = (key: string): boolean => keys.some((own) => keyIsWithin(key, own) || keyIsWithin(own, key));
    const earlier = [...this.#open].filter((other) => (writes || other.writes) && other.keys.some(overlaps));
    const result = Promise.all(earlier.map(({ ended }) => ended)).then(work);
    const leave = (): boolean => this.#open.delete(turn);
    const turn: Turn = { keys, writes, ended: result.then(leave, leave) };
    this.#open.add(turn);
    return result;
  }
}
