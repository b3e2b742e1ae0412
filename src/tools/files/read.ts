import * as z from "zod";
import { PinfoldError } from "../../errors.js";
import type { Document, Part } from "../../formats/content.js";
import { readDocument } from "../../formats/document.js";
import { isTextKind, type Kind } from "../../formats/kind.js";
import type { LineRange } from "../../store/records/readings.js";
import { type Survey, surveyText } from "../../text/encoding/survey.js";
import { type ByteSource, bytesSource } from "../../text/source.js";
import { locate, type Place } from "../../workspace/access/locate.js";
import type { Call } from "../../workspace/call.js";
import { recall, rememberSight, wasSent } from "../../workspace/conversation/sights.js";
import {
  fingerprint,
  kindOfFile,
  loadBytes,
  type PlacedFile,
  surveyFile,
  withFile,
} from "../../workspace/files/read.js";
import { NOTICE_CHARS } from "../reply.js";
import { READS, tool } from "../tool.js";
import { showText, wantsBytes } from "./read-text.js";

const input = z.object({
  filePath: z.string(),
  offset: z.int().min(0).optional().describe("First line, from 1."),
  limit: z.int().min(1).optional().describe("How many lines; default 2000."),
  pages: z.coerce.string().optional().describe('PDF pages, such as "3" or "1-5"; at most 20.'),
  pictures: z.boolean().optional().describe("Also show the PDF pages as pictures."),
  byteOffset: z.int().min(0).optional().describe("Read bytes from here, for very long lines."),
  byteLimit: z.int().min(1).optional(),
  encoding: z.string().optional().describe("Only if the guessed one is wrong."),
  force: z.boolean().optional().describe("Send an unchanged file again."),
});

type Args = Omit<z.output<typeof input>, "filePath">;

interface Shown {
  result: string | Part[];
  /** The lines that it holds, unless it holds all of the file. */
  lines: LineRange[] | undefined;
  /** What this Read of it is counted in. */
  goesBy?: keyof typeof EXTENTS;
}

const EXTENTS = {
  lines: ["offset", "limit"],
  cells: ["offset", "limit"],
  bytes: ["byteOffset", "byteLimit"],
  pages: ["pages", "pictures"],
} as const;

export const read = tool({
  name: "Read",
  description:
    "Reads a text file as numbered lines, or an image, PDF, notebook, mail, or Office or OpenDocument file. " +
    "Read a file before you Edit or overwrite it.",
  input,
  forLines: ({ first, last }, { offset }) => ({
    offset: first,
    limit: last && last - (first ?? (Number(offset) || 1)) + 1,
  }),
  op: "read",
  annotations: READS,
  paths: "absolute",

  run: async (args, call): Promise<string | Part[]> =>
    readPlace(call, await locate(call, args.filePath, "read"), args, { namesIdle: true }),
  show: (result) => result,
});

export function readPlace(call: Call, place: Place, args: Args, { namesIdle = false } = {}): Promise<string | Part[]> {
  return withFile(call, place, async (file) => {
    const known = await recall(call, place.path);
    const encoding = args.encoding ?? known?.encoding;
    const { offset, limit, pages, pictures, byteOffset, byteLimit } = args;
    const view = JSON.stringify([
      offset || 1,
      limit,
      pages,
      byteOffset,
      byteLimit,
      encoding,
      call.replyChars,
      pictures,
    ]);
    const sight = { hash: await fingerprint(call, file), encoding, view };
    if (!args.force && wasSent(call, known, sight)) {
      return `File: ${place.shown}\nThe file is unchanged since your last Read of it. Set force: true to get it again.`;
    }
    const { result, lines, goesBy } = await show(call, file, { ...args, encoding });
    if (namesIdle && goesBy) noteIdle(call, args, goesBy);
    if (encoding && !args.encoding && known?.hash !== sight.hash) {
      call.notices.push(`(The file has changed, and is still read as ${encoding}. Set encoding if that looks wrong.)`);
    }
    rememberSight(call, place.path, { ...sight, lines });
    return result;
  });
}

/** Names the arguments that choose a part in another way, unless they only ask for the start. */
function noteIdle(call: Call, args: Args, goesBy: keyof typeof EXTENTS): void {
  const others = new Set(Object.values(EXTENTS).flat());
  for (const name of EXTENTS[goesBy]) others.delete(name);
  const idle = [...others].filter((name) => args[name] && !(name === "offset" && args.offset === 1));
  if (idle.length === 0) return;
  call.notices.push(
    `Ignored ${idle.join(" and ")}, since this Read goes by ${goesBy} (${EXTENTS[goesBy].join(", ")}).`,
  );
}

async function show(call: Call, file: PlacedFile, args: Args): Promise<Shown> {
  const heading = `File: ${file.place.shown}`;
  if (file.size === 0) return { result: `${heading}\nFile is empty`, lines: undefined };
  const kind = await kindOfFile(file);
  // A notebook or a mail is also text, and a byte range of it shows its source.
  const document =
    kind && !(isTextKind(kind) && wantsBytes(args)) ? await openDocument(call, file, kind, args) : undefined;
  const showLines = async (title: string, source: ByteSource, survey: Survey): Promise<Shown> => ({
    ...(await showText(call, title, source, survey, args)),
    goesBy: wantsBytes(args) ? "bytes" : "lines",
  });
  if (!document) return showLines(heading, file, await surveyFile(call, file, args.encoding));

  const summary = `${heading}\n${document.summary}`;
  if (document.type === "parts") {
    const parts = joinTexts([summary, ...document.parts]);
    const [only] = parts;
    return {
      result: parts.length === 1 && typeof only === "string" ? only : parts,
      lines: document.complete ? undefined : [],
      goesBy: kind === "notebook" ? "cells" : "pages",
    };
  }
  const source = bytesSource(Buffer.from(document.text));
  const survey = await surveyText(source, { encoding: "utf-8" });
  if (!survey) throw new PinfoldError("damaged", `${file.place.shown} holds no text that can be shown.`);
  return showLines(summary, source, survey);
}

async function openDocument(call: Call, file: PlacedFile, kind: Kind, args: Args): Promise<Document | undefined> {
  const { pages, pictures, offset, limit } = args;
  const maxChars = call.replyChars - NOTICE_CHARS - file.place.shown.length;
  const options = { pages, pictures, offset, limit, maxChars, signal: call.signal };
  return readDocument(kind, await loadBytes(call, file), options);
}

function joinTexts(parts: Part[]): Part[] {
  const joined: Part[] = [];
  for (const part of parts) {
    if (typeof part === "string" && typeof joined.at(-1) === "string") joined.push(`${joined.pop()}\n\n${part}`);
    else joined.push(part);
  }
  return joined;
}
