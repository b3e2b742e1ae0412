import type { Terminator } from "../lines/ends.js";
import { escapeRegExp } from "../patterns/wildcards.js";
import { splitRecords } from "./records.js";

/** Of two that fit alike, the earlier wins: a file with semicolons often has decimal commas in every record. */
const USUAL = ["\t", ";", "|", ","];
/** Too common in ordinary text to be taken unasked. */
const UNUSUAL = [":", " "];
/** How much of a text's start is judged. */
export const SAMPLE_CHARS = 1 << 16;

const QUOTED = /^ *".*" *$/s;

export const literally = (delimiter: string): RegExp => new RegExp(escapeRegExp(delimiter));

/** Excel's first line, which names the delimiter and is no record. */
export function declaredDelimiter(text: string): { delimiter: string; length: number } | undefined {
  const [line, , delimiter] = /^("?)sep=(.)\1\2*(?:\r\n?|\n|$)/i.exec(text) ?? [];
  return line && delimiter ? { delimiter, length: line.length } : undefined;
}

/** A tab, unless the text has none outside quotes and another delimiter fits. */
export function defaultDelimiter(sample: string, terminator: Terminator): string {
  const likely = bestOf(USUAL, sample, terminator) ?? "\t";
  const fields = recordsOf(sample, terminator, likely).flat();
  return fields.some((field) => field.includes("\t") && !isQuotedWhole(field)) ? "\t" : likely;
}

/** The delimiter that splits the records most evenly, if any splits them. */
export function likelyDelimiter(sample: string, terminator: Terminator): string | undefined {
  return bestOf(USUAL, sample, terminator) ?? bestOf(UNUSUAL, sample, terminator);
}

function bestOf(delimiters: string[], sample: string, terminator: Terminator): string | undefined {
  const fits = delimiters.map((delimiter) => fitOf(recordsOf(sample, terminator, delimiter)));
  const best = Math.max(...fits);
  return best > 0 ? delimiters[fits.indexOf(best)] : undefined;
}

function recordsOf(sample: string, terminator: Terminator, delimiter: string): string[][] {
  return splitRecords(sample, terminator, literally(delimiter), true).records;
}

/** The share of the records that have the most usual number of fields. One that is cut inside quotes counts less. */
function fitOf(records: string[][]): number {
  const votes = new Map<number, number>();
  for (const fields of records.filter((fields) => fields.length > 1)) {
    const isClean = fields.every((field) => !field.includes('"') || isQuotedWhole(field));
    votes.set(fields.length, (votes.get(fields.length) ?? 0) + (isClean ? 1 : 0.4));
  }
  return Math.max(0, ...votes.values()) / Math.max(1, records.length);
}

function isQuotedWhole(field: string): boolean {
  return QUOTED.test(field) && !field.trim().slice(1, -1).replaceAll('""', "").includes('"');
}
