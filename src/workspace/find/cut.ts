import { PinfoldError } from "../../errors.js";
import {
  declaredDelimiter,
  defaultDelimiter,
  likelyDelimiter,
  literally,
  SAMPLE_CHARS,
} from "../../text/csv/delimiter.js";
import { MOST_RECORD_CHARS } from "../../text/csv/records.js";
import { compilePattern } from "../../text/patterns/regexp.js";
import { count } from "../../text/quantities.js";
import type { Call } from "../call.js";
import { Allowance, findPool } from "./allowance.js";
import type { Projection } from "./find.worker.js";
import type { TextFile } from "./text-file.js";

export interface CutOptions {
  /** From 1. */
  fields: number[];
  delimiter?: string | undefined;
  regex?: boolean | undefined;
}

/** The chosen fields of each record, in batches. It fails in the end if no record had one of them. */
export async function* cutFields(call: Call, source: TextFile, options: CutOptions): AsyncGenerator<string[]> {
  const { terminator } = await source.survey();
  const start = await startOf(source);
  const declared = declaredDelimiter(start);
  const sample = start.slice(declared?.length);
  const chosen = options.delimiter ?? declared?.delimiter;
  const delimiter = chosen ?? defaultDelimiter(sample, terminator);
  const projection = toProjection(options, delimiter);
  const allowance = new Allowance(call.signal, `delimiter /${delimiter}/`);

  let [rest, widest] = ["", 0];
  async function* cut(isLast: boolean): AsyncGenerator<string[]> {
    for (let isOpen = false; rest && !isOpen; ) {
      const result = await allowance.spend(rest.length, (timed) =>
        findPool.run("cutRecords", [rest, terminator, projection, isLast], timed),
      );
      [rest, widest, isOpen] = [rest.slice(result.end), Math.max(widest, result.widest), result.isOpen];
      yield result.rows;
    }
  }
  let awaited = 0;
  for await (const { text } of source.blocks({ from: declared ? 2 : 1 })) {
    rest += text;
    if (rest.length < awaited) continue;
    yield* cut(false);
    // To try an open record again with every block would copy it hundreds of times.
    awaited = Math.min(2 * rest.length, MOST_RECORD_CHARS);
  }
  yield* cut(true);

  const likely = declared?.delimiter ?? likelyDelimiter(sample, terminator);
  const other = likely !== undefined && likely !== delimiter && `The delimiter is likely ${JSON.stringify(likely)}.`;
  const absent = options.fields.find((field) => field > widest);
  if (absent !== undefined && widest > 0) {
    const message =
      `No record of ${source.file.place.shown} has field ${absent}: split at ${JSON.stringify(delimiter)}, ` +
      `the widest has ${count(widest, "field")}. ${other ? `${other} Set it.` : "Check fields and delimiter."}`;
    throw new PinfoldError("invalid", message);
  }
  if (other && chosen === undefined && sample.includes("\t")) {
    call.notices.push(`The file has tabs, so it was split at them. ${other} If so, set it.`);
  }
}

async function startOf(source: TextFile): Promise<string> {
  let start = "";
  for await (const { text } of source.blocks({ maxChars: SAMPLE_CHARS })) {
    start += text;
    if (start.length >= SAMPLE_CHARS) break;
  }
  return start.slice(0, SAMPLE_CHARS);
}

function toProjection({ fields, regex, delimiter: given }: CutOptions, delimiter: string): Projection {
  if (regex && given) return { fields, delimiter: compilePattern(given, { argument: "delimiter" }), joint: "\t" };
  // A tab is hard to type, and models often escape it twice.
  const literal = delimiter === "\\t" ? "\t" : delimiter;
  return { fields, delimiter: literally(literal), joint: regex ? "\t" : literal };
}
