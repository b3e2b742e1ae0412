// The one search for lines, on any store.
import type { TextBlock } from "../../text/lines/read.js";
import { escapeRegExp } from "../../text/patterns/wildcards.js";
import type { JobOptions } from "../../threads/pool.js";
import type { Call } from "../call.js";
import { Allowance, findPool } from "./allowance.js";

export interface Matched<Block> {
  block: Block;
  /** The indexes of the block's lines that match. */
  hits: number[];
}

/** Small files cross to the worker together. */
const BATCH_CHARS = 1 << 18;
const MOST_CLUE_CHARS = 200;

/** Every block in order, with its matching lines. The next blocks are read while a worker has these. */
export async function* matchLines<Block extends TextBlock>(
  call: Call,
  pattern: RegExp,
  blocks: AsyncIterable<Block>,
): AsyncGenerator<Matched<Block>> {
  const clue = await clueTo(pattern);
  const allowance = new Allowance(call.signal, `pattern /${pattern.source}/`);
  const match = async (batch: Block[], chars: number): Promise<Matched<Block>[]> => {
    const hopeful = batch.filter(({ text }) => clue.test(text));
    const ask = (timed: JobOptions): Promise<number[][]> => findPool.run("matchBlocks", [pattern, hopeful], timed);
    const hits = hopeful.length > 0 ? await allowance.spend(chars, ask) : [];
    const hitsOf = new Map(hopeful.map((block, index) => [block, hits[index]]));
    return batch.map((block) => ({ block, hits: hitsOf.get(block) ?? [] }));
  };

  let [batch, chars] = [[] as Block[], 0];
  let underWay: Promise<Matched<Block>[]> = Promise.resolve([]);
  for await (const block of blocks) {
    batch.push(block);
    chars += block.text.length;
    if (chars < BATCH_CHARS) continue;
    const done = await underWay;
    underWay = match(batch, chars);
    // It may fail before anyone waits for it, or after the caller has had enough.
    underWay.catch(() => {});
    [batch, chars] = [[], 0];
    yield* done;
  }
  yield* await underWay;
  if (batch.length > 0) yield* await match(batch, chars);
}

/** Plain text without which the pattern cannot match. Looking for it cannot run away, and spares most blocks the trip. */
async function clueTo(pattern: RegExp): Promise<RegExp> {
  const { needlesOf } = await import("../../text/patterns/needles.js");
  const source = needlesOf(pattern).map(escapeRegExp).join("|");
  return new RegExp(source.length <= MOST_CLUE_CHARS ? source : "", pattern.flags);
}
