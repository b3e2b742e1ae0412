/** Each weight is a whole number of these, and fits in a signed byte. */
export const WEIGHT_STEP = 1 / 40;

/** A weight for each known word. An entry is the word's hash, then one byte of weight. */
export class Lexicon {
  /** Open addressing, at most half full. It is several times smaller than a Map, so it stays in the cache. */
  private readonly slots: Int32Array;

  constructor(readonly entries: Int32Array) {
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * entries.length + 1)));
    for (const entry of entries) this.slots[this.slotOf(entry >>> 8)] = entry;
  }

  static of(weights: Iterable<readonly [word: number, steps: number]>): Lexicon {
    return new Lexicon(Int32Array.from(weights, ([word, steps]) => (word << 8) | (steps & 0xff)));
  }

  /** In steps, and 0 for an unknown word. */
  weightOf(word: number): number {
    return ((this.slots[this.slotOf(word)] ?? 0) << 24) >> 24;
  }

  private slotOf(word: number): number {
    const mask = this.slots.length - 1;
    for (let slot = word & mask; ; slot = (slot + 1) & mask) {
      const entry = this.slots[slot];
      if (!entry || entry >>> 8 === word) return slot;
    }
  }
}
