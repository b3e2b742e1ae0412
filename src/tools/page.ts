import { PinfoldError } from "../errors.js";
import { count, formatSize } from "../text/quantities.js";
import type { Call } from "../workspace/call.js";
import { cutText, NOTICE_CHARS } from "./reply.js";

export interface PageOptions<Item> {
  /** How many items to skip. */
  offset?: number | undefined;
  /** The most items to show. */
  limit?: number | undefined;
  /** What an item is called in the notice. */
  noun?: string;
  /** The items will be shown one a line, not as JSON. */
  asLines?: boolean;
  /** How many characters an item takes, if it will be shown in yet another way. */
  sizeOf?(item: Item): number;
  /** How many characters of the reply are taken by something else. */
  reserve?: number;
}

/** Keeps as much of a list as fits the reply, and only counts the rest, so that a list of any length can pass through. */
export class Page<Item> {
  readonly #call: Call;
  readonly #options: PageOptions<Item>;
  readonly #items: Item[] = [];
  #room: number;
  /** The room that the items which were kept have left. */
  #spare = 0;
  #total = 0;
  #heldChars = 0;
  #wasItemCut = false;

  constructor(call: Call, options: PageOptions<Item> = {}) {
    this.#call = call;
    this.#options = options;
    this.#room = call.replyChars - NOTICE_CHARS - (options.reserve ?? 0);
  }

  static of<Item>(call: Call, items: Iterable<Item>, options?: PageOptions<Item>): Item[] {
    const page = new Page<Item>(call, options);
    for (const item of items) page.add(item);
    return page.finish();
  }

  /** How many items it has kept so far. */
  get length(): number {
    return this.#items.length;
  }

  /** From here on items are only counted. */
  get isFull(): boolean {
    return this.#room < 0 || this.#items.length === this.#options.limit;
  }

  /** Whether any of the next so many items would be shown. If not, they need not be made: `skip` them. */
  wants(items: number): boolean {
    return !this.isFull && this.#total + items > (this.#options.offset ?? 0);
  }

  add(item: Item): void {
    if (++this.#total <= (this.#options.offset ?? 0) || this.isFull) return;
    const room = this.#room;
    if (Number.isFinite(room)) this.#room -= this.#sizeOf(item) + 1;
    else if (typeof item === "string") this.#hold(item);
    if (!this.isFull) {
      this.#items.push(item);
      this.#spare = this.#room;
    } else if (this.#items.length === 0) this.#items.push(this.#options.sizeOf ? item : this.#shorten(item, room));
  }

  /** Counts items that are known to be there and will not be shown. */
  skip(items: number): void {
    this.#total += items;
  }

  /** The items that are shown. If any are left out, the call gets a notice. */
  finish(): Item[] {
    const { offset = 0, noun = "item" } = this.#options;
    this.#makeRoomForNotices();
    const end = offset + this.#items.length;
    const total = count(this.#total, noun);
    if (this.#wasItemCut) {
      this.#call.notices.push(`The ${noun} is longer than a reply, so only its start is shown (limits.replyChars).`);
    }
    if (end < this.#total) {
      this.#call.notices.push(`Showing ${offset + 1}-${end} of ${total}. Go on with offset=${end}.`);
    } else if (offset > 0 && offset >= this.#total) this.#call.notices.push(`offset is past the end of the ${total}.`);
    return this.#items;
  }

  #makeRoomForNotices(): void {
    let spare = this.#spare - this.#call.sizeOf(this.#call.notices.join("\n\n"));
    while (spare < 0 && this.#items.length > 1) spare += this.#sizeOf(this.#items.pop() as Item) + 1;
  }

  /** A program gets the whole list, which must not take all the memory. */
  #hold(text: string): void {
    const { maxFileSize } = this.#call.workspace.settings.limits;
    this.#heldChars += text.length;
    this.#call.checkValue?.(this.#heldChars + this.#items.length * '"",'.length);
    if (this.#heldChars <= maxFileSize) return;
    const message = `The result is larger than limits.maxFileSize (${formatSize(maxFileSize)}). Ask for a part at a time.`;
    throw new PinfoldError("too_large", message);
  }

  #sizeOf(item: Item): number {
    const { sizeOf, asLines } = this.#options;
    if (sizeOf) return sizeOf(item);
    return asLines ? this.#call.sizeOf(`${item}\n`) - 1 : this.#call.sizeOf(JSON.stringify(item) ?? "null");
  }

  /** An item that no reply can hold would otherwise stop the paging for good. */
  #shorten(item: Item, room: number): Item {
    let text = typeof item === "string" ? item : JSON.stringify(item);
    while (text !== "" && this.#sizeOf(text as Item) >= room) {
      text = cutText(text, Math.floor((text.length * room) / this.#sizeOf(text as Item)) - 2);
    }
    this.#wasItemCut = true;
    return text as Item;
  }
}
