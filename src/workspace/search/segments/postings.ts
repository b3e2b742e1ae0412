// Where each term occurs. An occurrence is one number: the term's hash, then the passage. Sorted, those of a term lie
// together, and only the small steps between them are stored.

export const BUCKETS = 256;
/** What is left for the passage of a number's 53 bits. */
const PASSAGES = 2 ** 21;
const BUCKET_SPAN = (2 ** 32 / BUCKETS) * PASSAGES;
const MAX_STEP_BYTES = 8;

/** Two terms may share a key, so a passage that was found by one is checked before it is shown. */
export function keyOf(term: string): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = 0; at < term.length; at++) {
    hash = Math.imul(hash ^ term.charCodeAt(at), 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return (hash >>> 0) * PASSAGES;
}

export function bucketOf(key: number): number {
  return Math.floor(key / BUCKET_SPAN);
}

export class PostingsWriter {
  #occurrences = new Float64Array(1024);
  #count = 0;

  add(key: number, passage: number): void {
    if (this.#count === this.#occurrences.length) {
      const grown = new Float64Array(2 * this.#count);
      grown.set(this.#occurrences);
      this.#occurrences = grown;
    }
    this.#occurrences[this.#count++] = key + passage;
  }

  buckets(): Uint8Array[] {
    const sorted = this.#occurrences.subarray(0, this.#count).sort();
    let end = 0;
    return Array.from({ length: BUCKETS }, (_, bucket) => {
      const start = end;
      while (bucketOf(sorted[end] ?? Number.POSITIVE_INFINITY) === bucket) end++;
      return encodeSteps(sorted.subarray(start, end));
    });
  }
}

/** Seven bits to a byte. The eighth says that more follow. */
function encodeSteps(sorted: Float64Array): Uint8Array {
  const bytes = new Uint8Array(sorted.length * MAX_STEP_BYTES);
  let [length, previous] = [0, 0];
  for (const occurrence of sorted) {
    let step = occurrence - previous;
    for (; step >= 128; step = Math.floor(step / 128)) bytes[length++] = 128 + (step % 128);
    bytes[length++] = step;
    previous = occurrence;
  }
  return bytes.slice(0, length);
}

/** The passages that hold a term, ascending, and how many times each does. */
export interface Postings {
  passages: number[];
  counts: number[];
}

export function findInBucket(bucket: Uint8Array, key: number): Postings {
  const found: Postings = { passages: [], counts: [] };
  let [passage, count] = [-key, 0];
  for (let at = 0; at < bucket.length && passage < PASSAGES; ) {
    let step = 0;
    for (let scale = 1, more = true; more; scale *= 128) {
      const byte = bucket[at++] ?? 0;
      step += (byte & 127) * scale;
      more = byte >= 128;
    }
    passage += step;
    if (passage < 0 || passage >= PASSAGES) continue;
    if (step > 0 || count === 0) {
      found.passages.push(passage | 0);
      count = 0;
    }
    found.counts[found.passages.length - 1] = ++count;
  }
  return found;
}
