import { count } from "../../text/quantities.js";
import { type Characters, spellOut, UNKNOWN } from "./characters.js";
import type { Field, Note } from "./engine/annotations.js";
import type { Glyph } from "./engine/glyphs.js";
import type { PageContent } from "./engine/pdfium.js";
import { type Box, holds, overlapOf, shareOf, turned, widthOf } from "./geometry.js";
import { arrange } from "./layout/arrange.js";
import { joinLines, linesOf } from "./layout/lines.js";
import { FIGURE, tickBoxesOf, wordAt } from "./layout/marks.js";
import { rulesOf, strikesOf } from "./layout/rules.js";
import { withDrawnSigns } from "./layout/signs.js";
import { type Word, wordsOf } from "./layout/words.js";
import { STAMP_CHARS } from "./limits.js";

/** In characters. A page with more is a map or a poster of data, and laying it out would take seconds. */
const MAX_LAID_OUT = 60_000;

export interface PageText {
  text: string;
  /** Why the text may not be enough, so that the page has to be seen. */
  shortfall?: "no text" | "little text" | "little text that can be read" | undefined;
}

/** A page as Markdown, with its fields in their places and its notes after it. If `hurried`, it is not laid out. */
export function pageText(content: PageContent, { hurried = false } = {}): PageText {
  const characters = spellOut(content.glyphs);
  const { fields, notes, ...page } = upright({ ...content, glyphs: characters.glyphs });
  const { glyphs, drawings } = withDrawnSigns(page.glyphs, page.drawings);
  const rules = rulesOf(drawings);
  const strikes = [...strikesOf(rules, glyphs), ...notes.flatMap(({ strikes, marked }) => (strikes ? marked : []))];
  const words = wordsOf(glyphs, strikes);
  const filled = fields.map((field) => wordAt(field, fieldText(field), words));
  const answers = [...filled, ...tickBoxesOf(rules, drawings, [...words, ...filled])];

  const plain = [plainText(glyphs), ...answers.map(({ text }) => text)].join("\n").trim();
  const isPlain = plain === "" || isVertical(glyphs);
  const layOut = (): string => arrange([...words, ...answers], rules, drawings);
  const laidOut = isPlain ? plain : hurried || plain.length > MAX_LAID_OUT ? undefined : layOut();
  const body =
    laidOut !== undefined && keepsAll(plain, laidOut)
      ? laidOut
      : `${plain}\n\n[This page could not be laid out, so its text is in the file's order.]`;
  const remarks = [...notes.map((note) => noteText(note, words)), ...doubts(characters)];
  const text = [body, remarks.join("\n")].filter(Boolean).join("\n\n");

  if (plain === "") return { text, shortfall: "no text" };
  if (characters.unknown + characters.guessed > glyphs.length / 3)
    return { text, shortfall: "little text that can be read" };
  const isScan =
    plain.length <= STAMP_CHARS && (body.includes(FIGURE) || drawings.some(({ kind }) => kind === "image"));
  return { text, shortfall: isScan ? "little text" : undefined };
}

/** Turns the page so that most of its text is upright, as a reader would. */
function upright(content: PageContent): PageContent {
  const shares = [0, 1, 2, 3].map((turn) => shareOf(content.glyphs, ({ face }) => face.turn === turn));
  const quarters = shares.indexOf(Math.max(...shares));
  if (quarters === 0) return content;
  const turn = <T extends Box>(boxes: T[]): T[] => boxes.map((box) => turned(box, quarters));
  return {
    glyphs: turn(content.glyphs).map((glyph) => {
      const own = glyph.face.turn;
      return { ...glyph, face: { ...glyph.face, turn: own < 0 ? own : (own + 4 - quarters) % 4 } };
    }),
    drawings: turn(content.drawings),
    fields: turn(content.fields),
    notes: content.notes.map((note) => ({ ...note, marked: turn(note.marked) })),
  };
}

/** In the file's order. */
function plainText(glyphs: readonly Glyph[]): string {
  const separated = glyphs.map((glyph, i) => {
    const last = glyphs[i - 1] ?? glyph;
    if (!glyph.afterSpace || isBelow(last, glyph)) return glyph.text;
    return (Math.abs(glyph.bottom - last.bottom) > glyph.face.size ? "\n" : " ") + glyph.text;
  });
  return separated.join("");
}

function isBelow(last: Glyph, next: Glyph): boolean {
  const step = (next.bottom - last.bottom) / next.face.size;
  return (
    /[\u3000-\u9fff\uac00-\ud7af\uff00-\uffef]/.test(next.text) &&
    overlapOf(last, next) > widthOf(next) / 2 &&
    step > 0.5 &&
    step < 1.5
  );
}

/** Chinese and Japanese may be written downwards, and are then drawn in the order in which they are read. */
function isVertical(glyphs: readonly Glyph[]): boolean {
  return shareOf(glyphs, (glyph, i) => isBelow(glyphs[i - 1] ?? glyph, glyph)) > 0.5;
}

/** Laying out may drop a hyphen or a row of dots or dashes, and turn a bracket round. It must keep all else. */
function keepsAll(plain: string, laidOut: string): boolean {
  const spare = new Map<string, number>();
  for (const character of laidOut) spare.set(character, (spare.get(character) ?? 0) + 1);
  for (const character of plain.replace(/[\s.·…()[\]{}]|[-=]{8,}|-(?=\p{L}|\s|$)/gu, "")) {
    const left = spare.get(character) ?? 0;
    if (left === 0) return false;
    spare.set(character, left - 1);
  }
  return true;
}

const oneLine = (text: string): string =>
  text
    .toWellFormed()
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();

const fieldText = ({ name, value }: Field): string => `[${oneLine(name) || "Field"}: ${oneLine(value) || "(empty)"}]`;

function noteText({ noun, author, text, marked }: Note, words: readonly Word[]): string {
  const quoted = joinLines(linesOf(words.filter((word) => marked.some((box) => holds(box, word)))), () => " ");
  const parts = [noun, author && ` by ${oneLine(author)}`, quoted && ` on "${quoted}"`, text && `: ${oneLine(text)}`];
  return `[${parts.join("")}]`;
}

function doubts({ unknown, guessed }: Characters): string[] {
  const faults = [
    unknown > 0 &&
      `${UNKNOWN} stands for ${count(unknown, "character")} that the file does not name, such as a sign or a unit.`,
    guessed > 0 && `${count(guessed, "character")} had to be guessed from a font's codes.`,
  ].filter(Boolean);
  return faults.length > 0
    ? [`[${faults.join(" ")} To see them, Read or WebFetch this page with pictures: true.]`]
    : [];
}
