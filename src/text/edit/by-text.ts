import { PinfoldError } from "../../errors.js";
import { isTimeToPace, pace } from "../../threads/pace.js";
import { combineRegions, type Region, snippetOf } from "../diff/regions.js";
import { asBuffer, BOM, type Codec, refuseLoneSurrogates, UTF8 } from "../encoding/codec.js";
import { binaryRefusal, type DecodeOptions, detectEncoding, layoutOf } from "../encoding/detect.js";
import { LineBreaks, withLineEnd } from "../lines/ends.js";
import { findLooseMatches, reindent } from "./loose-indent.js";
import { findMatches, type Match } from "./matches.js";
import { explainMiss } from "./near-miss.js";
import { splice } from "./splice.js";
import { type View, viewOf } from "./view.js";

export interface Replacement {
  oldText: string;
  newText: string;
  all?: boolean | undefined;
  /** Without an exact match, whole lines that are equal after trimming match, and the new text takes their indent. */
  looseIndent?: boolean | undefined;
}

export interface Replaced {
  bytes: Buffer;
  /** The number of replacements made. */
  count: number;
  regions: Region[];
  /** The changed lines and five on each side, numbered as in Read. */
  snippet(maxChars: number): string;
}

/** How many lines an error about several matches lists. */
const LISTED_LINES = 20;

/** Makes the replacements in order, all or none. Every byte that they do not name stays as it is. */
export async function replaceText(
  bytes: Uint8Array,
  replacements: Replacement[],
  options: DecodeOptions = {},
): Promise<Replaced> {
  const encoding = await detectEncoding(bytes, options);
  if (!encoding) throw binaryRefusal();
  const { codec, start } = await layoutOf(encoding);
  let body = asBuffer(bytes).subarray(start);
  let regions: Region[] = [];
  let count = 0;
  for (const [index, replacement] of replacements.entries()) {
    try {
      const step = await replaceOne(body, codec, encoding.bom ? withoutBom(replacement) : replacement, options.signal);
      body = step.bytes;
      regions = combineRegions(regions, step.regions);
      count += step.count;
    } catch (error) {
      throw nameFailedEdit(error, index, replacements.length);
    }
  }
  return {
    bytes: encoding.bom ? Buffer.concat([codec.bom, body]) : body,
    count,
    regions,
    snippet: (maxChars) => snippetOf(body, codec, regions, maxChars),
  };
}

/** The failure of one of several edits says which it was. */
export function nameFailedEdit(error: unknown, index: number, total: number): unknown {
  if (total === 1 || !(error instanceof PinfoldError)) return error;
  return new PinfoldError(error.code, `${error.message}\nThis is edit ${index + 1} of ${total}. None was applied.`);
}

/** Text copied with another tool may start with the file's BOM, which is no part of its text. */
function withoutBom(replacement: Replacement): Replacement {
  const { oldText, newText } = replacement;
  if (!oldText.startsWith(BOM) || oldText === BOM) return replacement;
  return { ...replacement, oldText: oldText.slice(1), newText: newText.replace(/^\ufeff/, "") };
}

async function replaceOne(
  bytes: Buffer,
  codec: Codec,
  replacement: Replacement,
  signal: AbortSignal | undefined,
): Promise<{ bytes: Buffer; regions: Region[]; count: number }> {
  refusePointless(replacement);
  const { oldText, newText, all, looseIndent } = replacement;
  const view = await viewOf(bytes, codec, oldText, signal);
  const breaks = LineBreaks.of(view.bytes, UTF8);
  const exact = oldText.isWellFormed() ? await findMatches(view.bytes, oldText, breaks.terminator, signal) : [];
  const isLoose = looseIndent && exact.length === 0 && oldText.isWellFormed();
  const found = isLoose ? await findLooseMatches(view.bytes, oldText, breaks, signal) : exact;
  if (found.length > 1 && !all) throw ambiguity(found, view.bytes, breaks, replacement);
  const matches = await inOriginal(found, view, signal);
  if (matches.length === 0) throw await miss(view.bytes, breaks, replacement, signal);
  const textFor = (old: Buffer): string => (isLoose ? reindent(codec.decode(old), oldText, newText, breaks) : newText);
  return { ...(await splice(bytes, codec, matches, textFor, signal)), count: matches.length };
}

function refusePointless({ oldText, newText, looseIndent }: Replacement): void {
  refuseLoneSurrogates(newText);
  if (oldText === "") {
    const name = looseIndent ? "oldText" : "old_string";
    throw new PinfoldError("invalid", `${name} is empty. Give the text to replace, or write the whole file.`);
  }
  // The server that `looseIndent` stands in for takes an edit that changes nothing.
  if (looseIndent || withLineEnd(oldText, "\n") !== withLineEnd(newText, "\n")) return;
  const reason = oldText === newText ? "" : ", in more than their line ends: an edit keeps those of the file";
  throw new PinfoldError("invalid", `old_string and new_string must be different${reason}.`);
}

/** The matches that do not overlap, taken from the left, at their offsets in the file's own bytes. */
async function inOriginal(found: Match[], view: View, signal: AbortSignal | undefined): Promise<Match[]> {
  const matches: Match[] = [];
  let done = 0;
  for (const [index, match] of found.entries()) {
    if (isTimeToPace(index)) await pace(signal);
    if (match.start < done) continue;
    done = match.end;
    const start = view.originalOffset(match.start);
    const end = view.originalOffset(match.end);
    if (start >= 0 && end >= 0) matches.push(Object.assign(match, { start, end }));
  }
  return matches;
}

async function miss(
  bytes: Buffer,
  breaks: LineBreaks,
  { oldText, looseIndent }: Replacement,
  signal: AbortSignal | undefined,
): Promise<PinfoldError> {
  if (looseIndent) return new PinfoldError("no_match", `Could not find exact match for edit:\n${oldText}`);
  const help = await explainMiss(bytes, oldText, breaks, signal);
  return new PinfoldError("no_match", `old_string not found in the file. ${help}`);
}

function ambiguity(matches: Match[], bytes: Buffer, breaks: LineBreaks, { looseIndent }: Replacement): PinfoldError {
  const lines = new Set<number>();
  let line = 1;
  let counted = 0;
  for (const { start } of matches) {
    line += breaks.count(bytes, counted, start);
    counted = start;
    if (lines.add(line).size > LISTED_LINES) break;
  }
  const listed = [...lines].slice(0, LISTED_LINES).join(", ") + (lines.size > LISTED_LINES ? " and more" : "");
  const advice = looseIndent
    ? `oldText appears ${matches.length} times in the file. Provide more surrounding context to make it unique.`
    : `old_string appears ${matches.length} times in the file. Either provide a larger string with more surrounding ` +
      "context to make it unique or use replace_all=true to change all instances.";
  return new PinfoldError("no_match", `${advice}\nIt is on ${lines.size > 1 ? "lines" : "line"} ${listed}.`);
}
