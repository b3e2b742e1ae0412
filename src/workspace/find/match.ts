// The one search for lines, on any store.
import type { TextBlock } from "../../text/lines.js";
import { escapeRegExp } from "../../text/wildcards.js";
import type { Call } from "../call.js";
import { Allowance, findPool } from "./allowance.js";

export interface Matched<Block> {
  block: Block;
  /** The indexes of the block's lines that match. */
  hits: number[];
}

/** Small files cross to the worker together. */
const BATCH_CHARS = 1 << 17;

/** Every block in order, with its matching lines. The next blocks are read while a worker has these. */
export async function* matchLines<Block extends TextBlock>(
  call: Call,
  pattern: RegExp,
  blocks: AsyncIterable<Block>,
): AsyncGenerator<Matched<Block>> {
  const { needlesOf } = await import("../../text/needles.js");
  const clue = new RegExp(needlesOf(pattern).map(escapeRegExp).join("|"), pattern.flags);
  const allowance = new Allowance(call.signal, `pattern /${pattern.source}/`);
  const match = async (batch: Block[], chars: number): Promise<Matched<Block>[]> => {
    const hits = await allowance.spend(chars, (timed) => findPool.run("matchBlocks", [pattern, clue, batch], timed));
    return batch.map((block, index) => ({ block, hits: hits[index] ?? [] }));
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
