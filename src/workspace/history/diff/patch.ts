// A file's net change in git's format.
import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { relative, sep } from "node:path";
import { promisify } from "node:util";
import { deflate } from "node:zlib";
import { ancestorsOf, isWithin } from "../../../store/paths.js";
import { Comparison, quoteName } from "../../../text/diff/unified.js";
import { decodeText } from "../../../text/encoding/detect.js";
import { formatSize } from "../../../text/quantities.js";
import type { WorkspaceCore } from "../../core.js";
import { holdSame, type State } from "../take-out.js";
import { loadContent, MOST_COMPARED } from "./content.js";
import type { Effect, FileEffect } from "./net.js";

/**
 * `git apply` takes a patch in `bytes`, which has each file's own, and one in `utf-8`, where any other encoding is given
 * as binary. For `reading`, all text is decoded, and what is binary is only named.
 */
export type PatchForm = "bytes" | "utf-8" | "reading";

export interface FileDiff {
  path: string;
  from?: string | undefined;
  action: "create" | "edit" | "move" | "delete";
  added: number;
  removed: number;
  /** What there is to say besides the lines, such as a new mode. */
  remarks: string[];
  /** Its content is too large to compare, or was not kept, so the patch lacks it. */
  isLeftOut: boolean;
  hunks(): Promise<Buffer>;
  patch(): Promise<Buffer>;
}

const NOTHING = Buffer.alloc(0);
const BASE_85 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";
const BINARY_LINE_BYTES = 52;

/** The whole patch, piece by piece. Its notes come first, as comments. */
export async function* patchOf(
  workspace: WorkspaceCore,
  { files, notes }: Effect,
  form: PatchForm,
): AsyncGenerator<Buffer> {
  for (const note of notes) yield Buffer.from(`# ${note}\n`);
  for (const file of files) yield await (await diffOfFile(workspace, file, form)).patch();
}

export async function diffOfFile(workspace: WorkspaceCore, file: FileEffect, form: PatchForm): Promise<FileDiff> {
  const { path, from, before, after } = file;
  const isSame = await holdSame(workspace.store, before, after);
  const load = async (state: State): Promise<Buffer | undefined> =>
    isSame || !state
      ? NOTHING
      : state.kind === "link"
        ? Buffer.from(state.target ?? "")
        : loadContent(workspace.store, path, state.body);
  const [old, next] = [await load(before), await load(after)];
  const texts = old && next && (await asLines(old, next, form));
  const comparison = texts && (await Comparison.of(...texts));
  const hunks = async (): Promise<Buffer> => (await comparison?.write()) ?? NOTHING;

  const sizes = [before, after].map((state) => (state ? formatSize(state.body.size) : "nothing")).join(" to ");
  const [oldMode, newMode] = [before, after].map((state) => state?.kind === "file" && state.mode?.toString(8));
  const isLeftOut = !old || !next;
  const remarks = [
    isLeftOut && `${sizes}: over ${formatSize(MOST_COMPARED)}, or not kept`,
    !isLeftOut && !comparison && `binary, ${sizes}`,
    !isSame && before && after && comparison?.added === 0 && comparison.removed === 0 && "only its encoding changed",
    oldMode && newMode && oldMode !== newMode && `mode ${oldMode} to ${newMode}`,
  ].filter((remark) => typeof remark === "string");

  async function patch(): Promise<Buffer> {
    const [oldName, newName] = [nameIn(workspace, from ?? path), nameIn(workspace, path)];
    const comment = `# ${quoteName(newName)}: ${remarks.join("; ")}\n`;
    if (before && after && before.kind !== after.kind) {
      const halves = [
        { path, before, after: undefined },
        { path, before: undefined, after },
      ];
      return Buffer.concat(
        await Promise.all(halves.map(async (half) => (await diffOfFile(workspace, half, form)).patch())),
      );
    }
    const header = headerOf(file, oldName, newName);
    const lines = await hunks();
    const hasNoLines = lines.length === 0 && (isSame || (old?.length === 0 && next?.length === 0));
    if (hasNoLines) return Buffer.from(header.length > 1 ? `${header.join("\n")}\n` : comment);
    if (!old || !next || (form === "reading" && lines.length === 0)) return Buffer.from(comment);
    if (!comparison || (form === "utf-8" && !isUtf8(lines))) {
      const index = `index ${blobId(before && old)}..${blobId(after && next)}`;
      return Buffer.from(
        [...header, index, "GIT binary patch", await literal(next), await literal(old), ""].join("\n"),
      );
    }
    const label = (state: State, name: string): string =>
      state ? quoteName(name) + (name.includes(" ") ? "\t" : "") : "/dev/null";
    header.push(`--- ${label(before, `a/${oldName}`)}`, `+++ ${label(after, `b/${newName}`)}`, "");
    return Buffer.concat([Buffer.from(header.join("\n")), lines]);
  }

  const action = !before ? "create" : !after ? "delete" : from ? "move" : "edit";
  return {
    path,
    from,
    action,
    added: comparison?.added ?? 0,
    removed: comparison?.removed ?? 0,
    remarks,
    isLeftOut,
    hunks,
    patch,
  };
}

/** Both contents as they are compared, or nothing if they have no lines in this form. */
async function asLines(old: Buffer, next: Buffer, form: PatchForm): Promise<[Buffer, Buffer] | undefined> {
  const isPlain = (bytes: Buffer): boolean => !bytes.includes(0) && (form !== "reading" || isUtf8(bytes));
  if (isPlain(old) && isPlain(next)) return [old, next];
  const [oldText, newText] = form === "reading" ? [await decodeText(old), await decodeText(next)] : [];
  return oldText === undefined || newText === undefined ? undefined : [Buffer.from(oldText), Buffer.from(newText)];
}

/** From the root or, with several, from the folder that holds them all. */
function nameIn({ roots }: WorkspaceCore, path: string): string {
  const [first = path] = roots;
  const base = [first, ...ancestorsOf(first)].find((folder) => roots.every((root) => isWithin(root, folder)));
  return (base === undefined ? path : relative(base, path)).replaceAll(sep, "/");
}

function headerOf({ from, before, after }: FileEffect, oldName: string, newName: string): string[] {
  // Git knows only whether a file is executable.
  const modeOf = (state: State): string =>
    state?.kind === "link" ? "120000" : (state?.mode ?? 0) & 0o100 ? "100755" : "100644";
  const [oldMode, newMode] = [modeOf(before), modeOf(after)];
  const header = [`diff --git ${quoteName(`a/${oldName}`)} ${quoteName(`b/${newName}`)}`];
  if (!before) header.push(`new file mode ${newMode}`);
  else if (!after) header.push(`deleted file mode ${oldMode}`);
  else if (oldMode !== newMode) header.push(`old mode ${oldMode}`, `new mode ${newMode}`);
  if (from) header.push(`rename from ${quoteName(oldName)}`, `rename to ${quoteName(newName)}`);
  return header;
}

function blobId(bytes: Buffer | undefined): string {
  return bytes ? createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex") : "0".repeat(40);
}

/** Each line starts with a letter for its number of bytes. */
async function literal(bytes: Buffer): Promise<string> {
  const packed = await promisify(deflate)(bytes);
  const padded = Buffer.concat([packed, Buffer.alloc(3)]);
  const text = Buffer.allocUnsafe(2 * packed.length + 8);
  let size = 0;
  for (let start = 0; start < packed.length; start += BINARY_LINE_BYTES) {
    const length = Math.min(BINARY_LINE_BYTES, packed.length - start);
    text[size++] = BASE_85.charCodeAt(9 + length);
    for (let at = start; at < start + length; at += 4, size += 5) {
      for (let digit = 4, value = padded.readUInt32BE(at); digit >= 0; digit--, value = Math.floor(value / 85)) {
        text[size + digit] = BASE_85.charCodeAt(value % 85);
      }
    }
    text[size++] = 0x0a;
  }
  return `literal ${bytes.length}\n${text.toString("latin1", 0, size)}`;
}
