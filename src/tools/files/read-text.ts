// A page of a text, as Read shows it.
import { PinfoldError } from "../../errors.js";
import type { LineRange } from "../../store/records/readings.js";
import type { Survey } from "../../text/encoding/survey.js";
import { CUT_MARK, LINE_CHARS, numberLine } from "../../text/lines/numbering.js";
import { readLines, readRange } from "../../text/lines/read.js";
import { count } from "../../text/quantities.js";
import type { ByteSource } from "../../text/source.js";
import type { Call } from "../../workspace/call.js";
import { gapsIn } from "../../workspace/conversation/line-ranges.js";
import { cutText, NOTICE_CHARS } from "../reply.js";

interface Extent {
  offset?: number | undefined;
  limit?: number | undefined;
  byteOffset?: number | undefined;
  byteLimit?: number | undefined;
}

interface TextPage {
  range: string;
  rows: string[];
  notes: string[];
  lines: LineRange[] | undefined;
}

const DEFAULT_LINES = 2000;
const DEFAULT_BYTES = 100_000;

export function wantsBytes({ byteOffset, byteLimit }: Extent): boolean {
  return byteOffset !== undefined || byteLimit !== undefined;
}

export async function showText(
  call: Call,
  heading: string,
  source: ByteSource,
  survey: Survey,
  extent: Extent,
): Promise<{ result: string; lines: LineRange[] | undefined }> {
  if (survey.lineCount === 0) return { result: `${heading}\nFile is empty`, lines: undefined };
  const room = Math.max(NOTICE_CHARS / 4, call.replyChars - NOTICE_CHARS - heading.length);
  const pageOf = wantsBytes(extent) ? pageOfBytes : pageOfLines;
  const { range, rows, notes, lines } = await pageOf(source, survey, extent, room, call.signal);
  const { name, guessed } = survey.encoding;
  const header = [heading, range];
  if (guessed) header.push(`Encoding: ${name} (a guess; set encoding if it looks wrong)`);
  else if (!survey.isValid && rows.some((row) => row.includes("\ufffd"))) {
    header.push(`Encoding: ${name} (\ufffd may stand for bytes that are not valid in it)`);
  }
  // Joined once, since each copy of a long page costs more than all the rest of a Read.
  return { result: header.concat("", rows, notes.length > 0 ? ["", ...notes] : []).join("\n"), lines };
}

async function pageOfLines(
  source: ByteSource,
  survey: Survey,
  { offset, limit = DEFAULT_LINES }: Extent,
  room: number,
  signal: AbortSignal,
): Promise<TextPage> {
  const first = offset || 1;
  const total = survey.lineCount;
  if (first > total) {
    const message = `offset ${first} is past the end: the file has ${count(total, "line")}. Use a smaller one.`;
    throw new PinfoldError("invalid", message);
  }
  const rows: string[] = [];
  let left = room;
  const cut: LineRange[] = [];
  batches: for await (const batch of readLines(source, survey, { from: first, maxChars: LINE_CHARS, signal })) {
    for (const line of batch) {
      let row = numberLine(first + rows.length, line);
      left -= row.length + 1;
      if (left < 0 && rows.length > 0) break batches;
      if (left < 0) row = cutText(row, room - CUT_MARK.length) + CUT_MARK;
      const number = first + rows.length;
      if ((left < 0 || line.length > LINE_CHARS) && row.endsWith(CUT_MARK)) cut.push([number, number]);
      if (rows.push(row) === limit) break batches;
    }
  }
  const last = first + rows.length - 1;
  return {
    range: `Showing lines ${first}-${last} of ${total}`,
    rows,
    notes: [
      ...(cut.length > 0 ? ["(Long lines are cut. byteOffset and byteLimit reach the rest.)"] : []),
      ...(last < total ? [`(${count(total - last, "more line")}. Go on with offset=${last + 1}.)`] : []),
    ],
    lines: first === 1 && last === total && cut.length === 0 ? undefined : gapsIn([[1, first - 1], ...cut], last),
  };
}

async function pageOfBytes(
  source: ByteSource,
  survey: Survey,
  { byteOffset = 0, byteLimit = DEFAULT_BYTES }: Extent,
  room: number,
): Promise<TextPage> {
  if (byteOffset >= source.size) {
    const message = `byteOffset ${byteOffset} is past the end: the file has ${count(source.size, "byte")}. Use a smaller one.`;
    throw new PinfoldError("invalid", message);
  }
  const { text, start, end } = await readRange(source, survey, byteOffset, Math.min(byteLimit, room));
  return {
    range: `Showing bytes ${start}-${end} of ${source.size}`,
    rows: [text],
    notes: end < source.size ? [`(${count(source.size - end, "more byte")}. Go on with byteOffset=${end}.)`] : [],
    lines: start === 0 && end === source.size ? undefined : [],
  };
}
