import { isSyntaxChecked } from "../../formats/syntax/index.js";
import { notAFile } from "../../store/errors.js";
import { encodeAppended } from "../../text/edit/whole-file.js";
import { judgeHead, layoutOf } from "../../text/encoding/detect.js";
import { CHUNK_BYTES, readAll } from "../../text/source.js";
import type { Place } from "../access/locate.js";
import type { Call } from "../call.js";
import { change } from "../change/index.js";
import { bodyOf, EMPTY, type Item, withBody, withLists } from "../change/item.js";
import type { Plan } from "../change/plan.js";
import { recall } from "../conversation/sights.js";
import { warnOfJoin, warnOfName, warnOfText } from "../slips/index.js";
import { checkSyntax, lookAtFile } from "./content.js";
import { checkSize } from "./read.js";

export interface Appended {
  bytes: number;
  /** The file's size afterwards. */
  size: number;
  /** Where the file's earlier content went, if it was rotated. */
  rotatedTo?: string | undefined;
}

/** An append costs only what it adds, so the syntax of a larger file is not checked. */
const MOST_CHECKED_BYTES = CHUNK_BYTES;

/** Adds text in the file's own encoding and line ends, or bytes as they are. A file that is not there is created. */
export function append(call: Call, place: Place, content: string | Uint8Array): Promise<Appended> {
  const { rotateAt, rotateKeep } = call.workspace.settings.limits;
  const { path } = place;
  const rotated = Array.from({ length: rotateAt === undefined ? 0 : rotateKeep }, (_, i) => `${path}.${i + 1}`);
  return change(call, { action: "append", path, locks: [path, ...rotated] }, async (plan) => {
    const file = await lookAtFile(plan, place);
    const encoding = (await recall(call, path, plan.session.sql))?.encoding;
    const bytes =
      typeof content === "string"
        ? await withBody(file?.body ?? EMPTY, (old) => encodeAppended(content, old, { encoding }))
        : content;
    checkSize(call, place.shown, bytes.length);
    call.record.bytes = bytes.length;
    if (!file) await warnOfName(plan, path);
    if (typeof content === "string") warnOfText(call, path, { text: content, old: "", isWhole: !file?.body.size });

    if (file && file.body.size > 0 && rotateAt !== undefined && file.body.size + bytes.length > rotateAt) {
      const fresh = Buffer.concat([await bomOf(file), bytes]);
      const { mode, owner, lists } = await withLists(plan.session, file);
      await rotate(plan, [path, ...rotated]);
      await plan.put(path, { kind: "file", body: bodyOf(fresh), mode, owner, lists });
      return { bytes: bytes.length, size: fresh.length, rotatedTo: rotated[0] };
    }
    if (file?.body.size && typeof content === "string") await warnOfJoin(call, file, content, encoding);
    const size = (file?.body.size ?? 0) + bytes.length;
    // Whatever is added to a notebook breaks it.
    if ((size <= MOST_CHECKED_BYTES || /\.ipynb$/i.test(path)) && isSyntaxChecked(path)) {
      const before = file && (await withBody(file.body, readAll));
      await checkSyntax(call, place, before ? Buffer.concat([before, bytes]) : bytes, before);
    }
    if (!file) await plan.write(path, bodyOf(bytes));
    else if (bytes.length > 0) await plan.append(path, file, bodyOf(bytes));
    return { bytes: bytes.length, size };
  });
}

/** Moves each file to the next name, as far as the first name that is free. If none is, the last file goes. */
async function rotate(plan: Plan, [path, ...later]: string[]): Promise<void> {
  const item = path === undefined ? undefined : await plan.draft.look(path);
  if (path === undefined || !item) return;
  if (item.kind !== "file") throw notAFile(path, item.kind);
  await rotate(plan, later);
  await (later[0] === undefined ? plan.put(path, undefined) : plan.move(path, later[0]));
}

/** The file that follows a rotated one starts as it did. */
function bomOf(file: Item): Promise<Buffer> {
  return withBody(file.body, async (content) => {
    const encoding = await judgeHead(content, {});
    return content.read(0, encoding && encoding !== "open" ? (await layoutOf(encoding)).start : 0);
  });
}
