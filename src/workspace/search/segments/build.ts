import { parse } from "node:path";
import { messageOf } from "../../../errors.js";
import type { Section } from "../../../formats/content.js";
import { decodeText } from "../../../text/encoding/detect.js";
import { packParts } from "../parts.js";
import { groupLines, type Passage, passagesOf, textOf } from "../passages.js";
import { eachKey } from "../scan.js";
import { PostingsWriter } from "./postings.js";
import { BLOCK_PASSAGES, type Catalogue, FORMAT, type Source } from "./segment.js";

/** A file on its way into a segment, with one form of its text, or none. */
export interface Input extends Source {
  /** Of a text file. */
  bytes?: Uint8Array;
  /** Of a document. */
  sections?: Section[];
  /** From a segment that is being replaced. */
  passages?: Passage[];
  /** About how many bytes that text takes. */
  size: number;
}

/** A file's name says what it is about, so it counts as part of its first passage. */
export function searchedText(path: string, passage: Passage, isFirst: boolean): string {
  return isFirst ? `${parse(path).name}\n${textOf(passage)}` : textOf(passage);
}

export async function buildSegment(inputs: Input[]): Promise<Uint8Array> {
  const catalogue: Catalogue = { format: FORMAT, files: [], lengths: [] };
  const postings = new PostingsWriter();
  const all: Passage[] = [];
  const post = (key: number): void => postings.add(key, all.length);

  for (const input of inputs) {
    const file = { path: input.path, version: input.version, problem: input.problem, start: all.length };
    const passages = await passagesIn(input).catch((error): Passage[] => {
      file.problem = messageOf(error);
      return [];
    });
    for (const [i, passage] of passages.entries()) {
      catalogue.lengths.push(eachKey(searchedText(input.path, passage, i === 0), post));
      all.push(passage);
    }
    catalogue.files.push({ ...file, end: all.length });
  }

  const blocks = Array.from({ length: Math.ceil(all.length / BLOCK_PASSAGES) }, (_, i) =>
    JSON.stringify(all.slice(i * BLOCK_PASSAGES, (i + 1) * BLOCK_PASSAGES)),
  );
  return packParts([JSON.stringify(catalogue), ...postings.buckets(), ...blocks]);
}

async function passagesIn({ path, bytes, sections = [], passages }: Input): Promise<Passage[]> {
  if (!bytes) return passages ?? passagesOf(sections);
  const text = (await decodeText(bytes)) ?? "";
  if (!/\.x?html?$/i.test(path) && !/^\s*<(?:!doctype )?html\b/i.test(text)) return passagesOf([{ text }]);
  const { visibleBlocks } = await import("../../../formats/html/passages.js");
  return groupLines(visibleBlocks(text).map(({ line, text }) => [line, text.replace(/\s+/g, " ")]));
}
