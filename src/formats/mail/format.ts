import { hasCode } from "../../errors.js";
import { decodeText } from "../../text/encoding/detect.js";
import { formatDuration } from "../../text/quantities.js";
import { WorkerPool } from "../../threads/pool.js";
import type { Format, Section, TextOptions } from "../content.js";
import { PARSE_MS, parseDeadline } from "../deadline.js";
import { isTextKind, type Kind, kindOf } from "../kind.js";
import { foldLongLines } from "../markdown.js";
import type { MailJobs, MailPart } from "./mail.worker.js";

const pool = new WorkerPool<MailJobs>("mail", { size: 2 });

type TextOf = (kind: Kind, bytes: Uint8Array, options: TextOptions) => Promise<Section[] | undefined>;

/** `textOf` reads the documents that are attached, which an agent has no other way to open. */
export function mail(textOf: TextOf): Format {
  async function convert(bytes: Uint8Array, { signal }: TextOptions): Promise<string> {
    const timeIsUp = AbortSignal.timeout(PARSE_MS);
    const options = { signal: signal ? AbortSignal.any([signal, timeIsUp]) : timeIsUp };
    const texts: string[] = [];
    for (const part of await pool.run("parts", [bytes], parseDeadline("mail", "Read it by byte range.", signal))) {
      try {
        texts.push(typeof part === "string" ? part : await attachmentText(part, textOf, options));
      } catch (error) {
        signal?.throwIfAborted();
        if (timeIsUp.aborted) texts.push(`[Not shown: reading the mail took more than ${formatDuration(PARSE_MS)}.]`);
        else if (hasCode(error, "damaged", "locked", "unsupported", "too_large"))
          texts.push(`[Not shown. ${error.message}]`);
        else throw error;
      }
    }
    return foldLongLines(texts.join("\n\n"));
  }

  return {
    read: async (bytes, options) => ({
      type: "markdown",
      summary: "Mail, as Markdown. For its source, give byteOffset: 0.",
      text: await convert(bytes, options),
    }),
    text: async (bytes, options) => [{ text: await convert(bytes, options) }],
  };
}

async function attachmentText(
  { name, bytes }: Exclude<MailPart, string>,
  textOf: TextOf,
  options: TextOptions,
): Promise<string> {
  const kind = kindOf(bytes, name);
  const sections = kind && kind !== "image" && !isTextKind(kind) ? await textOf(kind, bytes, options) : undefined;
  const pages = sections?.map(({ page, text }) =>
    page ? `--- Page ${page} ---\n${text || "[This page has no text.]"}` : text,
  );
  const text = pages?.join("\n\n") ?? (await decodeText(bytes))?.replace(/\r\n?/g, "\n").trimEnd();
  return text || "[It has no text.]";
}
