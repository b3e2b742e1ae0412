import { hasCode, messageOf, PinfoldError } from "../../errors.js";
import { documentText } from "../../formats/document.js";
import { describeBinary, SNIFF_BYTES, sniffKind } from "../../formats/kind.js";
import type { OpenFile } from "../../store/store.js";
import { judgeHead } from "../../text/encoding/detect.js";
import { formatSize } from "../../text/quantities.js";
import { bytesSource, readAll, readEnd } from "../../text/source.js";
import type { Scope } from "./scope.js";
import type { Input } from "./segments/build.js";
import type { Source } from "./segments/segment.js";

/** Of one file. More than this is a log or a dump, which Grep serves better. */
const MAX_TEXT_BYTES = 32 << 20;
/** Documents that Read does not show. Passing over them in silence would suggest that they were searched. */
const OTHER_DOCUMENTS = /\.epub$/i;

type Reach = Pick<Scope, "store" | "maxFileSize" | "signal">;
type Content = Pick<Input, "bytes" | "sections" | "size">;

const NOTHING: Content = { size: 0 };

/** A file's text, or why it has none. What is wrong with its content is remembered, and anything else is tried again. */
export async function extract(scope: Reach, { path, version }: Source): Promise<Input> {
  let file: OpenFile | undefined;
  try {
    file = await scope.store.files.open(path);
    return { path, version, ...(await contentOf(file, path, scope)) };
  } catch (error) {
    scope.signal?.throwIfAborted();
    if (hasCode(error, "not_found")) return { path, ...NOTHING };
    const lasting = file && hasCode(error, "damaged", "locked", "unsupported", "too_large", "timeout");
    return { path, version: lasting ? version : undefined, problem: messageOf(error), ...NOTHING };
  } finally {
    await file?.close();
  }
}

async function contentOf(file: OpenFile, path: string, { maxFileSize, signal }: Reach): Promise<Content> {
  const source = file.size <= 16 * SNIFF_BYTES ? bytesSource(await readAll(file)) : file;
  const head = await source.read(0, SNIFF_BYTES);
  const kind = sniffKind(head, await readEnd(source, SNIFF_BYTES), path);
  if (kind === "image") return NOTHING;
  if (kind === "zip" && OTHER_DOCUMENTS.test(path)) {
    throw new PinfoldError(
      "unsupported",
      `It cannot be searched (${(await describeBinary(head)).label}). Save it as PDF.`,
    );
  }
  if (kind) {
    checkSize(file.size, maxFileSize, "Raise limits.maxFileSize.");
    const sections = await documentText(kind, await readAll(source), { signal });
    if (kind === "pdf" && sections?.every(({ text }) => text === "")) {
      throw new PinfoldError("unsupported", "The PDF has no text. Read shows its pages as pictures.");
    }
    const size = sections?.reduce((sum, { text }) => sum + text.length, 0) ?? 0;
    checkSize(size, MAX_TEXT_BYTES, "Split it.");
    if (sections) return { sections, size };
  }
  if (!(await judgeHead(source, { signal }))) return NOTHING;
  checkSize(file.size, Math.min(MAX_TEXT_BYTES, maxFileSize), "Use Grep.");
  return { bytes: await readAll(source), size: file.size };
}

function checkSize(size: number, limit: number, advice: string): void {
  if (size <= limit) return;
  throw new PinfoldError("too_large", `It is too large to search, at over ${formatSize(limit)}. ${advice}`);
}
