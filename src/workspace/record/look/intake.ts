import { hash } from "node:crypto";
import { hasCode } from "../../../errors.js";
import { noteLitter } from "../../../store/archive/collect.js";
import { type Keepable, keep } from "../../../store/archive/keep.js";
import { identityOf } from "../../../store/disk/identity.js";
import type { Known, Omission, Omitted } from "../../../store/records/recording/baseline.js";
import type { Content, Node } from "../../../store/records/steps.js";
import type { EntryKind, Session, Sql, Stat } from "../../../store/store.js";
import { STRAY } from "../../../text/encoding/codec.js";
import { readAll } from "../../../text/source.js";
import { type Body, bodyOf, contentOf, keptBody, storedItem } from "../../change/item.js";

/** Contents wait in memory until they take this much. One that is larger than the second is read piece by piece. */
const WAITING_BYTES = 8 << 20;
const WHOLE_BYTES = 32 << 20;

export function omitted(omission: Omission, { kind, size }: { kind: EntryKind; size?: number }): Omitted {
  return { omission, isFolder: kind === "folder", ...(omission === "large" && { size }) };
}

/** Reads entries from the disk, and takes their contents into the archive. */
export class Intake {
  /** The bytes that the archive has grown by. */
  added = 0;
  /** The hashes of contents that were measured, but are too large to keep. */
  readonly unkept = new Set<string>();
  readonly #session: Session;
  #waiting: Keepable[] = [];
  #waitingBytes = 0;

  constructor(session: Session) {
    this.#session = session;
  }

  get isFull(): boolean {
    return this.#waitingBytes > WAITING_BYTES;
  }

  /** What is at the path now. `expected` is the kind that it was listed with, which saves asking again. */
  async read(path: string, maxSize: number, expected?: EntryKind): Promise<Known | undefined> {
    try {
      const stat = expected === "file" ? undefined : await this.#session.files.stat(path);
      if (expected === "file" || stat?.kind === "file") return await this.#readFile(path, maxSize);
      if (!stat) return expected && path.includes(STRAY) ? omitted("special", { kind: expected }) : undefined;
      const { kind, mode, owner, target = "" } = stat;
      if (kind === "folder") return { node: { kind, mode, owner } };
      return kind === "link" && !target.includes(STRAY) ? recorded({ kind, target }, stat) : omitted("special", stat);
    } catch (error) {
      if (expected === "file" && hasCode(error, "not_found", "unsupported")) return this.read(path, maxSize);
      if (!hasCode(error, "denied", "locked", "damaged", "conflict", "invalid", "not_found", "unsupported"))
        throw error;
      return omitted("unreadable", { kind: expected ?? "file" });
    }
  }

  /** What the baseline holds of an entry that a rule leaves out. */
  async leaveOut(path: string, omission: Omission, entry: { kind: EntryKind; size?: number }): Promise<Omitted> {
    const identity = omission === "own" ? undefined : identityOf(path);
    const stat = omission === "ignored" ? await this.#session.files.stat(path) : undefined;
    return { ...omitted(omission, entry), identity, attributes: stat && { mode: stat.mode, owner: stat.owner } };
  }

  /** A file's node, without keeping its content. */
  async measure(path: string): Promise<Node | undefined> {
    const item = await storedItem(this.#session, path);
    if (item?.kind !== "file" || !item.stored) return undefined;
    const content = await contentOf(this.#session, item.body);
    this.unkept.add(content.hash);
    return fileNode(content, item.stored.stat);
  }

  async add(bytes: Buffer): Promise<Content> {
    // No record names these yet, and none will if the look fails.
    if (this.#waitingBytes > 2 * WAITING_BYTES) await this.store(noteLitter);
    const content = { hash: hash("sha256", bytes), size: bytes.length };
    this.#waiting.push({ ...bodyOf(bytes), ...content });
    this.#waitingBytes += bytes.length + 2048;
    return content;
  }

  /** A content that is kept, or is waiting to be. */
  bodyOf(content: Content): Body {
    return this.#waiting.find(({ hash }) => hash === content.hash) ?? keptBody(this.#session, content);
  }

  /** Writes what is waiting, in one transaction with the records that name it. */
  async store(together: (sql: Sql) => Promise<void>): Promise<void> {
    const waiting = this.#waiting;
    [this.#waiting, this.#waitingBytes] = [[], 0];
    this.added += await keep(this.#session, waiting, { together });
  }

  async #readFile(path: string, maxSize: number): Promise<Known> {
    const file = await this.#session.files.open(path);
    try {
      const { stat } = file;
      if (stat.size > maxSize) return await this.leaveOut(path, "large", stat);
      if (stat.size <= WHOLE_BYTES) return recorded(fileNode(await this.add(await readAll(file)), stat), stat);
      const body = (await storedItem(this.#session, path))?.body ?? bodyOf(Buffer.of());
      const content = await contentOf(this.#session, body);
      this.added += await keep(this.#session, [{ ...body, ...content }], { together: noteLitter });
      return recorded(fileNode(content, stat), stat);
    } finally {
      await file.close();
    }
  }
}

function fileNode({ hash, size }: Content, { mode, owner, modified }: Stat): Node {
  return { kind: "file", hash, size, mode, owner, modified };
}

/** The version is from before the reading. One that a further change might leave the same is no proof. */
function recorded(node: Node, { settled, version }: Stat): Known {
  return settled ? { node, version } : { node };
}
