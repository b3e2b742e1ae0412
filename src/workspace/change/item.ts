import { PinfoldError } from "../../errors.js";
import { openKept } from "../../store/archive/open.js";
import { changedMeanwhile } from "../../store/errors.js";
import type { Content, Node } from "../../store/records/steps.js";
import type { Attributes, EntryKind, OpenContent, Session, Stat } from "../../store/store.js";
import { asBuffer } from "../../text/encoding/codec.js";
import { bytesSource, joinSources, readAll, sliceSource } from "../../text/source.js";
import { hashOf } from "../hash.js";

/** Bytes that are opened only when they are needed, so that a plan for many files need not hold them. */
export interface Body {
  size: number;
  hash?: string | undefined;
  /** It is in memory or in history, so history can keep it at little cost. */
  atHand?: boolean;
  /** All of it, if it is in memory. */
  bytes?: Buffer;
  open(): Promise<OpenContent>;
}

/** What is at a path, or will be once the steps so far are taken. */
export interface Item extends Attributes {
  kind: EntryKind;
  /** Empty for anything but a file. */
  body: Body;
  target?: string | undefined;
  /** Where it is in the store now, if no step has changed it. */
  stored?: Stored | undefined;
}

interface Stored {
  path: string;
  stat: Stat;
  /** Its access lists, once they have been read. */
  access?: Pick<Attributes, "lists">;
}

export function bodyOf(bytes: Uint8Array): Body {
  const open = async (): Promise<OpenContent> => ({ ...bytesSource(bytes), close: async () => {} });
  return { size: bytes.length, atHand: true, bytes: asBuffer(bytes), open };
}

export const EMPTY = bodyOf(Buffer.alloc(0));

export async function withBody<T>(body: Body, work: (content: OpenContent) => Promise<T>): Promise<T> {
  const content = await body.open();
  try {
    return await work(content);
  } finally {
    await content.close();
  }
}

export async function storedItem({ files }: Session, path: string): Promise<Item | undefined> {
  const stat = await files.stat(path);
  if (!stat) return undefined;
  const { kind, size, mode, owner, target } = stat;

  async function open(): Promise<OpenContent> {
    const file = await files.open(path);
    return {
      size,
      close: () => file.close(),
      async read(offset, length, scratch) {
        const bytes = await file.read(offset, length, scratch);
        // Bytes that another program changed on the way must not be taken for, or kept as, the planned content.
        const isLast = offset + length >= Math.min(size, file.size);
        if (isLast && (await files.stat(path))?.version !== stat?.version) throw changedMeanwhile(path);
        return bytes;
      },
    };
  }

  return { kind, mode, owner, target, stored: { path, stat }, body: kind === "file" ? { size, open } : EMPTY };
}

/** Reads a small file into its body, so that hashing, keeping and copying it read it no more. */
export async function hold({ files }: Session, { body, stored }: Item): Promise<void> {
  const read = stored && (await files.readSmall?.(stored.path, stored.stat));
  if (read) stored.access = read;
  const { bytes, open } = bodyOf(read?.bytes ?? (await withBody(body, readAll)));
  Object.assign(body, { bytes, open });
}

/** For an item that is to be made again elsewhere or later: by its mode alone, it could be open to more people. */
export async function withLists({ files }: Session, item: Item): Promise<Item> {
  const { kind, stored } = item;
  if (!stored || (kind !== "file" && kind !== "folder")) return item;
  const { lists } = stored.access ?? { lists: await files.accessLists?.(stored.path) };
  return lists ? { ...item, lists } : item;
}

/** A content that history keeps. Opening it checks it against its hash. */
export function keptBody(session: Session, { hash, size }: Content): Body {
  async function open(): Promise<OpenContent> {
    const content = await openKept(session, { hash, size });
    if (content) return content;
    const message = "History does not hold that content. Run `pinfold check` to see what else is missing.";
    throw new PinfoldError("not_found", message);
  }
  return { hash, size, atHand: true, open };
}

export async function isKept(session: Session, content: Content): Promise<boolean> {
  const kept = await openKept(session, content);
  await kept?.close();
  return kept !== undefined;
}

/** A copy has no set-id bits. A folder that may not be written to could not be filled. */
export function modeOfCopy({ kind, mode = 0 }: Pick<Item, "kind" | "mode">): number {
  return (mode & 0o777) | (kind === "folder" ? 0o700 : 0);
}

export function keptItem(session: Session, node: Node): Item {
  return { ...node, body: node.kind === "file" ? keptBody(session, node) : EMPTY };
}

export function sliceBody(body: Body, start: number, end = body.size): Body {
  async function open(): Promise<OpenContent> {
    const content = await body.open();
    return { ...sliceSource(content, start, end), close: () => content.close() };
  }
  return { size: end - start, open };
}

export function joinBodies(head: Body, tail: Body): Body {
  async function open(): Promise<OpenContent> {
    const [first, second] = [await head.open(), await tail.open()];
    return { ...joinSources(first, second), close: () => first.close().finally(() => second.close()) };
  }
  return { size: head.size + tail.size, open };
}

export async function contentOf(session: Session, body: Body, signal?: AbortSignal): Promise<Content> {
  body.hash ??= await withBody(body, (content) => hashOf(session, content, signal));
  return { hash: body.hash, size: body.size };
}

/** The item as a step records it. */
export async function nodeOf(session: Session, item: Item | undefined, signal?: AbortSignal): Promise<Node | null> {
  if (!item) return null;
  const { kind, mode, owner, modified, lists, target = "" } = item;
  if (kind === "file") return { kind, ...(await contentOf(session, item.body, signal)), mode, owner, modified, lists };
  return kind === "folder" ? { kind, mode, owner, lists } : { kind: "link", target };
}
