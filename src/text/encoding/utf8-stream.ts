import { announcedSize, isContinuation } from "./codec.js";

/** Cuts a stream of chunks anew, so that no UTF-8 character is split. */
export class Utf8Pieces {
  /** The start of a character that the last chunk left unfinished. */
  rest = Buffer.alloc(0);

  of(chunk: Buffer): Buffer[] {
    let start = 0;
    while (this.rest.length > 0 && start < 3 && isContinuation(chunk[start])) start++;
    let lead = chunk.length - 1;
    while (lead > chunk.length - 3 && isContinuation(chunk[lead])) lead--;
    const end = lead >= start && lead + announcedSize(chunk[lead] ?? 0) > chunk.length ? lead : chunk.length;
    const seam = this.rest.length > 0 ? [Buffer.concat([this.rest, chunk.subarray(0, start)])] : [];
    this.rest = Buffer.from(chunk.subarray(end));
    return [...seam, chunk.subarray(start, end)];
  }
}
