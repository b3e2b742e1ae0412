// What all changes to one file's content share.
import { basename } from "node:path";
import { PinfoldError } from "../../errors.js";
import { describeBinary, isMime, isTextKind, kindOf, SNIFF_BYTES } from "../../formats/kind.js";
import { findNewSyntaxError } from "../../formats/syntax/index.js";
import { notAFile } from "../../store/errors.js";
import { readAll } from "../../text/source.js";
import { type Place, refuseFolderName } from "../access/locate.js";
import type { Call } from "../call.js";
import { bodyOf, contentOf, type Item, withBody } from "../change/item.js";
import type { Plan } from "../change/plan.js";
import { checkSize } from "./read.js";

/** A file's content, as a change found it under the lock. */
export interface Current {
  bytes: Buffer;
  hash: string;
}

export async function lookAtFile(plan: Plan, place: Place): Promise<Item | undefined> {
  const { path, shown } = place;
  const item = await plan.draft.look(path);
  if (item && item.kind !== "file") throw notAFile(shown, item.kind);
  refuseFolderName(place);
  // Before anything else is said about the file: no Read or other argument would help.
  if (item) await plan.checkChangeable(path, item);
  return item;
}

export async function loadCurrent(plan: Plan, place: Place): Promise<Current | undefined> {
  const item = await lookAtFile(plan, place);
  if (!item) return undefined;
  checkSize(plan.call, place.shown, item.body.size);
  const bytes = await withBody(item.body, readAll);
  item.body = bodyOf(bytes);
  return { bytes, hash: (await contentOf(plan.session, item.body, plan.call.signal)).hash };
}

/** Read shows these as text, which could be mistaken for their content. `text` is what would replace all of it. */
export async function refuseDocument({ path, shown }: Place, bytes: Buffer, text?: string): Promise<void> {
  const kind = kindOf(bytes, basename(path));
  if (kind === "mail" && text !== undefined && isMime(bytes) && !isMime(Buffer.from(text))) {
    const cause = `${shown} is a mail, and this text is not a mail's source, so its headers and attachments would be lost.`;
    throw new PinfoldError("unsupported", `${cause} Write the text to another file, or Edit the source.`);
  }
  if (kind === undefined || isTextKind(kind)) return;
  const { label } = await describeBinary(bytes.subarray(0, SNIFF_BYTES));
  const message = `${shown} is a binary file (${label}), and text would destroy it. Write the text to another file.`;
  throw new PinfoldError("unsupported", message);
}

/** Plans the file's new content, and gives its hash. */
export async function planContent(
  plan: Plan,
  place: Place,
  bytes: Uint8Array,
  current: Current | undefined,
): Promise<string> {
  const { call, session } = plan;
  checkSize(call, place.shown, bytes.length);
  const body = bodyOf(bytes);
  await Promise.all([checkSyntax(call, place, bytes, current?.bytes), plan.write(place.path, body)]);
  call.record.bytes = bytes.length;
  return (await contentOf(session, body)).hash;
}

export async function checkSyntax(call: Call, place: Place, after: Uint8Array, before?: Uint8Array): Promise<void> {
  const { validate } = call.workspace.settings;
  const problem = validate === "off" ? undefined : await findNewSyntaxError(place.path, after, before, call.signal);
  if (!problem) return;
  const found = `a ${problem.language} syntax error into ${place.shown}, on line ${problem.line}.`;
  const reason = problem.message.replace(/\.?$/, ".");
  if (validate === "reject") {
    throw new PinfoldError(
      "syntax",
      `The change would bring ${found} ${reason} Nothing was written. Fix it and retry.`,
    );
  }
  call.notices.push(`Warning: the change brought ${found} ${reason}`);
}
