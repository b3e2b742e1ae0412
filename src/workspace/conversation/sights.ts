// What a conversation has read, which decides what it may overwrite.
import { PinfoldError } from "../../errors.js";
import { findChanges, loadChange } from "../../store/records/changes.js";
import type { LineRange, Reading } from "../../store/records/readings.js";
import { contentAdded } from "../../store/records/steps.js";
import type { Sql } from "../../store/store.js";
import { judgeHead } from "../../text/encoding/detect.js";
import { bytesSource } from "../../text/source.js";
import type { Place } from "../access/locate.js";
import type { Call } from "../call.js";
import { joinRanges } from "./line-ranges.js";
import type { Recalled } from "./memory.js";

/** One look at a file. */
export interface Sight {
  hash: string;
  encoding?: string | undefined;
  /** The lines that were shown. Absent, all of the file was. */
  lines?: LineRange[] | undefined;
  /** Tells this Read from those with other arguments. */
  view?: string | undefined;
}

/** Only the latest views of a file get stubs, and only so many changes are searched for who made them. */
const MOST_VIEWS = 20;
const MOST_CHANGES = 50;

export function recall(call: Call, path: string, sql: Sql = call.workspace.store.sql): Promise<Recalled | undefined> {
  return call.caller.memory.get(sql, path);
}

/** Whether the conversation was sent this view of this content so lately that a stub will do. */
export function wasSent(call: Call, known: Reading | undefined, { hash, view = "" }: Sight): boolean {
  const sent = known?.hash === hash ? known.views?.[view] : undefined;
  return sent !== undefined && Date.now() - sent < call.caller.stubMs;
}

/** Adds to what the conversation has seen of this content, if the call succeeds. */
export function rememberSight(call: Call, path: string, { hash, encoding, lines, view }: Sight): void {
  // What is known is looked up again then, because calls that run side by side each add their own lines.
  const withSight = (known: Reading | undefined): Reading => {
    const same = known?.hash === hash ? known : { lines: [], views: {} };
    const others = Object.entries(same.views ?? {}).filter(([key]) => key !== view);
    return {
      hash,
      encoding: encoding ?? known?.encoding,
      lines: lines && same.lines && joinRanges([...same.lines, ...lines]),
      views: Object.fromEntries([...others.slice(1 - MOST_VIEWS), ...(view ? [[view, Date.now()]] : [])]),
    };
  };
  call.onSuccess.push((sql) => call.caller.memory.update(sql, path, withSight));
}

/** Counts the conversation's own change as a Read of the result, if the call succeeds. */
export function rememberWrite(call: Call, path: string, reading: Reading): void {
  call.onSuccess.push((sql) => call.caller.memory.set(sql, path, reading));
}

/** The refusal for content that has not been read. It asks for a Read only if one could succeed. */
export async function notRead({ shown }: Place, bytes: Buffer, act: "overwrite" | "edit"): Promise<PinfoldError> {
  const advice = (await judgeHead(bytesSource(bytes), {}))
    ? `Use Read on it first, then ${act} it.`
    : "It is binary. To replace it, Delete it first; if it is text after all, Read it with its encoding.";
  return new PinfoldError("not_read", `${shown} has not been read in this conversation. ${advice}`);
}

/** A sentence that names who has changed the file, whose content is now `hash`, since it was read. */
export async function describeChangeSince(
  call: Call,
  sql: Sql,
  { path, shown }: Place,
  known: Recalled,
  hash: string,
): Promise<string> {
  const { agent, conversation } = call.caller;
  const authors = new Set<string>();
  let seen = 0;
  for await (const change of findChanges(sql, { roots: call.workspace.roots, path })) {
    if (Date.parse(change.time) < known.time || ++seen > MOST_CHANGES) break;
    const last = (await loadChange(sql, change.id))?.steps.findLast((step) => step.path === path);
    const written = last?.kind === "put" ? (contentAdded(last)?.hash ?? "") : undefined;
    if (written === known.hash) break;
    if (seen === 1 && written !== undefined && written !== hash) authors.add("another program");
    const isOwn = change.agent === agent && change.conversation === conversation;
    authors.add(isOwn ? `your own ${change.tool}` : `the agent "${change.agent}" (${change.tool}, ${change.time})`);
    if (authors.size >= 3) break;
  }
  return `${shown} has changed since you read it, by ${[...authors].join(" and ") || "another program"}.`;
}

/** For an edit that went ahead, although the file had changed as `changed` says. */
export function noteChangeKept(call: Call, changed: string): void {
  call.notices.push(`${changed} That change was kept. Read the file again to see it.`);
}
