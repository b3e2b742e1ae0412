// The net effect of some changes on each file. What others did in between is on both sides, and so is not shown.
import { isWithin, rebase } from "../../../store/paths.js";
import type { Change } from "../../../store/records/changes.js";
import type { MoveStep, Step, TailStep } from "../../../store/records/steps.js";
import { quoteName } from "../../../text/diff/unified.js";
import { pace } from "../../../threads/pace.js";
import type { Caller } from "../../call.js";
import type { Draft } from "../../change/draft.js";
import { describeUnkept, requireChange } from "../changes.js";
import { renamesIn } from "../moves.js";
import { holdSame, type State, stateOf, type Taking, takeOut, takeOutStep } from "../take-out.js";
import { Timeline } from "../timeline.js";

/** A file or a link. */
export interface FileEffect {
  path: string;
  /** Its old name, if it was moved. */
  from?: string | undefined;
  before: State;
  after: State;
}

export interface Effect {
  /** By path. A file is there twice, oldest first, if others changed the same lines in between. */
  files: FileEffect[];
  /** Sentences on what the files leave out. */
  notes: string[];
}

/** `changes` are newest first. With `top`, only what is at or under that path is given. */
export async function netEffect(
  operator: Caller,
  changes: readonly Change[],
  top?: string,
  signal?: AbortSignal,
): Promise<Effect> {
  const { store, roots } = operator.workspace;
  const net = new Net({ session: store, merge: true, signal });
  const isWanted = (path: string | undefined): boolean =>
    path !== undefined && isWithin(path, top ?? path) && roots.some((root) => isWithin(path, root));
  const mayMove = changes.some((change) => change.to !== undefined || change.action === "undo");
  let timeline: Promise<Timeline> | undefined;
  for (const change of changes) {
    const { id, steps } = await requireChange(operator, change.id);
    for (const [index, step] of [...steps.entries()].reverse()) {
      await pace(signal);
      if (!mayMove && !isWanted(step.path)) continue;
      await net.addEarlier(step, async (path) => {
        timeline ??= Timeline.from(store, roots, changes.at(-1)?.id ?? id);
        return (await (await timeline).windBack(path, { id, step: index })).draft;
      });
    }
    for (const { removal, creation } of renamesIn(steps)) net.noteRename(removal.path, creation.path);
  }
  const files = (await net.files()).filter((file) => isWanted(file.path) || isWanted(file.from));
  const unseen = [...net.unseen].filter(isWanted);
  const notes = [
    ...unseen.map(
      (path) => `What was done to ${quoteName(path)} is not all shown: it has changed since, unseen by history.`,
    ),
    ...changes.flatMap((change) => describeUnkept(operator, change, isWanted)),
  ];
  return { files, notes };
}

/** Gives the files just after a step, as far as a path goes. */
type Lookup = (path: string) => Promise<Draft>;

/** It is built from the last step to the first. */
class Net {
  readonly unseen = new Set<string>();
  readonly #taking: Taking;
  readonly #open = new Map<string, FileEffect>();
  /** Later parts of files' stories, which the earlier ones do not join up with. Newest first. */
  readonly #closed: FileEffect[] = [];
  /** Each moved file's last name, by its first. */
  readonly #renamed = new Map<string, string>();

  constructor(taking: Taking) {
    this.#taking = taking;
  }

  async addEarlier(step: Step, lookUp: Lookup): Promise<void> {
    if (step.kind === "move") return this.#addMove(step, await lookUp(step.to));
    if (step.kind !== "put") return this.#addTail(step, lookUp);
    if ((step.before ?? step.after)?.kind === "folder") return;
    const { session } = this.#taking;
    await this.#add(step.path, stateOf(session, step.before), stateOf(session, step.after));
  }

  noteRename(from: string, to: string): void {
    this.#renamed.set(from, this.#renamed.get(to) ?? to);
    this.#renamed.delete(to);
  }

  async files(): Promise<FileEffect[]> {
    const { session } = this.#taking;
    const files = new Map<string, FileEffect>();
    for (const file of this.#open.values()) {
      const [was, is] = [file.before?.mode, file.after?.mode];
      // Of a mode that was left to the system's default, it is only known that it is not executable.
      const known = was === undefined || is === undefined ? 0o100 : 0o7777;
      const isSameMode = (((was ?? 0) ^ (is ?? 0)) & known) === 0 || file.after?.kind === "link";
      if (!isSameMode || !(await holdSame(session, file.before, file.after))) files.set(file.path, file);
    }
    // A move may also be a removal in one change, and a creation of the same content in another.
    const created = [...files.values()].filter((file) => !file.before && file.after?.body.size);
    const byHash = new Map(created.map((file) => [file.after?.body.hash, file.path]));
    byHash.delete(undefined);
    for (const { path, before, after } of [...files.values()]) {
      const heir = files.get(this.#renamed.get(path) ?? byHash.get(before?.body.hash) ?? "");
      if (after || !heir || heir.before || heir.after?.kind !== before?.kind) continue;
      Object.assign(heir, { from: path, before });
      files.delete(path);
    }
    const all = [...files.values(), ...this.#closed.toReversed()];
    return all.sort((a, b) => Number(a.path > b.path) - Number(a.path < b.path));
  }

  async #add(path: string, before: State, after: State): Promise<void> {
    const later = this.#open.get(path);
    const joined = later && (await takeOut(this.#taking, before, after, later.before));
    // What someone else had already put back was done twice, and the later time shows it.
    if (later && joined && "state" in joined) later.before = joined.state;
    else this.#start({ path, before, after });
  }

  #start(file: FileEffect): void {
    const later = this.#open.get(file.path);
    if (later) this.#closed.push(later);
    this.#open.set(file.path, file);
  }

  async #addMove({ path: from, to }: MoveStep, past: Draft): Promise<void> {
    if (!(await past.look(to))) return void this.unseen.add(to);
    for await (const [path, item] of past.tree(to, this.#taking.signal)) {
      if (item.kind !== "file" && item.kind !== "link") continue;
      const [old, later] = [rebase(path, to, from), this.#open.get(path)];
      // Whatever others did to it after the move is carried back to its old name.
      const moved = later?.before ?? item;
      await this.#add(path, undefined, moved);
      await this.#add(old, moved, undefined);
      this.noteRename(old, path);
    }
  }

  async #addTail(step: TailStep, lookUp: Lookup): Promise<void> {
    const { path } = step;
    const later = this.#open.get(path);
    const joined = later && (await takeOutStep(this.#taking, step, later.before));
    if (later && joined && "state" in joined) {
      later.before = joined.state;
      return;
    }
    const after = await (await lookUp(path)).look(path);
    const outcome = await takeOutStep(this.#taking, step, after);
    if ("state" in outcome && outcome.state !== after) this.#start({ path, before: outcome.state, after });
    else this.unseen.add(path);
  }
}
