import { fenceFor } from "../../../text/fence.js";
import { runsOf } from "../../runs.js";
import { addressOf, embedName } from "../addresses.js";
import { type Span, Style } from "../blocks/block.js";
import { isCellValue } from "../blocks/labels.js";
import { isShifted } from "../blocks/shifted.js";
import { collapse } from "../dom/parse.js";
import { attribute, type Element } from "../dom/tree.js";

/** Characters that could start markup. An underscore inside a word cannot, nor can a `<` before a space. */
const MARKUP = /[\\`*[\]~]|<(?! )|&(?=#?\w{1,32};|#?\w{0,32}$)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu;
const MAY_BE_MARKUP = /[\\`*[\]~<&_]/;
const WORD_EDGE = /[^\s\p{P}\p{S}]/u;
/** TeX that a script would draw. A pair of single dollars counts only around TeX's own signs, since most are prices. */
const TEX =
  /(\\\(.{1,2000}?\\\)|\\\[.{1,2000}?\\\]|\$\$[^$]{1,2000}\$\$|\\begin\{[a-z]+\*?\}.{1,2000}\\end\{[a-z]+\*?\}|(?<![\w$])\$(?=[^\s$])(?=[^$]{0,300}(?:\\[a-zA-Z]|[_^][{\w]))[^$]{1,300}(?<=\S)\$(?!\w))/;
const MAY_BE_TEX = /[\\$]/;

interface Piece {
  markdown: string;
  style: number;
  /** Code that has yet to get its backticks. */
  code?: boolean;
}

function escapeText(text: string): string {
  return MAY_BE_MARKUP.test(text) ? text.replace(MARKUP, "\\$&") : text;
}

function codeSpan(code: string): string {
  const fence = fenceFor(code, 1);
  const padding = /^`|`$/.test(code) || (code.startsWith(" ") && code.endsWith(" ")) ? " " : "";
  return fence + padding + code + padding + fence;
}

function destination(address: string): string {
  const encoded = address.replace(/[\s<>\\|`]/g, encodeURIComponent).replace(/&(?=#?\w{1,32};)/g, "\\&");
  return /^[^()]*(?:\([^()]*\)[^()]*)?$/.test(encoded) ? encoded : encoded.replace(/[()]/g, "\\$&");
}

function picture(image: Element, base: string | undefined): string {
  const alt = collapse(attribute(image, "alt"));
  const isDecoration = alt === "" && (image.attributes.has("alt") || /^[01]$/.test(attribute(image, "width")));
  if (isDecoration) return "";
  if (/^\p{Extended_Pictographic}[^\p{L}]*$/u.test(alt)) return escapeText(alt);
  const address = addressOf(image, base);
  if (address) return `![${escapeText(alt)}](${destination(address)})`;
  return isCellValue(image) ? escapeText(alt) : "";
}

function embed({ element, link }: Span, base: string | undefined): string {
  const address = !link && addressOf(element, base);
  return address ? `[${escapeText(embedName(element))}](${destination(address)})` : "";
}

function piecesOf(span: Span, base: string | undefined): Piece[] {
  const { kind, text, element } = span;
  if (kind === "image") return [{ markdown: picture(element, base), style: 0 }];
  if (kind === "embed") return [{ markdown: embed(span, base), style: 0 }];
  if (kind === "break") return [{ markdown: "\n", style: 0 }];
  if (kind === "checkbox") return [{ markdown: element.attributes.has("checked") ? "[x]" : "[ ]", style: 0 }];
  const style = span.style & (Style.strong | Style.emphasis | Style.struck);
  const isCode = (span.style & Style.code) !== 0;
  if (isShifted(span)) {
    // Markdown has no marks for these, and without any, 10³ would read as 103.
    const tag = span.style & Style.raised ? "sup" : "sub";
    return [{ markdown: `<${tag}>${isCode ? codeSpan(text) : escapeText(text)}</${tag}>`, style }];
  }
  if (isCode) return [{ markdown: text, style, code: true }];
  if (!MAY_BE_TEX.test(text)) return [{ markdown: escapeText(text), style }];
  // As code, a formula needs no escapes, which would change it.
  return text
    .split(TEX)
    .map((part, index) => (index % 2 ? { markdown: part, style, code: true } : { markdown: escapeText(part), style }));
}

const isShown = ({ markdown }: Piece): boolean => markdown !== "";

/** Joins pieces. Where Markdown would show its marks instead of applying them, emphasis goes, and `<del>` strikes out. */
function emphasise(pieces: readonly Piece[]): string {
  if (pieces.every(({ style, code }) => style === 0 && !code)) return join(pieces.filter(isShown));
  // Two code spans cannot touch, so neighbours become one.
  const merged = runsOf(pieces.filter(isShown), (piece) => piece.code || piece).map(
    (run): Piece => ({
      markdown: run[0].code ? codeSpan(run.map(({ markdown }) => markdown).join("")) : run[0].markdown,
      style: run[0].style,
    }),
  );
  const runs = runsOf(merged, ({ style }) => style).map((run): Piece => ({ markdown: join(run), style: run[0].style }));
  let before = " ";
  let touchesMark = false;
  const marked = runs.map(({ markdown, style }, index): Piece => {
    const core = markdown.trim();
    const lead = markdown.slice(0, markdown.length - markdown.trimStart().length);
    const trail = markdown.slice(lead.length + core.length);
    const stars = "*".repeat(style & Style.strong ? 2 : 0) + (style & Style.emphasis ? "*" : "");
    const tildes = style & Style.struck ? "~~" : "";
    const fits = (outside: string, inside: string): boolean =>
      !WORD_EDGE.test(outside) || (/[\p{L}\p{N}]/u.test(inside) && !(stars && tildes));
    const after = (trail || runs[index + 1]?.markdown || " ").charAt(0);
    const applies =
      style !== 0 &&
      core !== "" &&
      (lead !== "" || (!touchesMark && fits(before, core.charAt(0)))) &&
      fits(after, core.slice(-1));
    before = markdown.slice(-1);
    touchesMark = applies && trail === "";
    if (applies) return { markdown: lead + tildes + stars + core + stars + tildes + trail, style };
    return { markdown: tildes && core ? `${lead}<del>${core}</del>${trail}` : markdown, style };
  });
  return join(marked);
}

/** A `!` must not turn the link after it into a picture. */
function join(pieces: readonly Piece[]): string {
  return pieces
    .map(({ markdown }, index) =>
      markdown.endsWith("!") && pieces[index + 1]?.markdown.startsWith("[") ? `${markdown.slice(0, -1)}\\!` : markdown,
    )
    .join("");
}

/** The spans share one link, or have none. */
function piecesOfRun(run: readonly [Span, ...Span[]], base: string | undefined): Piece[] {
  const [{ link }] = run;
  // A raised link is the mark of a footnote, and its brackets already set it apart.
  const isMark = link !== undefined && run.every(isShifted);
  const inner: Piece[] = [];
  for (const span of run) {
    for (const piece of piecesOf(isMark ? { ...span, style: span.style & ~Style.raised } : span, base))
      inner.push(piece);
  }
  const address = link && addressOf(link, base);
  if (!address) return inner;
  const shared = inner.reduce((style, piece) => style & piece.style, ~0);
  const label = emphasise(shared ? inner.map((piece) => ({ ...piece, style: piece.style & ~shared })) : inner);
  const words = label.trim().replaceAll("\n", " ");
  if (words === "") return inner;
  const [lead, trail] = [label.charAt(0), label.slice(-1)].map((edge) => (edge.trim() === "" ? edge : ""));
  return [{ markdown: `${lead}[${words}](${destination(address)})${trail}`, style: shared }];
}

/** Spans as Markdown, with a bare newline for each line break. */
export function writeInline(spans: readonly Span[], base: string | undefined): string {
  const pieces: Piece[] = [];
  for (const run of runsOf(spans, ({ link }) => link)) for (const piece of piecesOfRun(run, base)) pieces.push(piece);
  return emphasise(pieces).trim();
}
