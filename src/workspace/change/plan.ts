import { dirname } from "node:path";
import { denied, PinfoldError } from "../../errors.js";
import { notAFile, notAFolder } from "../../store/errors.js";
import { isWithin, rebase } from "../../store/paths.js";
import type { Content, Step } from "../../store/records/steps.js";
import type { Session } from "../../store/store.js";
import { formatSize } from "../../text/quantities.js";
import { isHarmless, mayBeHarmless } from "../access/harmless.js";
import type { Call } from "../call.js";
import type { Draft } from "./draft.js";
import {
  type Body,
  contentOf,
  EMPTY,
  hold,
  type Item,
  joinBodies,
  modeOfCopy,
  nodeOf,
  sliceBody,
  withLists,
} from "./item.js";

export interface PlannedStep {
  step: Step;
  /** The version of the entry that the step was planned for. */
  version?: string | undefined;
  lost?: Body | undefined;
  added?: Body | undefined;
}

/** A move is told from a later change to what moved by names and sizes, and by content up to these amounts. */
const MOVE_HASHED = { bytes: 16 << 20, files: 1000 };
const HELD = { each: 32 << 10, all: 64 << 20 };

/** The steps of one change. Each is checked against the agent's policy as it is added, and none is taken yet. */
export class Plan {
  readonly call: Call;
  readonly draft: Draft;
  readonly session: Session;
  readonly steps: PlannedStep[] = [];
  readonly #locks: readonly string[];
  readonly #changeable = new Set<Item>();
  #lostBytes = 0;
  #heldBytes = 0;
  #room: number | undefined;

  constructor(call: Call, draft: Draft, locks: readonly string[]) {
    this.call = call;
    this.draft = draft;
    this.session = draft.session;
    this.#locks = locks;
  }

  /** The bytes that history can hold here. */
  get room(): number {
    this.#room ??= this.call.workspace.retention.roomAt(this.#locks.at(-1) ?? "");
    return this.#room;
  }

  /** Whether the path is under this change's locks. */
  holds(path: string): boolean {
    return this.#locks.some((lock) => isWithin(path, lock));
  }

  /** Creates an entry with its parent folders, replaces a file with a file, or removes one entry. */
  async put(path: string, after: Item | undefined): Promise<void> {
    const before = await this.draft.look(path);
    if (before && after) await this.checkChangeable(path, before);
    else if (before) await this.#authorize(path, before);
    if (after) await this.#authorize(path, after);
    if (after && !before) await this.#makeParents(path);
    this.#lose(before?.body.size ?? 0);
    for (const item of [before, after]) await this.#hold(item);
    const lost = before && !after ? await withLists(this.session, before) : before;
    const [was, is] = [await this.#nodeOf(lost), await this.#nodeOf(after)];
    if (was?.kind === "file") was.modified ??= before?.stored?.stat.modified;
    this.#add({ kind: "put", path, before: was, after: is }, before, { lost: before?.body, added: after?.body });
    this.draft.set(path, after && { ...after, stored: undefined });
  }

  /** Gives a file another content, and keeps its mode and owner. */
  async write(path: string, body: Body): Promise<void> {
    const before = await this.draft.look(path);
    await this.put(path, { kind: "file", body, mode: before?.mode, owner: before?.owner });
    const others = (before?.stored?.stat.hardLinks ?? 1) - 1;
    if (others > 0) this.call.notices.push(`${path} had other hard links (${others}). They keep the old content.`);
  }

  async setFolderMode(path: string, folder: Item, mode: number): Promise<void> {
    await this.#authorize(path, folder);
    const after = { ...folder, mode };
    this.#add({ kind: "put", path, before: await this.#nodeOf(folder), after: await this.#nodeOf(after) }, folder);
    this.draft.update(path, after);
  }

  append(path: string, file: Item, tail: Body): Promise<void> {
    return this.#changeTail("append", path, file, tail, joinBodies(file.body, tail));
  }

  cut(path: string, file: Item, offset: number): Promise<void> {
    return this.#changeTail("cut", path, file, sliceBody(file.body, offset), sliceBody(file.body, 0, offset));
  }

  /** `to` is free. */
  async move(from: string, to: string): Promise<void> {
    for await (const [path, item] of this.draft.tree(from, this.call.signal)) {
      // What may not be read must not be carried to where it may.
      await this.#authorize(path, item, "read");
      await this.#authorize(path, item, "write", true);
      await this.#authorize(rebase(path, from, to), item, "write", true);
    }
    await this.#makeParents(to);
    this.#add({ kind: "move", path: from, to, moved: await this.measure(from) }, await this.draft.look(from));
    this.draft.move(from, to);
  }

  /** `to` is free. The copies belong to this process's user, unless they are to stand for the originals. */
  async copy(from: string, to: string, { asOriginals = false } = {}): Promise<void> {
    const tree = await this.#collect(from, "read");
    for (const [path, original] of tree) {
      if (original.kind === "other") throw notAFile(path, original.kind);
      await this.#hold(original);
      const item = await withLists(this.session, original);
      await this.put(
        rebase(path, from, to),
        asOriginals ? item : { ...item, mode: modeOfCopy(item), owner: undefined },
      );
    }
  }

  /** Removes an entry with all that is in it. */
  async remove(top: string): Promise<void> {
    const tree = await this.#collect(top, "write");
    this.#checkRoom(tree.reduce((size, [, item]) => size + item.body.size, 0));
    for (const [path] of tree.reverse()) await this.put(path, undefined);
  }

  /** Refuses a file whose content the agent may not change. */
  async checkChangeable(path: string, file: Item): Promise<void> {
    if (this.#changeable.has(file)) return;
    await this.#authorize(path, file);
    if (file.kind !== "file") throw notAFile(path, file.kind);
    // A file's mode holds agents back, but not a person who takes back what was done to it.
    const isTakenBack = this.call.caller.policy.isOperator && this.call.purpose.op === "undo";
    if (file.stored && !isTakenBack && !(await this.session.files.isWritable(file.stored.path))) {
      throw new PinfoldError(
        "denied",
        `${path} is read-only: it has no write permission. Ask its owner to change that.`,
      );
    }
    this.#changeable.add(file);
  }

  async #hold(item: Item | undefined): Promise<void> {
    if (item?.kind !== "file" || item.body.atHand || item.body.bytes) return;
    if (item.body.size > HELD.each || this.#heldBytes > HELD.all) return;
    this.#heldBytes += item.body.size;
    await hold(this.session, item);
  }

  #nodeOf(item: Item | undefined): ReturnType<typeof nodeOf> {
    return nodeOf(this.session, item, this.call.signal);
  }

  /** The size of an entry with all that is in it, and a hash by which a change to it is noticed. */
  async measure(top: string): Promise<Content> {
    const digest = this.session.digest();
    let [size, files] = [0, 0];
    for await (const [path, { kind, body, target }] of this.draft.tree(top, this.call.signal)) {
      size += body.size;
      const isHashed = kind === "file" && size <= MOVE_HASHED.bytes && ++files <= MOVE_HASHED.files;
      const content = isHashed ? await contentOf(this.session, body, this.call.signal) : body.size;
      digest.update(Buffer.from(JSON.stringify([rebase(path, top, ""), kind, content, target])));
    }
    return { size, hash: digest.digest("hex") };
  }

  async #changeTail(kind: "append" | "cut", path: string, file: Item, tail: Body, whole: Body): Promise<void> {
    // A change in place would reach the file's other names, which may lie outside the roots.
    if ((file.stored?.stat.hardLinks ?? 1) > 1) return this.write(path, whole);
    await this.checkChangeable(path, file);
    if (kind === "cut") this.#lose(tail.size);
    const step = { kind, path, offset: Math.min(file.body.size, whole.size) };
    const content = await contentOf(this.session, tail, this.call.signal);
    this.#add({ ...step, tail: content }, file, kind === "cut" ? { lost: tail } : { added: tail });
    this.draft.set(path, { ...file, body: whole, stored: undefined });
  }

  #add(step: Step, before: Item | undefined, bodies?: Pick<PlannedStep, "lost" | "added">): void {
    this.steps.push({ step, version: before?.stored?.stat.version, ...bodies });
    this.call.progress(this.steps.length, undefined, "Planning the change");
  }

  async #collect(top: string, access: "read" | "write"): Promise<[string, Item][]> {
    const tree: [string, Item][] = [];
    for await (const entry of this.draft.tree(top, this.call.signal)) {
      await this.#authorize(...entry, access);
      tree.push(entry);
    }
    return tree;
  }

  async #makeParents(path: string): Promise<void> {
    const folder = dirname(path);
    const item = await this.draft.look(folder);
    if (!item) await this.put(folder, { kind: "folder", body: EMPTY });
    else if (item.kind !== "folder") throw notAFolder(folder);
  }

  async #authorize(path: string, item: Item, access: "read" | "write" = "write", isRenamed = false): Promise<void> {
    const { policy } = this.call.caller;
    const isFolder = item.kind === "folder";
    const top = this.#locks.find((lock) => isWithin(path, lock));
    // Only the folders above a change lie outside its locks, and they come with it.
    if (top === undefined && isFolder) return;
    const isPublic = item.kind === "file" && mayBeHarmless(path) && (await isHarmless(path, item.body.open));
    const subject = isPublic ? "harmless" : isFolder;
    if (
      top !== undefined &&
      top !== path &&
      policy.objection(path, access, subject) &&
      policy.objection(path, "read", subject)
    ) {
      throw denied(`${top} holds, or would hold, something that is denied. Name its entries one by one.`);
    }
    policy.check(path, access, subject);
    if (access === "read") return;
    if (item.kind === "other" && !isRenamed) throw notAFile(path, item.kind);
    if (item.kind === "file") policy.checkMode(path, item.mode);
    if (item.kind === "link") policy.checkLink(path);
  }

  #lose(size: number): void {
    this.#checkRoom(size);
    this.#lostBytes += size;
  }

  /** Going back is never refused for want of room: history keeps its newest change whatever its size. */
  #checkRoom(size: number): void {
    const maxSize = this.room;
    if (this.#lostBytes + size <= maxSize || this.call.purpose.op === "undo") return;
    const message =
      `This could not be undone: history would have to keep ${formatSize(this.#lostBytes + size)}, and holds ` +
      `${formatSize(maxSize)}. Change less at once, or raise history.maxSize.`;
    throw new PinfoldError("too_large", message);
  }
}
