import { withoutHalfPair } from "../text/characters.js";
import type { Part } from "./content.js";
import { formatRanges } from "./pages.js";

export const MAX_PICTURES = 20;
/** In base64. Clients and model APIs refuse larger messages. */
const MAX_PICTURE_CHARS = 8_000_000;
/** Kept free for the header and for the notice of what is left. */
const NOTICE_CHARS = 300;

/** Collects whole pages or cells for as long as they fit one reply. */
export class Portion {
  readonly parts: Part[] = [];
  /** The numbers of the pages or cells that were taken. */
  readonly shown: number[] = [];
  #cut = false;
  #chars: number;
  #pictures = MAX_PICTURES;
  #pictureChars = MAX_PICTURE_CHARS;

  constructor(maxChars: number) {
    this.#chars = Math.max(maxChars - NOTICE_CHARS, maxChars / 4);
  }

  /** Says whether the page or cell was taken. The first always is, cut if need be, so that reading can go on. */
  add(number: number, parts: readonly Part[]): boolean {
    if (this.shown.length > 0 && (this.#cut || !this.#fits(parts))) return false;
    this.shown.push(number);
    const left = { chars: 0, pictures: 0 };
    for (const part of parts) {
      if (this.#fits([part]) && left.chars === 0) this.#take(part);
      else if (typeof part !== "string") left.pictures++;
      else if (left.chars > 0) left.chars += part.length;
      else left.chars = this.#takeStart(part);
    }
    if (left.chars > 0) {
      this.note(`[Cut here: ${left.chars} more characters do not fit in one reply. Search finds them.]`);
    }
    if (left.pictures > 0) this.note(`[Pictures that do not fit in one reply: ${left.pictures}.]`);
    this.#cut = left.chars + left.pictures > 0;
    return true;
  }

  /** Text joins the text before it, so that only pictures split a reply into blocks. */
  note(text: string): void {
    const last = this.parts.at(-1);
    if (typeof last === "string") this.parts[this.parts.length - 1] = `${last}\n\n${text}`;
    else this.parts.push(text);
  }

  /** Says how to get those of the `wanted` pages that were not taken. */
  notePagesLeft(wanted: readonly number[]): void {
    const left = wanted.slice(this.shown.length);
    if (left.length > 0) this.note(`The rest does not fit in one reply. Continue with pages="${formatRanges(left)}".`);
  }

  isWhole(total: number): boolean {
    return this.shown.length === total && !this.#cut;
  }

  #fits(parts: readonly Part[]): boolean {
    const texts = parts.filter((part) => typeof part === "string");
    const pictures = parts.filter((part) => typeof part !== "string");
    const chars = texts.reduce((sum, text) => sum + text.length + 2, 0);
    const pictureChars = pictures.reduce((sum, { data }) => sum + data.length, 0);
    return chars <= this.#chars && pictures.length <= this.#pictures && pictureChars <= this.#pictureChars;
  }

  #take(part: Part): void {
    if (typeof part === "string") {
      this.#chars -= part.length + 2;
      this.note(part);
    } else {
      this.#pictures--;
      this.#pictureChars -= part.data.length;
      this.parts.push(part);
    }
  }

  /** Gives the number of characters left out. */
  #takeStart(text: string): number {
    const room = text.slice(0, Math.max(0, this.#chars - 2));
    const lineEnd = room.lastIndexOf("\n");
    const start = lineEnd > room.length / 2 ? room.slice(0, lineEnd) : withoutHalfPair(room);
    if (start) this.#take(start);
    return text.length - start.length;
  }
}
