// What an entry would be if one step had never been taken, with all that was done to it since still there.
import { hasCode } from "../../errors.js";
import type { Node, PutStep, TailStep } from "../../store/records/steps.js";
import type { OpenContent, Session } from "../../store/store.js";
import { MOST_MERGED, mergeOut, type Overlap } from "../../text/diff/merge.js";
import { joinSources, readAll, sliceSource } from "../../text/source.js";
import {
  type Body,
  bodyOf,
  contentOf,
  type Item,
  joinBodies,
  keptBody,
  keptItem,
  sliceBody,
  withBody,
} from "../change/item.js";

/** What is at a path, which may be nothing. */
export type State = Item | undefined;

export interface Obstacle {
  cause: "changed" | "gone" | "taken" | "binary" | "encoding" | "size";
  overlaps?: Overlap[] | undefined;
}

/** `state` is the very item that was given, if the step is already taken out. */
export type TakenOut = { state: State; isMerged?: boolean } | Obstacle;

export interface Taking {
  session: Session;
  merge: boolean;
  signal?: AbortSignal | undefined;
}

export function stateOf(session: Session, node: Node | null): State {
  return node ? keptItem(session, node) : undefined;
}

export function bytesOf(body: Body): Promise<Buffer> {
  return withBody(body, readAll);
}

/** Whether two entries hold the same thing. Modes, owners and times do not count. */
export async function holdSame(session: Session, a: State, b: State): Promise<boolean> {
  if (a?.kind !== b?.kind || a?.target !== b?.target || a?.body.size !== b?.body.size) return false;
  if (!a || !b || a.kind !== "file" || a.body === b.body) return true;
  return (await contentOf(session, a.body)).hash === (await contentOf(session, b.body)).hash;
}

export function takeOutStep(taking: Taking, step: PutStep | TailStep, now: State): Promise<TakenOut> {
  if (step.kind !== "put") return takeOutTail(taking, step, now);
  return takeOut(taking, stateOf(taking.session, step.before), stateOf(taking.session, step.after), now);
}

/** Takes out the change from `before` to `after`. */
export async function takeOut(taking: Taking, before: State, after: State, now: State): Promise<TakenOut> {
  const { session, signal } = taking;
  const holding = (body: Body): State => now && withContent(now, body, before, after);
  if ((await holdSame(session, now, before)) || (await holdSame(session, before, after))) {
    return { state: now && holding(now.body) };
  }
  const areFiles = before?.kind === "file" && now?.kind === "file";
  if (await holdSame(session, now, after)) return { state: areFiles ? holding(before.body) : before };
  if (!now) return { cause: "gone" };
  if (!after) return { cause: "taken" };
  if (!areFiles || after.kind !== "file" || !taking.merge) return { cause: "changed" };
  if ([before, after, now].some(({ body }) => body.size > MOST_MERGED.bytes)) return { cause: "size" };
  // History does not keep what a copy brought.
  const left = await bytesOf(after.body).catch((error) => {
    if (!hasCode(error, "not_found")) throw error;
  });
  if (!left) return { cause: "changed" };
  const present = await bytesOf(now.body);
  const merge = await mergeOut({ before: await bytesOf(before.body), after: left, now: present }, signal);
  if ("refusal" in merge) return { cause: merge.refusal };
  if ("overlaps" in merge) return { cause: "changed", overlaps: merge.overlaps };
  if (merge.bytes.equals(present)) return { state: holding(now.body) };
  return { state: holding(bodyOf(merge.bytes)), isMerged: true };
}

/** A file keeps its owner, and its mode unless that is still the one that the change gave it. New content gets the present time. */
export function withContent(now: Item, body: Body, before?: State, after?: State): Item {
  const mode = after?.mode !== undefined && now.mode === after.mode ? (before?.mode ?? now.mode) : now.mode;
  if (body !== now.body) return { kind: now.kind, body, mode, owner: now.owner };
  return mode === now.mode ? now : { ...now, mode, modified: now.modified ?? now.stored?.stat.modified };
}

/** History has only the tail of an append, so it is looked for in the file. */
async function takeOutTail({ session, merge }: Taking, step: TailStep, now: State): Promise<TakenOut> {
  if (now?.kind !== "file") return { cause: now ? "changed" : "gone" };
  const { body } = now;
  const { offset, tail } = step;
  const isInPlace = await hasTail(session, body, step);
  if (step.kind === "cut") {
    if (isInPlace) return { state: now };
    const isMerged = body.size !== offset;
    if (isMerged && !merge) return { cause: "changed" };
    return { state: withContent(now, await flattened(joinBodies(body, keptBody(session, tail)))), isMerged };
  }
  if (isInPlace && body.size === offset + tail.size) return { state: withContent(now, sliceBody(body, 0, offset)) };
  const start = isInPlace ? offset : await findTail(session, body, step);
  if (start === "absent" && body.size === offset) return { state: now };
  if (typeof start !== "number" || !merge) return { cause: "changed" };
  return { state: withContent(now, await flattened(without(body, start, start + tail.size))), isMerged: true };
}

async function hasTail(session: Session, body: Body, { offset, tail }: TailStep): Promise<boolean> {
  if (body.size < offset + tail.size) return false;
  return (await contentOf(session, sliceBody(body, offset, offset + tail.size))).hash === tail.hash;
}

/** Where a tail has moved to, if it starts a line, and only one. */
async function findTail(session: Session, body: Body, { tail }: TailStep): Promise<number | "absent" | "unsure"> {
  if (body.size > MOST_MERGED.bytes) return "absent";
  const [bytes, wanted] = [await bytesOf(body), await bytesOf(keptBody(session, tail))];
  const starts: number[] = [];
  for (let at = bytes.indexOf(wanted); at >= 0 && starts.length < 2; at = bytes.indexOf(wanted, at + 1)) {
    // In UTF-16 and UTF-32, a line feed may end in zeros.
    if (at === 0 || wanted[0] === 0x0a || bytes.subarray(0, at).findLast(Boolean) === 0x0a) starts.push(at);
  }
  return starts.length > 1 ? "unsure" : (starts[0] ?? "absent");
}

function without(body: Body, start: number, end: number): Body {
  async function open(): Promise<OpenContent> {
    const content = await body.open();
    return { ...joinSources(sliceSource(content, 0, start), sliceSource(content, end)), close: () => content.close() };
  }
  return { size: body.size - (end - start), open };
}

/** Many steps in a row would pile bodies on one another, each read through all those below it. */
async function flattened(body: Body): Promise<Body> {
  return body.size > MOST_MERGED.bytes ? body : bodyOf(await bytesOf(body));
}
