import { Tokenizer } from "htmlparser2";

/** The private fields that its method `fastForwardTo` works on. */
interface Position {
  buffer: string;
  index: number;
  offset: number;
}

/** htmlparser2 passes over text, scripts and attribute values a character at a time, and they are most of a page. */
export class QuickTokenizer extends Tokenizer {}

Object.assign(QuickTokenizer.prototype, {
  fastForwardTo(this: Position, code: number): boolean {
    const found = this.buffer.indexOf(String.fromCharCode(code), this.index + 1 - this.offset);
    this.index = this.offset + (found < 0 ? this.buffer.length - 1 : found);
    return found >= 0;
  },
});
