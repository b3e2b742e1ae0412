import { hasCode } from "../../errors.js";
import { pace } from "../../threads/pace.js";
import { WorkerPool } from "../../threads/pool.js";
import { extract } from "./extract.js";
import { type Passage, textOf } from "./passages.js";
import type { Scope } from "./scope.js";
import type { SearchJobs } from "./search.worker.js";
import type { Input } from "./segments/build.js";
import { type Plan, planRefresh } from "./segments/plan.js";
import type { IndexedFile, Segment } from "./segments/segment.js";
import type { Shelf } from "./segments/shelf.js";

/** The text in one segment. It bounds memory, and the work that a cancelled search loses. */
const SEGMENT_BYTES = 4 << 20;
/** What a file takes in a segment's catalogue. */
const ENTRY_BYTES = 200;
const BUILD_DEADLINE = { ms: 45_000, message: "It takes too long to index. Use Grep." };

const pool = new WorkerPool<SearchJobs>("search", { size: 2 });

/** The files of a scope that one segment holds. */
export interface View {
  segment: Segment;
  files: IndexedFile[];
}

/** Indexes what has changed, for as long as the scope allows. */
export async function refresh(scope: Scope, shelf: Shelf): Promise<View[]> {
  await shelf.load();
  const plan = await planRefresh(scope, shelf.segments);
  const views = [...shelf.segments]
    .filter((segment) => !plan.rewrites.has(segment))
    .map((segment) => ({ segment, files: segment.files.filter((file) => plan.current.has(file)) }));

  const inScope = new Set(scope.paths);
  const index = async (batch: Input[]): Promise<void> => {
    const segment = await shelf.add(await build(batch, scope.signal), scope.signal);
    views.push({ segment, files: segment.files.filter(({ path }) => inScope.has(path)) });
  };
  // The next batch is read while a worker indexes this one.
  const source = batches(inputsOf(scope, plan));
  for (let next = await source.next(); !next.done; ) {
    const [indexed, read] = await Promise.allSettled([index(next.value), source.next()]);
    if (indexed.status === "rejected") throw indexed.reason;
    if (read.status === "rejected") throw read.reason;
    next = read.value;
  }
  for (const segment of plan.rewrites.keys()) await shelf.remove(segment);
  return views;
}

async function* inputsOf(scope: Scope, { changed, rewrites }: Plan): AsyncGenerator<Input> {
  for (const [segment, files] of rewrites) {
    for (const { start, end, ...source } of files) {
      const passages: Passage[] = [];
      for (let at = start; at < end; at++, await pace(scope.signal)) passages.push(await segment.passage(at));
      yield { ...source, passages, size: passages.reduce((sum, passage) => sum + textOf(passage).length, 0) };
    }
  }
  for (const [done, source] of changed.entries()) {
    if (performance.now() > scope.stopAt) return;
    scope.progress(changed.length - done);
    await pace(scope.signal);
    yield await extract(scope, source);
  }
}

async function* batches(inputs: AsyncIterable<Input>): AsyncGenerator<Input[]> {
  let batch: Input[] = [];
  let size = 0;
  for await (const input of inputs) {
    batch.push(input);
    size += input.size + ENTRY_BYTES;
    if (size < SEGMENT_BYTES) continue;
    yield batch;
    [batch, size] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** If the worker runs out of memory or time, the largest file is taken for the cause, so that the rest can be searched. */
async function build(batch: Input[], signal: AbortSignal | undefined): Promise<Uint8Array> {
  try {
    return await pool.run("buildSegment", [batch], { signal, deadline: BUILD_DEADLINE });
  } catch (error) {
    const largest = batch.reduce((a, b) => (b.size > a.size ? b : a));
    if (signal?.aborted || largest.size === 0 || !hasCode(error, "too_large", "timeout")) throw error;
    const skipped = { path: largest.path, version: largest.version, problem: error.message, size: 0 };
    return build(batch.with(batch.indexOf(largest), skipped), signal);
  }
}
