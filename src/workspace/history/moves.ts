// Where files went: the renames that a recording saw, and the way that a file has taken since a change.
import { basename, dirname } from "node:path";
import { ancestorsOf, overlap, rebase } from "../../store/paths.js";
import { type Change, findChanges, loadChange } from "../../store/records/changes.js";
import type { PutStep, Step } from "../../store/records/steps.js";
import type { WorkspaceCore } from "../core.js";

/** A recording sees no move, but a removal and a creation of the same content. */
export interface Rename {
  removal: PutStep;
  creation: PutStep;
}

/** Where several files hold the same, only their names can tell which went where. */
export function renamesIn(steps: readonly Step[]): Rename[] {
  const fileOf = ({ before, after }: PutStep) => [before, after].find((node) => node?.kind === "file");
  const files = steps
    .filter((step) => step.kind === "put")
    .filter((step) => !step.before !== !step.after && fileOf(step));
  if (files.every((step) => step.before) || files.every((step) => step.after)) return [];
  const byName = pairsOf(files, (step) => `${fileOf(step)?.hash}/${basename(step.path)}`, Infinity);
  const paired = new Set(byName.flatMap(({ removal, creation }) => [removal, creation]));
  const rest = files.filter((step) => !paired.has(step));
  const renames = [...byName, ...pairsOf(rest, (step) => `${fileOf(step)?.hash}`, 1)];
  // All empty files are alike, so one counts as moved only with its neighbours.
  const wayOf = ({ removal, creation }: Rename): string => `${dirname(removal.path)}\0${dirname(creation.path)}`;
  const isTelling = ({ removal }: Rename): boolean => fileOf(removal)?.size !== 0;
  const ways = new Set(renames.filter(isTelling).map(wayOf));
  return renames.filter((rename) => isTelling(rename) || (paired.has(rename.removal) && ways.has(wayOf(rename))));
}

/** Pairs, in the order of their paths, the steps of each key that has as many removals as creations, and at most `most`. */
function pairsOf(steps: PutStep[], keyOf: (step: PutStep) => string, most: number): Rename[] {
  const groups = new Map<string, PutStep[]>();
  for (const step of steps.toSorted((a, b) => (a.path < b.path ? -1 : 1))) {
    if (!groups.get(keyOf(step))?.push(step)) groups.set(keyOf(step), [step]);
  }
  return [...groups.values()].flatMap((group) => {
    const [removals, creations] = [group.filter((step) => step.before), group.filter((step) => step.after)];
    if (removals.length !== creations.length || removals.length > most) return [];
    return removals
      .map((removal, index) => ({ removal, creation: creations[index] as PutStep }))
      .filter(({ removal, creation }) => !overlap(removal.path, creation.path));
  });
}

/** What one change took away from each path: where it went to, or null if it was deleted. */
type Departures = Map<string, string | null>;

export function departuresIn(steps: readonly Step[]): Departures {
  const departures: Departures = new Map();
  for (const step of steps) {
    if (step.kind === "move") departures.set(step.path, step.to);
    else if (step.kind === "put" && !step.after) departures.set(step.path, null);
  }
  for (const { removal, creation } of renamesIn(steps)) departures.set(removal.path, creation.path);
  return departures;
}

/** Where what was at the path is afterwards, unless it was deleted. */
export function destinationOf(path: string, departures: Departures): string | undefined {
  const from = [path, ...ancestorsOf(path)].find((at) => departures.has(at));
  if (from === undefined) return path;
  const to = departures.get(from);
  return to ? rebase(path, from, to) : undefined;
}

export class Trail {
  readonly #workspace: WorkspaceCore;
  readonly #counts: (change: Change) => boolean;
  readonly #departures = new Map<string, Departures>();
  #later: { than: string; changes: Change[] } | undefined;

  constructor(workspace: WorkspaceCore, counts: (change: Change) => boolean) {
    this.#workspace = workspace;
    this.#counts = counts;
  }

  /** Where later changes have taken what was at `start`. Nothing if it has stayed there, or was deleted. */
  async follow({ id }: Change, start: string): Promise<string | undefined> {
    let path = start;
    for (const change of await this.#laterThan(id)) {
      if (![change.path, change.to].some((end) => end && overlap(end, path))) continue;
      const next = destinationOf(path, await this.#departuresOf(change));
      if (next === undefined) return undefined;
      path = next;
    }
    return path === start ? undefined : path;
  }

  /** Oldest first. */
  async #laterThan(id: string): Promise<Change[]> {
    if (this.#later?.than !== id) {
      const { store, roots } = this.#workspace;
      const changes: Change[] = [];
      for await (const change of findChanges(store.sql, { roots })) {
        if (change.id === id) break;
        if (!["create", "edit", "append"].includes(change.action) && this.#counts(change)) changes.push(change);
      }
      this.#later = { than: id, changes: changes.reverse() };
    }
    return this.#later.changes;
  }

  async #departuresOf({ id }: Change): Promise<Departures> {
    const departures =
      this.#departures.get(id) ?? departuresIn((await loadChange(this.#workspace.store.sql, id))?.steps ?? []);
    this.#departures.set(id, departures);
    return departures;
  }
}
