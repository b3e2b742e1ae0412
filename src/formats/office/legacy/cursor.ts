export function slice(bytes: Buffer, start: number, size: number): Buffer {
  if (start + size > bytes.length) throw new Error("a part of it is missing");
  return bytes.subarray(start, start + size);
}

/** Reads fields one after the other. */
export class Cursor {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  get left(): number {
    return this.#bytes.length - this.#at;
  }

  take(size: number): Buffer {
    this.#at += size;
    return slice(this.#bytes, this.#at - size, size);
  }

  number(size: 1 | 2 | 4): number {
    return this.take(size).readUIntLE(0, size);
  }

  /** Bytes that follow their count. */
  counted(size: 1 | 2 | 4): Buffer {
    return this.take(this.number(size));
  }

  /** As `counted(2)`, with a byte after them if their count is odd. Empty if none are left. */
  padded(): Buffer {
    const bytes = this.left >= 2 ? this.counted(2) : Buffer.alloc(0);
    this.take(Math.min(bytes.length % 2, this.left));
    return bytes;
  }

  string(): string {
    return this.take(2 * this.number(2)).toString("utf16le");
  }
}
