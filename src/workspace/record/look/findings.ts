// Putting what a look found into history, under those who did it.
import { dirname } from "node:path";
import { isWithin, overlap } from "../../../store/paths.js";
import {
  addIntent,
  type Change,
  type ChangeDetail,
  endsOfUnkept,
  loadChange,
  markDone,
  type Unkept,
} from "../../../store/records/changes.js";
import {
  callsAround,
  joinTurn,
  moveToEnd,
  type OpenCall,
  type StoredCall,
  setAuthor,
  turnlessSince,
} from "../../../store/records/recording/calls.js";
import { contentsOf, type PutStep } from "../../../store/records/steps.js";
import type { Sql } from "../../../store/store.js";
import { writeAuditEntry } from "../../audit.js";
import { newChangeId } from "../../change/id.js";
import { OUTSIDE, UNFINISHED } from "../../history/changes.js";
import type { Recorder } from "../recorder.js";
import type { Difference } from "./difference.js";
import type { Replayed } from "./replay.js";

export type Author = Pick<Change, "agent" | "conversation" | "tool" | "turn" | "prompt" | "label">;

export interface Findings {
  workspace: Recorder;
  top: string;
  replayed: Replayed[];
  found: Difference;
  unkeptHashes: ReadonlySet<string>;
  /** A call has ended without reporting back. */
  isSuspect?: boolean;
}

/** A call that has reported back. */
export interface Ended {
  call: StoredCall;
  author: Author;
}

interface Part {
  call: OpenCall | undefined;
  steps: PutStep[];
  unkept: Unkept[];
}

const NOBODY: Author = { agent: OUTSIDE, conversation: OUTSIDE, tool: "record" };

/**
 * What the ended call may have done is its author's. The rest is nobody's for now, since a call that is still under way
 * may never report back. If it does, it claims its part.
 */
export async function writeFindings(sql: Sql, findings: Findings, ended?: Ended): Promise<void> {
  const { top, replayed, found } = findings;
  const underWay = (await callsAround(sql, top)).filter(({ files }) => files);
  const calls = ended ? [ended.call, ...underWay] : underWay;
  const nobody = findings.isSuspect ? { ...NOBODY, tool: UNFINISHED } : NOBODY;
  const write = async (difference: Difference, time: string): Promise<void> => {
    for (const part of partsOf(difference, calls)) {
      await writeChange(sql, findings, part, ended && part.call === ended.call ? ended.author : nobody, time);
    }
  };
  // Undo goes back through history in its order, so what came before a change has to stand before it.
  const first = replayed.findIndex(({ earlier }) => !earlier.isEmpty);
  const late = first < 0 ? [] : replayed.slice(first);
  const mayMove = late.every(({ isInside }) => isInside);
  for (const { id, time, earlier } of late) {
    await write(earlier, time);
    if (mayMove) await moveToEnd(sql, id);
  }
  if (ended) await claim(sql, findings.workspace, ended);
  await write(found, new Date().toISOString());
}

function mayHaveChanged({ root, files }: OpenCall, path: string): boolean {
  return isWithin(path, root) && (files?.some((file) => overlap(file, path)) ?? true);
}

/** Runs of steps that the same call may have taken. They stay in their order. */
function partsOf({ steps, unkept }: Difference, calls: OpenCall[]): Part[] {
  const parts: Part[] = [];
  const partFor = (path: string, among: Part[]): Part => {
    const call = calls.find((call) => mayHaveChanged(call, path));
    const part = among.find((part) => part.call === call) ?? { call, steps: [], unkept: [] };
    if (!among.includes(part)) parts.push(part);
    return part;
  };
  for (const step of steps) partFor(step.path, parts.slice(-1)).steps.push(step);
  for (const entry of unkept) partFor(entry.path, parts).unkept.push(entry);
  return parts;
}

async function writeChange(
  sql: Sql,
  findings: Findings,
  { steps, unkept }: Part,
  author: Author,
  time: string,
): Promise<void> {
  const { workspace, unkeptHashes } = findings;
  const path = [...steps.map((step) => step.path), ...endsOfUnkept(unkept)].reduce(holderOf);
  const change: ChangeDetail = {
    ...author,
    id: newChangeId(),
    time,
    op: "write",
    action: "record",
    path,
    locks: [path],
    steps,
    unkept,
  };
  const kept = new Map(steps.flatMap(contentsOf).map((content) => [content.hash, content]));
  for (const step of steps)
    if (step.after?.kind === "file" && unkeptHashes.has(step.after.hash)) kept.delete(step.after.hash);
  await addIntent(sql, change, kept.values());
  await markDone(sql, change);
  await audit(sql, workspace, author, change);
  for (const { size } of kept.values()) workspace.retention.wrote("history", size);
}

/** The deepest path that is, or holds, both. */
function holderOf(holder: string, path: string): string {
  return isWithin(path, holder) ? holder : holderOf(dirname(holder), path);
}

/** Takes over what other looks found while the call ran. What its agent did through Pinfold meanwhile joins its turn. */
async function claim(sql: Sql, workspace: Recorder, { call, author }: Ended): Promise<void> {
  for (const id of await turnlessSince(sql, call, author.agent)) await joinTurn(sql, id, author);
  for (const id of await turnlessSince(sql, call, OUTSIDE)) {
    const change = await loadChange(sql, id);
    const paths = [...(change?.steps ?? []).map((step) => step.path), ...endsOfUnkept(change?.unkept)];
    if (!change || !paths.every((path) => mayHaveChanged(call, path))) continue;
    await setAuthor(sql, id, author);
    await joinTurn(sql, id, author);
    await audit(sql, workspace, author, change);
  }
}

function audit(sql: Sql, workspace: Recorder, author: Author, { id, path, op }: Change): Promise<void> {
  const purpose = { tool: author.tool, op };
  return writeAuditEntry(
    { workspace, caller: author, purpose, record: { path, changeId: id }, shown: new Set(), elapsedMs: 0 },
    sql,
  );
}
