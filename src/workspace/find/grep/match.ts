// The one search for lines, on any store.
import { shorten } from "../../../text/characters.js";
import type { TextBlock } from "../../../text/lines/read.js";
import { findPlainHits, type Hits, type Query } from "../../../text/patterns/hits.js";
import type { JobOptions } from "../../../threads/pool.js";
import type { Call } from "../../call.js";
import { Allowance, findPool } from "../allowance.js";

export interface Matched<Block> extends Hits {
  block: Block;
}

/** Small files cross to the worker together. */
const BATCH_CHARS = 1 << 18;
const MOST_QUOTED_CHARS = 100;

/** Every block in order, with its matching lines. The next blocks are read while a worker has these. */
export async function* matchLines<Block extends TextBlock>(
  call: Call,
  query: Query,
  blocks: AsyncIterable<Block>,
): AsyncGenerator<Matched<Block>> {
  const { pattern, invert, unless } = query;
  const { clueTo, isPlain } = await import("../../../text/patterns/needles.js");
  // Looking for plain text cannot run away. So it spares most blocks the trip, and all if it is the whole pattern.
  const clue = invert ? undefined : clueTo(pattern);
  const staysHere = !invert && !unless && isPlain(pattern);
  const allowance = new Allowance(call.signal, `pattern /${shorten(pattern.source, MOST_QUOTED_CHARS)}/`);
  const match = async (batch: Block[], chars: number): Promise<Matched<Block>[]> => {
    if (staysHere && batch.every(({ terminator }) => terminator === "\n")) {
      return batch.map((block) => ({ block, ...findPlainHits(query, block.text) }));
    }
    const hopeful = batch.filter(({ text }) => clue?.test(text) ?? true);
    const ask = (timed: JobOptions): Promise<Hits[]> => findPool.run("matchBlocks", [query, hopeful], timed);
    const hits = hopeful.length > 0 ? await allowance.spend(chars, ask) : [];
    const hitsOf = new Map(hopeful.map((block, index) => [block, hits[index]]));
    return batch.map((block) => ({ block, hits: [], ...hitsOf.get(block) }));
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
