import { join } from "node:path";
import { areDistinct, identityOf } from "../../../store/disk/identity.js";
import type { Unkept } from "../../../store/records/changes.js";
import type { Known, Omitted, Recorded } from "../../../store/records/recording/baseline.js";
import { type Node, type PutStep, sameNode } from "../../../store/records/steps.js";
import type { Baseline } from "./baseline.js";

/** Moves the baseline, and keeps the way as steps, in an order in which they could have been taken. */
export class Difference {
  readonly baseline: Baseline;
  readonly steps: PutStep[] = [];
  /** What is gone from its place, and was not recorded. */
  readonly unkept = new Set<Unkept>();
  /** By identity, what is not recorded and may have been moved; and the paths that it may have gone to. */
  readonly #departed = new Map<string, Unkept>();
  readonly #arrived: string[] = [];

  constructor(baseline: Baseline) {
    this.baseline = baseline;
  }

  get isEmpty(): boolean {
    return this.steps.length + this.unkept.size === 0;
  }

  /** The path, whose folder is known, now holds this. */
  async put(path: string, now: Known | undefined): Promise<void> {
    let was = await this.baseline.get(path);
    if (was && !(now && continues(was, now))) {
      await this.#tellRemoved(path, was);
      this.baseline.forgetInside(path);
      was = undefined;
    } else if (JSON.stringify(was) === JSON.stringify(now)) return;

    if (now && !was) this.#tellMade(path, now);
    else if (now && was && !was.node) this.#tellReplaced(path, was, now);
    else if (now?.node && was?.node && differ(was.node, now.node)) this.#add(path, was.node, now.node);
    if (now && !now.node && now.omission === "excluded" && this.baseline.isFrozen(path)) await this.leave(path, now);
    else await this.baseline.set(path, now);
  }

  /** Stops recording a path that is still there. An agent may write a .gitignore, so what that leaves out stays kept. */
  async leave(path: string, omitted: Omitted): Promise<void> {
    if (omitted.omission === "ignored") this.baseline.freeze(path);
    else {
      this.baseline.forgetInside(path);
      this.baseline.hasLitter = true;
    }
    await this.baseline.set(path, omitted);
  }

  /** Once all is compared, finds what was not removed but moved. */
  followMoves(): void {
    for (const to of this.#departed.size > 0 ? this.#arrived : []) {
      const unkept = this.#departed.get(identityOf(to) ?? "");
      if (unkept) this.unkept.add(Object.assign(unkept, { to }));
    }
  }

  #tellMade(path: string, { node }: Known): void {
    this.#arrived.push(path);
    if (node) this.#add(path, null, node);
    if (node?.kind === "folder" && !this.baseline.knows(path)) this.baseline.settle(path);
  }

  /** What was not recorded is lost if another has taken its place, or if a file was cut. Else nothing is known. */
  #tellReplaced(path: string, { identity, size, isFolder }: Omitted, now: Known): void {
    const unkept = { path };
    const isCut = now.node ? now.node.kind === "file" && now.node.size !== size : (now.size ?? Infinity) < (size ?? 0);
    if (size !== undefined && isCut) this.unkept.add(unkept);
    const present = identity && identityOf(path);
    if (!identity || !present || identity === present) return;
    this.#departed.set(identity, unkept);
    this.#arrived.push(path);
    // Programs save small files by replacing them, and those that are left out are of no interest.
    if ((isFolder || size !== undefined) && areDistinct(path, identity, present)) this.unkept.add(unkept);
  }

  async #tellRemoved(path: string, was: Known, isInFrozen = false): Promise<void> {
    const isFrozen = this.baseline.isFrozen(path);
    if (!isInFrozen && (!was.node || (was.node.kind === "folder" && !this.baseline.knows(path)))) {
      const unkept: Unkept = isFrozen ? { path, isStale: true } : { path };
      this.unkept.add(unkept);
      if (!was.node && was.identity) this.#departed.set(was.identity, unkept);
    }
    for (const [name, known] of await this.baseline.lastSeenIn(path)) {
      await this.#tellRemoved(join(path, name), known, isFrozen);
    }
    if (was.node) this.#add(path, was.node, null);
    else if (isFrozen) this.#add(path, { kind: "folder", ...was.attributes }, null);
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
