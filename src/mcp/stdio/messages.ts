import { parseJson } from "../../text/json.js";

/** About the longest string that Node can hold. */
const MOST_LINE_BYTES = 500 << 20;
const LINE_FEED = 0x0a;

/** Gives the function that takes a stream's chunks. A line that is no JSON object or array, or is too long, is passed over. */
export function messageReader(onMessage: (message: object) => void): (chunk: Buffer) => void {
  let pieces: Buffer[] = [];
  let size = 0;

  function add(piece: Buffer): void {
    size += piece.length;
    if (size > MOST_LINE_BYTES) pieces = [];
    else pieces.push(piece);
  }

  function endLine(): void {
    const message = parseJson(Buffer.concat(pieces).toString());
    pieces = [];
    size = 0;
    if (typeof message === "object" && message !== null) onMessage(message);
  }

  return (chunk) => {
    let start = 0;
    for (let end = chunk.indexOf(LINE_FEED); end >= 0; end = chunk.indexOf(LINE_FEED, start)) {
      add(chunk.subarray(start, end));
      endLine();
      start = end + 1;
    }
    if (start < chunk.length) add(chunk.subarray(start));
  };
}
