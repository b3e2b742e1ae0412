// Cuts HTML into tags and text by the standard's rules. Most of a page is scripts and values that nobody reads, and
// this leaps over those, where a general tokenizer would step through them.

import { decodeHTMLAttribute } from "entities/decode";
import { nameAt } from "./names.js";
import { Attributes, NO_ATTRIBUTES, tagSet } from "./tree.js";

export interface TokenSink {
  /** Returns whether the element's content is raw text, in which only its own end tag is markup. */
  open(name: string, attributes: Attributes, offset: number, selfClosing: boolean): boolean;
  close(name: string, offset: number): void;
  /** Character references are left as they are, since most text is never shown. */
  text(raw: string, offset: number): void;
}

const READ_ATTRIBUTES = tagSet(`class id role itemprop itemtype href src data-src alt title width style hidden
  aria-hidden aria-label open start reversed value type checked colspan rowspan lang data-lang data-language name
  property content encoding alttext media data-testid shadowrootmode slot linethickness close data-latex data height rel
  datetime http-equiv`);

const [BANG, QUOTE, APOSTROPHE, SLASH, EQUALS, GREATER, QUESTION] = [33, 34, 39, 47, 61, 62, 63];
const COMMENT_END = /--!?>/g;
const SCRIPT_MARK = /<!(?=--)|<\/?script(?=[\s/>])/gi;
const COMMENTED_SCRIPT_MARK = /-->|<\/?script(?=[\s/>])/gi;

const isSpace = (code: number): boolean => code === 32 || code === 10 || code === 9 || code === 13 || code === 12;
const isLetter = (code: number): boolean => (code | 32) >= 97 && (code | 32) <= 122;
const endsName = (code: number): boolean => code <= GREATER && (code === GREATER || code === SLASH || isSpace(code));

export function tokenize(html: string, sink: TokenSink): void {
  new Tokenizer(html, sink).read();
}

class Tokenizer {
  private at = 0;

  constructor(
    private readonly html: string,
    private readonly sink: TokenSink,
  ) {}

  read(): void {
    const { html } = this;
    while (this.at < html.length) {
      this.readText(this.nextMarkup());
      if (this.at >= html.length) return;
      const code = this.codeAt(this.at + 1);
      if (isLetter(code)) this.readStartTag();
      else if (code === SLASH && isLetter(this.codeAt(this.at + 2))) this.readEndTag();
      else this.skipComment();
    }
  }

  /** -1 beyond the end. */
  private codeAt(at: number): number {
    return at < this.html.length ? this.html.charCodeAt(at) : -1;
  }

  /** The end of the page if the text is not there. */
  private indexOf(text: string, from: number): number {
    const found = this.html.indexOf(text, from);
    return found < 0 ? this.html.length : found;
  }

  private nextMarkup(): number {
    for (let at = this.indexOf("<", this.at); ; at = this.indexOf("<", at + 1)) {
      const code = this.codeAt(at + 1);
      if (at >= this.html.length || isLetter(code) || code === SLASH || code === BANG || code === QUESTION) return at;
    }
  }

  private readText(end: number): void {
    if (end > this.at) this.sink.text(this.html.slice(this.at, end), this.at);
    this.at = end;
  }

  /** A tag that the page cuts short counts for nothing. */
  private readStartTag(): void {
    const offset = this.at + 1;
    const name = this.readName(offset, false);
    let attributes = NO_ATTRIBUTES;
    let selfClosing = false;
    for (let code = this.codeAt(this.at); code !== GREATER; code = this.codeAt(this.at)) {
      if (code < 0) return;
      selfClosing = code === SLASH;
      if (endsName(code)) this.at++;
      else attributes = this.readAttribute(attributes);
    }
    this.at++;
    if (!this.sink.open(name, attributes, offset, selfClosing)) return;
    this.readText(name === "script" ? this.endOfScript() : this.endOfRawText(name));
  }

  private readEndTag(): void {
    const offset = this.at + 2;
    const name = this.readName(offset, false);
    this.at = this.indexOf(">", this.at) + 1;
    this.sink.close(name, offset);
  }

  private readName(start: number, isAttribute: boolean): string {
    const { html } = this;
    let end = start + 1;
    for (; end < html.length; end++) {
      const code = html.charCodeAt(end);
      if (endsName(code) || (code === EQUALS && isAttribute)) break;
    }
    this.at = end;
    return nameAt(html, start, end);
  }

  /** Returns the attributes with the next one, if that is of any use. */
  private readAttribute(attributes: Attributes): Attributes {
    const name = this.readName(this.at, true);
    const isWanted = READ_ATTRIBUTES.has(name);
    const raw = this.readValue(isWanted);
    if (!isWanted) return attributes;
    const value = raw.includes("&") ? decodeHTMLAttribute(raw) : raw;
    if (attributes === NO_ATTRIBUTES) return new Attributes([name, value]);
    attributes.add(name, value);
    return attributes;
  }

  private readValue(isWanted: boolean): string {
    if (this.skipSpace() !== EQUALS) return "";
    this.at++;
    const first = this.skipSpace();
    const isQuoted = first === QUOTE || first === APOSTROPHE;
    const start = isQuoted ? this.at + 1 : this.at;
    const end = isQuoted ? this.indexOf(first === QUOTE ? '"' : "'", start) : this.endOfBareValue();
    this.at = isQuoted ? end + 1 : end;
    return isWanted ? this.html.slice(start, end) : "";
  }

  /** Returns the code of what follows. */
  private skipSpace(): number {
    while (isSpace(this.codeAt(this.at))) this.at++;
    return this.codeAt(this.at);
  }

  private endOfBareValue(): number {
    for (let at = this.at; ; at++) {
      const code = this.codeAt(at);
      if (code < 0 || code === GREATER || isSpace(code)) return at;
    }
  }

  /** Whatever else starts like a tag, such as a doctype or a CDATA section, ends at the first `>`. */
  private skipComment(): void {
    const { html, at } = this;
    if (html.startsWith("<!--", at)) {
      COMMENT_END.lastIndex = at + 2;
      this.at = COMMENT_END.test(html) ? COMMENT_END.lastIndex : html.length;
    } else this.at = this.indexOf(">", at) + 1;
  }

  private endOfRawText(name: string): number {
    const { html } = this;
    for (let at = this.indexOf("</", this.at); ; at = this.indexOf("</", at + 2)) {
      const end = at + 2 + name.length;
      if (at >= html.length || (endsName(this.codeAt(end)) && html.slice(at + 2, end).toLowerCase() === name))
        return at;
    }
  }

  /** After a `<!--`, a script may write another, and that one's end tag is not its own. */
  private endOfScript(): number {
    const end = this.endOfRawText("script");
    if (!this.html.slice(this.at, end).includes("<!--")) return end;
    let [marks, from, isNested] = [SCRIPT_MARK, this.at, false];
    for (;;) {
      marks.lastIndex = from;
      const found = marks.exec(this.html);
      if (!found) return this.html.length;
      const [mark] = found;
      from = marks.lastIndex;
      if (mark.startsWith("</") && !isNested) return found.index;
      if (mark === "<!") marks = COMMENTED_SCRIPT_MARK;
      else if (mark === "-->") [marks, isNested] = [SCRIPT_MARK, false];
      else isNested = marks === COMMENTED_SCRIPT_MARK && !mark.startsWith("</");
    }
  }
}
