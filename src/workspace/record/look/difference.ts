import { join } from "node:path";
import type { Known, Omitted, Recorded } from "../../../store/records/recording/baseline.js";
import { type Node, type PutStep, sameNode } from "../../../store/records/steps.js";
import type { Baseline } from "./baseline.js";

/** Moves the baseline, and keeps the way as steps, in an order in which they could have been taken. */
export class Difference {
  readonly baseline: Baseline;
  readonly steps: PutStep[] = [];
  /** What is gone, and was not recorded. */
  readonly unkept: string[] = [];

  constructor(baseline: Baseline) {
    this.baseline = baseline;
  }

  get isEmpty(): boolean {
    return this.steps.length + this.unkept.length === 0;
  }

  /** The path, whose folder is known, now holds this. */
  async put(path: string, now: Known | undefined): Promise<void> {
    let was = await this.baseline.get(path);
    if (was && !(now && continues(was, now))) {
      await this.#tellRemoved(path, was);
      this.baseline.forgetInside(path);
      was = undefined;
    } else if (JSON.stringify(was) === JSON.stringify(now)) return;

    if (now?.node && !was) {
      this.#add(path, null, now.node);
      if (now.node.kind === "folder" && !this.baseline.knows(path)) this.baseline.settle(path);
    } else if (now?.node && was?.node) {
      if (differ(was.node, now.node)) this.#add(path, was.node, now.node);
    } else if (was && !was.node && now?.node?.kind === "file") {
      // A file that was not kept and has another size has lost its content. Whatever else comes into the recording is no change.
      if (was.size !== undefined && was.size !== now.node.size) this.unkept.push(path);
    }
    await this.baseline.set(path, now);
  }

  /** Stops recording a path that is still there. */
  async leave(path: string, omitted: Omitted): Promise<void> {
    this.baseline.forgetInside(path);
    this.baseline.hasLitter = true;
    await this.baseline.set(path, omitted);
  }

  async #tellRemoved(path: string, was: Known): Promise<void> {
    if (!was.node || (was.node.kind === "folder" && !this.baseline.knows(path))) this.unkept.push(path);
    if (!was.node) return;
    for (const [name, known] of await this.baseline.entries(path)) await this.#tellRemoved(join(path, name), known);
    this.#add(path, was.node, null);
  }

  #add(path: string, before: Node | null, after: Node | null): void {
    this.steps.push({ kind: "put", path, before, after });
  }
}

/** Takes a folder's entries as they are. The folders among them stay unknown until they have been seen into. */
export class Adoption extends Difference {
  override put(path: string, now: Known | undefined): Promise<void> {
    return this.baseline.set(path, now);
  }
}

export function isFolder(known: Known): boolean {
  return known.node ? known.node.kind === "folder" : known.isFolder;
}

/** Whether `now` is the same entry changed, and not another in its place. A link can only be made anew. */
function continues(was: Known, now: Known): boolean {
  if (was.node && now.node)
    return was.node.kind === "link" ? sameNode(was.node, now.node) : was.node.kind === now.node.kind;
  return !was.node && (was.omission === "unseen" || isFolder(was) === isFolder(now));
}

/** A change through Pinfold does not say which mode the system gave a new entry, so any matches it. */
function differ(was: Recorded["node"], now: Recorded["node"]): boolean {
  if (!sameNode(was, now)) return true;
  if (was.kind === "link" || now.kind === "link") return false;
  return was.mode !== undefined && now.mode !== undefined && was.mode !== now.mode;
}
