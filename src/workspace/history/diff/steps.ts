// One change, step by step.
import type { ChangeDetail } from "../../../store/records/changes.js";
import {
  type Content,
  contentAdded,
  contentLost,
  modeChange,
  type PutStep,
  pathsOf,
  type Step,
  sameNode,
} from "../../../store/records/steps.js";
import type { Session } from "../../../store/store.js";
import { quoteName, unifiedDiff } from "../../../text/diff/unified.js";
import { decodeText, detectEncoding } from "../../../text/encoding/detect.js";
import { count, formatSize } from "../../../text/quantities.js";
import { pace } from "../../../threads/pace.js";
import type { Caller } from "../../call.js";
import { EMPTY, keptBody, storedItem, withBody } from "../../change/item.js";
import { describeUnkept, mayKnowOf } from "../changes.js";
import { loadContent, MOST_COMPARED } from "./content.js";

interface Options {
  signal?: AbortSignal | undefined;
  /** How a path is shown. By default, whole. */
  shorten?: (path: string) => string;
  /** Told of each step's part of the diff, and where in it that starts. */
  onStep?: (path: string, text: string, start: number) => void;
}

/** What a change did, as a unified diff with a line for each step that has no text. It omits what may not be read. */
export async function diffOf(
  caller: Caller,
  change: ChangeDetail,
  { signal, shorten = String, onStep }: Options = {},
): Promise<string> {
  const steps = change.steps.filter((step) => mayKnowOf(caller, pathsOf(step)));
  let diff = describeUnkept(caller, change)
    .map((note) => `${note}\n`)
    .join("");
  for (const [done, step] of steps.entries()) {
    await pace(signal);
    if (diff.length > MOST_COMPARED) return `${diff}…and ${count(steps.length - done, "more entry", "more entries")}\n`;
    const text = await diffOfStep(caller.workspace.store, step, (path) => quoteName(shorten(path)));
    onStep?.(step.path, text, diff.length);
    diff += text;
  }
  return diff;
}

async function diffOfStep(session: Session, step: Step, nameOf: (path: string) => string): Promise<string> {
  const name = nameOf(step.path);
  if (step.kind === "move") return `Moved ${name} to ${nameOf(step.to)}\n`;
  if (step.kind !== "put") return diffOfContent(session, step, name);
  const mode = modeChange(step);
  const note = mode ? `Changed the mode of ${name} from ${mode.from.toString(8)} to ${mode.to.toString(8)}\n` : "";
  if (mode && sameNode(step.before, step.after)) return note;
  return (step.before ?? step.after)?.kind === "file"
    ? note + (await diffOfContent(session, step, name))
    : describeEntry(name, step);
}

async function diffOfContent(session: Session, step: Exclude<Step, { kind: "move" }>, name: string): Promise<string> {
  const [lost, added] = [contentLost(step), contentAdded(step)];
  const sizes = [lost, added].map((content) => (content ? formatSize(content.size) : "nothing")).join(" to ");
  const load = (content: Content | undefined): Promise<Buffer | undefined> =>
    loadContent(session, step.path, content ? keptBody(session, content) : EMPTY);
  const [before, after] = [await load(lost), await load(added)];
  if (!before || !after) return `${name} went from ${sizes}. The content is too large to show, or was not kept.\n`;

  // A tail has no BOM, so it is read as the file that it belongs to starts.
  const options = step.kind === "put" ? {} : { encoding: await wideEncodingOf(session, step.path) };
  const oldText = await decodeText(before, options);
  const newText = await decodeText(after, options);
  if (oldText === undefined || newText === undefined) return `Binary file ${name} went from ${sizes}\n`;
  const names =
    step.kind === "put"
      ? { oldName: lost ? name : "/dev/null", newName: added ? name : "/dev/null" }
      : { oldName: `${name}\t(from byte ${step.offset})`, newName: `${name}\t(from byte ${step.offset})` };
  const diff = await unifiedDiff(oldText, newText, names);
  return oldText === newText && !before.equals(after) ? `${diff}Only the encoding changed.\n` : diff;
}

function describeEntry(name: string, { before, after }: PutStep): string {
  const node = after ?? before;
  const entry = node?.kind === "link" ? `the link ${name} to ${quoteName(node.target)}` : `the folder ${name}`;
  return `${before && after ? "Pointed" : after ? "Created" : "Deleted"} ${entry}\n`;
}

async function wideEncodingOf(session: Session, path: string): Promise<string | undefined> {
  const body = (await storedItem(session, path))?.body;
  const encoding = body && (await detectEncoding(await withBody(body, (content) => content.read(0, 4))));
  return encoding?.bom ? encoding.name : undefined;
}
