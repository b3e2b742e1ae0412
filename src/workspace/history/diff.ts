import { hasCode } from "../../errors.js";
import type { ChangeDetail } from "../../store/records/changes.js";
import { type Content, contentAdded, contentLost, type Node, pathsOf, type Step } from "../../store/records/steps.js";
import type { Session } from "../../store/store.js";
import { unifiedDiff } from "../../text/diff/unified.js";
import { decodeText, detectEncoding } from "../../text/encoding/detect.js";
import { count, formatSize } from "../../text/quantities.js";
import { readAll } from "../../text/source.js";
import { pace } from "../../threads/pace.js";
import type { Caller } from "../call.js";
import { contentOf, isKept, keptBody, storedItem, withBody } from "../change/item.js";
import { mayKnowOf } from "./changes.js";

/** A larger content is described, not compared. Past this much diff, the remaining steps are only counted. */
const MOST_BYTES = 32 << 20;

/** What a change did, as a unified diff with a line for each step that has no text. It omits what may not be read. */
export async function diffOf(caller: Caller, change: ChangeDetail, signal?: AbortSignal): Promise<string> {
  const steps = change.steps.filter((step) => mayKnowOf(caller, pathsOf(step)));
  let diff = "";
  for (const [done, step] of steps.entries()) {
    await pace(signal);
    if (diff.length > MOST_BYTES) return `${diff}…and ${count(steps.length - done, "more entry", "more entries")}\n`;
    diff += await diffOfStep(caller.workspace.store, step);
  }
  return diff;
}

async function diffOfStep(session: Session, step: Step): Promise<string> {
  const { path } = step;
  if (step.kind === "move") return `Moved ${path} to ${step.to}\n`;
  const lost = contentLost(step);
  const added = contentAdded(step);
  if (step.kind === "put" && !lost && !added) return describeEntry(path, step.before, step.after);
  const sizes = [lost, added].map((content) => (content ? formatSize(content.size) : "nothing")).join(" to ");
  const before = await load(session, path, lost);
  const after = await load(session, path, added);
  if (!before || !after) return `${path} went from ${sizes}. The content is too large to show, or was not kept.\n`;

  // A tail has no BOM, so it is read as the file that it belongs to starts.
  const options = step.kind === "put" ? {} : { encoding: await wideEncodingOf(session, path) };
  const oldText = await decodeText(before, options);
  const newText = await decodeText(after, options);
  if (oldText === undefined || newText === undefined) return `Binary file ${path} went from ${sizes}\n`;
  const names =
    step.kind === "put"
      ? { oldName: lost ? path : "/dev/null", newName: added ? path : "/dev/null" }
      : { oldName: `${path}\t(from byte ${step.offset})`, newName: `${path}\t(from byte ${step.offset})` };
  const diff = await unifiedDiff(oldText, newText, names);
  return oldText === newText && !before.equals(after) ? `${diff}Only the encoding changed.\n` : diff;
}

function describeEntry(path: string, before: Node | null, after: Node | null): string {
  const node = after ?? before;
  const entry = node?.kind === "link" ? `the link ${path} to ${node.target}` : `the folder ${path}`;
  return `${after ? "Created" : "Deleted"} ${entry}\n`;
}

/** History does not keep what a copy added, but the file may still hold it. */
async function load(session: Session, path: string, content: Content | undefined): Promise<Buffer | undefined> {
  if (!content) return Buffer.alloc(0);
  if (content.size > MOST_BYTES) return undefined;
  try {
    if (await isKept(session, content)) return await withBody(keptBody(session, content), readAll);
    const body = (await storedItem(session, path))?.body;
    const isSame = body?.size === content.size && (await contentOf(session, body)).hash === content.hash;
    return isSame ? await withBody(body, readAll) : undefined;
  } catch (error) {
    if (hasCode(error, "not_found", "conflict")) return undefined;
    throw error;
  }
}

async function wideEncodingOf(session: Session, path: string): Promise<string | undefined> {
  const body = (await storedItem(session, path))?.body;
  const encoding = body && (await detectEncoding(await withBody(body, (content) => content.read(0, 4))));
  return encoding?.bom ? encoding.name : undefined;
}
