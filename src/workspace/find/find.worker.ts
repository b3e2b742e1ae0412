// Whatever runs a user's regular expression, and sorting.
import { splitRecords } from "../../text/csv/records.js";
import type { Terminator } from "../../text/lines/ends.js";
import type { TextBlock } from "../../text/lines/read.js";
import { sortRun } from "../../text/lines/sort.js";
import { findHits, type Hits, type Query } from "../../text/patterns/hits.js";
import { serveJobs } from "../../threads/serve.js";

export interface Projection {
  delimiter: RegExp;
  /** From 1. */
  fields: number[];
  joint: string;
}

function matchTexts(pattern: RegExp, texts: string[]): number[] {
  const hits: number[] = [];
  for (let index = 0; index < texts.length; index++) if (pattern.test(texts[index] ?? "")) hits.push(index);
  return hits;
}

function matchBlocks(query: Query, blocks: Omit<TextBlock, "firstLine">[]): Hits[] {
  return blocks.map((block) => findHits(query, block));
}

function cutRecords(
  text: string,
  terminator: Terminator,
  { delimiter, fields, joint }: Projection,
  isLast: boolean,
): { rows: string[]; widest: number; end: number; isOpen: boolean } {
  const { records, ...stop } = splitRecords(text, terminator, delimiter, isLast);
  return {
    rows: records.map((record) => fields.map((field) => record[field - 1] ?? "").join(joint)),
    widest: records.reduce((widest, record) => Math.max(widest, record.length), 0),
    ...stop,
  };
}

const jobs = { matchTexts, matchBlocks, cutRecords, sortRun };

export type FindJobs = typeof jobs;

serveJobs(jobs);
