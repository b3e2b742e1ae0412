import { PinfoldError } from "../../errors.js";
import type { Part } from "../../formats/content.js";
import { parseDeadline } from "../../formats/deadline.js";
import { documentText, readDocument } from "../../formats/document.js";
import type { LinkedText } from "../../formats/html/links.js";
import type { Guidance } from "../../formats/html/page.js";
import { describeBinary, type Kind, kindOf, SNIFF_BYTES } from "../../formats/kind.js";
import { MAX_PAGES_UNASKED, STAMP_CHARS } from "../../formats/pdf/limits.js";
import { mediaTypeOf } from "../../net/charset.js";
import type { HttpResponse } from "../../net/messages.js";
import { count, formatSize } from "../../text/quantities.js";
import { WorkerPool } from "../../threads/pool.js";
import { bodyOf, converters, type Text, type View, withoutLinks } from "./convert.js";

/** Up to here, converting takes less time than starting a worker. */
const IN_PROCESS_BYTES = 256 * 1024;

const NO_TEXT = "This document has no text. If it is a scan, WebFetch shows its pages as pictures.";

const pool = new WorkerPool<typeof converters>("page", { size: 2, memoryMb: 2048 });

/** Text can be paged and searched. Parts hold pictures, and already fit one reply. */
export type Content = string | Part[];

export interface ContentOptions {
  view: View;
  pages: string | undefined;
  pictures: boolean;
  maxChars: number;
  signal: AbortSignal;
}

export async function contentOf(response: HttpResponse, options: ContentOptions): Promise<Text | Part[]> {
  const { body } = response;
  const { view, signal } = options;
  if (body.length === 0) return { text: emptyNotice(response), notices: [] };
  const kind = documentKind(response);
  if (kind) {
    const content = (await documentContent(kind, body, options)) ?? (await refuseBinary(response));
    return typeof content === "string" ? { text: content, notices: [] } : content;
  }
  const text = isSmall(response)
    ? converters.markdown(bodyOf(response), view)
    : pool.run("markdown", [bodyOf(response), view], parseDeadline("page", "Try a smaller one.", signal));
  return (await text) ?? refuseBinary(response);
}

export async function linkedTextOf(
  response: HttpResponse,
  view: View,
  signal: AbortSignal,
): Promise<LinkedText & Guidance> {
  if (response.body.length === 0) return withoutLinks(emptyNotice(response));
  const kind = documentKind(response);
  if (kind) {
    const sections = kind === "image" ? undefined : await documentText(kind, response.body, { signal });
    const content = sections?.map(({ text }) => text).join("\n\n") ?? (await refuseBinary(response));
    return withoutLinks(content.trim() ? content : NO_TEXT);
  }
  const linked = isSmall(response)
    ? converters.linkedText(bodyOf(response), view)
    : pool.run("linkedText", [bodyOf(response), view], parseDeadline("page", "Try a smaller one.", signal));
  return (await linked) ?? refuseBinary(response);
}

/** Whether a document is wanted as one text, which is the same for every call. */
export const isWholeText = ({ pages, pictures }: ContentOptions): boolean => pages === undefined && !pictures;

const emptyNotice = ({ status }: HttpResponse): string => `The response is empty (HTTP ${status}).`;

const isSmall = ({ body }: HttpResponse): boolean => body.length <= IN_PROCESS_BYTES;

/** The bytes decide, as in Read. A notebook is JSON, which passes unchanged. */
function documentKind({ body, url }: HttpResponse): Kind | undefined {
  const kind = kindOf(body, url.pathname);
  return kind === "notebook" ? undefined : kind;
}

async function documentContent(kind: Kind, bytes: Buffer, options: ContentOptions): Promise<Content | undefined> {
  const text = kind === "pdf" && isWholeText(options) ? await pdfText(bytes, options.signal) : undefined;
  if (text) return text;
  const document = await readDocument(kind, bytes, options);
  if (document?.type === "markdown") return `${document.summary}\n\n${document.text}`;
  return document && [document.summary, ...document.parts];
}

/** All pages as one text, so that a prompt finds its passage in a long PDF. Nothing if Read would show pictures. */
async function pdfText(bytes: Buffer, signal: AbortSignal): Promise<string | undefined> {
  const pages = (await documentText("pdf", bytes, { signal })) ?? [];
  if (pages.length <= MAX_PAGES_UNASKED && pages.some(({ text }) => text.length <= STAMP_CHARS)) return undefined;
  const shown = pages.map(
    ({ page, text }) =>
      `--- Page ${page} ---\n${text || `[This page has no text. For its picture, give pages="${page}".]`}`,
  );
  return [`PDF, ${count(pages.length, "page")}`, ...shown].join("\n\n");
}

async function refuseBinary({ body, headers }: HttpResponse): Promise<never> {
  const { label } = await describeBinary(body.subarray(0, SNIFF_BYTES));
  const facts = [label, mediaTypeOf(headers["content-type"]), formatSize(body.length)].filter(Boolean).join(", ");
  const advice = "WebFetch reads pages, text, pictures, PDFs, mail, and Office and OpenDocument files.";
  throw new PinfoldError("unsupported", `The URL holds a binary file (${facts}), which has no text to show. ${advice}`);
}
