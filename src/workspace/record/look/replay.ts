// Moving the baseline along the changes that went through Pinfold since the last look, so that they are not recorded
// again. Where such a change did not start from the baseline, another program came before it.
import { dirname, join } from "node:path";
import { hasCode } from "../../../errors.js";
import { isWithin, rebase } from "../../../store/paths.js";
import { type ChangeDetail, loadChange } from "../../../store/records/changes.js";
import type { Known } from "../../../store/records/recording/baseline.js";
import { changesSince } from "../../../store/records/recording/calls.js";
import {
  type FileNode,
  type MoveStep,
  type Node,
  type PutStep,
  type Step,
  sameNode,
  type TailStep,
} from "../../../store/records/steps.js";
import type { Session } from "../../../store/store.js";
import { pace } from "../../../threads/pace.js";
import { type Body, isKept, keptBody, storedItem, withBody } from "../../change/item.js";
import type { Baseline } from "./baseline.js";
import { Difference, isFolder } from "./difference.js";
import { type Intake, omitted } from "./intake.js";

export interface Replayed {
  id: string;
  time: string;
  /** All that it touched lies under the folder. */
  isInside: boolean;
  /** What others had done to its files by then. */
  earlier: Difference;
}

const UNSEEN = omitted("unseen", { kind: "file" });

export class Replay {
  readonly #session: Session;
  readonly #intake: Intake;
  readonly #baseline: Baseline;
  readonly #top: string;
  readonly #maxFileSize: number;
  /** Files that are being appended to. A thousand appends to a log are hashed and kept once. */
  readonly #growing = new Map<string, { parts: Buffer[]; size: number }>();
  readonly #made = new Set<string>();
  /** The steps that are still to come, last first. */
  #ahead: Step[] = [];
  #earlier: Difference;

  constructor(session: Session, intake: Intake, baseline: Baseline, top: string, maxFileSize: number) {
    this.#session = session;
    this.#intake = intake;
    this.#baseline = baseline;
    this.#top = top;
    this.#maxFileSize = maxFileSize;
    this.#earlier = new Difference(baseline);
  }

  async since(seq: number): Promise<Replayed[]> {
    const replayed: Replayed[] = [];
    const changes: ChangeDetail[] = [];
    for (const id of await changesSince(this.#session.sql, seq, this.#top)) {
      const change = await loadChange(this.#session.sql, id);
      if (change) changes.push(change);
    }
    this.#ahead = changes.flatMap(({ steps }) => steps).reverse();
    for (const change of changes) {
      this.#earlier = new Difference(this.#baseline);
      const copy = change.action === "copy" ? change.to : undefined;
      for (const step of change.steps) {
        await pace();
        this.#ahead.pop();
        if (step.kind === "put") await this.#put(step, copy && rebase(step.path, copy, change.path));
        else if (step.kind === "move") await this.#move(step);
        else await this.#changeTail(step);
      }
      const isInside = change.locks.every((lock) => isWithin(lock, this.#top));
      replayed.push({ id: change.id, time: change.time, isInside, earlier: this.#earlier });
    }
    await this.#endGrowth(this.#top);
    return replayed;
  }

  /** `source` is the file that it is a copy of. */
  async #put({ path, before, after }: PutStep, source: string | undefined): Promise<void> {
    if (!(await this.#reaches(path))) return;
    await this.#endGrowth(path);
    const was = await this.#baseline.get(path);
    if (!before && after?.kind === "folder") {
      // Two changes at once may both make a parent folder.
      if (was && isFolder(was) && this.#made.has(path)) return;
      this.#made.add(path);
    }
    if (before?.kind === "folder" && after?.kind !== "folder") {
      const names = [...(await this.#baseline.entries(path)).keys()];
      for (const name of names) await this.#earlier.put(join(path, name), undefined);
    }
    if (!was || was.node || !before) await this.#earlier.put(path, before ? { node: before } : undefined);
    const isLost = after?.kind === "file" && !(await this.#hasContent(after, source));
    await this.#take(path, isLost ? { ...UNSEEN, size: after.size } : after ? { node: after } : undefined);
  }

  /** History does not keep what a copy wrote, but its source may still hold that. */
  async #hasContent(file: FileNode, source: string | undefined): Promise<boolean> {
    if (file.size > this.#maxFileSize) return false;
    if (await isKept(this.#session, file).catch(() => false)) return true;
    if (source === undefined || !this.#baseline.knows(dirname(source))) return false;
    return sameNode(file, (await this.#intake.read(source, file.size))?.node ?? null);
  }

  async #move({ path, to }: MoveStep): Promise<void> {
    if ([path, to].some((end) => isWithin(this.#top, end))) return this.#baseline.forgetInside(this.#top);
    await this.#endGrowth(path);
    const isSeen = await this.#reaches(path);
    // Someone made it since the last look.
    if (isSeen && !(await this.#baseline.get(path))) {
      const next = this.#nextSight(to);
      await this.#earlier.put(
        path,
        typeof next === "string" ? await this.#intake.read(next, this.#maxFileSize) : { node: next },
      );
    }
    if (await this.#reaches(to)) {
      await this.#earlier.put(to, undefined);
      await (isSeen ? this.#copy(path, to) : this.#take(to, UNSEEN));
    }
    if (isSeen) await this.#take(path, undefined);
  }

  async #copy(from: string, to: string): Promise<void> {
    await this.#baseline.set(to, await this.#baseline.get(from));
    if (this.#baseline.knows(from)) this.#baseline.settle(to);
    for (const name of (await this.#baseline.entries(from)).keys()) await this.#copy(join(from, name), join(to, name));
  }

  /** The step names only the tail. The rest is the baseline's if the size is right, and else what is seen next. */
  async #changeTail({ kind, path, offset, tail }: TailStep): Promise<void> {
    if (!(await this.#reaches(path))) return;
    if (offset + tail.size > this.#maxFileSize) return this.#endGrowth(path).then(() => this.#take(path, UNSEEN));
    const end = await bytesOf(keptBody(this.#session, tail));
    const growing = this.#growing.get(path);
    const [size, sizeAfter] = kind === "append" ? [offset, offset + tail.size] : [offset + tail.size, offset];
    if (end && growing?.size === size) {
      const { parts } = growing;
      if (kind === "append") parts.push(end);
      else growing.parts = [(parts.length > 1 ? Buffer.concat(parts) : (parts[0] as Buffer)).subarray(0, offset)];
      growing.size = sizeAfter;
      return;
    }
    await this.#endGrowth(path);
    const was = await this.#baseline.get(path);
    if (!end || (was && !was.node)) return;
    const fitting = was?.node.kind === "file" && was.node.size === size ? was.node : undefined;
    const next = fitting ?? this.#nextSight(path);
    const whole =
      typeof next === "string"
        ? (await storedItem(this.#session, next))?.body
        : next.kind === "file" && this.#intake.bodyOf(next);
    const head = whole && (await bytesOf(whole, offset));
    if (!head || head.length < offset) return;
    const [before, after] = kind === "append" ? [[head], [head, end]] : [[head, end], [head]];
    if (!fitting) await this.#earlier.put(path, { node: await this.#fileOf(path, before) });
    this.#growing.set(path, { parts: after, size: sizeAfter });
  }

  /** A move or an append does not say what it found. The next put does, or else the disk, at the path that this gives. */
  #nextSight(start: string): Node | string {
    let path = start;
    for (const step of this.#ahead.toReversed()) {
      if (step.kind === "move" && isWithin(path, step.path)) path = rebase(path, step.path, step.to);
      else if (step.kind === "put" && step.path === path && step.before) return step.before;
    }
    return path;
  }

  async #endGrowth(under: string): Promise<void> {
    for (const [path, { parts }] of this.#growing) {
      if (!isWithin(path, under)) continue;
      this.#growing.delete(path);
      if (this.#baseline.knows(dirname(path))) await this.#take(path, { node: await this.#fileOf(path, parts) });
    }
  }

  async #fileOf(path: string, parts: Buffer[]): Promise<Node> {
    const was = (await this.#baseline.get(path))?.node;
    const attributes = was?.kind === "file" && { mode: was.mode, owner: was.owner };
    return { kind: "file", ...(await this.#intake.add(Buffer.concat(parts))), ...attributes };
  }

  #take(path: string, known: Known | undefined): Promise<void> {
    return new Difference(this.#baseline).put(path, known);
  }

  /** Whether the path is in a folder that is recorded. The folders that someone has made on the way to it are added. */
  async #reaches(path: string): Promise<boolean> {
    const folder = dirname(path);
    if (path === this.#top || !isWithin(path, this.#top)) return false;
    if (this.#baseline.knows(folder)) return true;
    if (!(await this.#reaches(folder))) return false;
    const was = await this.#baseline.get(folder);
    if (was && (isFolder(was) || (!was.node && was.omission === "unseen"))) return false;
    await this.#earlier.put(folder, { node: { kind: "folder" } });
    return true;
  }
}

async function bytesOf(body: Body, length = body.size): Promise<Buffer | undefined> {
  try {
    return await withBody(body, (content) => content.read(0, length));
  } catch (error) {
    if (hasCode(error, "storage")) throw error;
    return undefined;
  }
}
