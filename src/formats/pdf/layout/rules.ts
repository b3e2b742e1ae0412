import type { Drawing } from "../engine/drawings.js";
import type { Glyph } from "../engine/glyphs.js";
import { type Box, boxAround, centreOf, groupsOf, heightOf, holds, middleOf, turned, widthOf } from "../geometry.js";

// In points.
const SAME_LINE = 1;
const MAX_BREAK = 3;
const MIN_LENGTH = 5;
const MAX_STRIPE = 120;
/** A page with more is a picture. */
const MAX_SHADES = 2000;

/** The straight lines on a page, each whole, however many strokes drew it. */
export interface Rules {
  across: Box[];
  down: Box[];
}

export function rulesOf(drawings: readonly Drawing[]): Rules {
  const strokes = drawings.filter(({ kind }) => kind === "rule");
  const down = joinAcross(strokes.map((stroke) => turned(stroke, 1))).map((rule) => turned(rule, 3));
  return { across: joinAcross(strokes), down };
}

/** Where shaded rows begin and end. A shade within a shade is only behind one line of text. */
export function stripeEdgesOf(drawings: readonly Drawing[]): Box[] {
  const shades = drawings.filter((drawing) => drawing.kind === "shade" && heightOf(drawing) < MAX_STRIPE);
  if (shades.length > MAX_SHADES) return [];
  const outer = shades.filter(
    (shade) => !shades.some((other) => heightOf(other) > heightOf(shade) + 1 && holds(other, shade)),
  );
  return joinAcross(
    outer.flatMap((shade) => [
      { ...shade, bottom: shade.top },
      { ...shade, top: shade.bottom },
    ]),
  );
}

function joinAcross(strokes: readonly Box[]): Box[] {
  const level = strokes.filter((stroke) => widthOf(stroke) >= heightOf(stroke) || heightOf(stroke) <= MAX_BREAK);
  return groupsOf(level, middleOf, SAME_LINE).flatMap((group) => {
    const rules: Box[] = [];
    for (const stroke of group.sort((a, b) => a.left - b.left)) {
      const last = rules.at(-1);
      if (last && stroke.left <= last.right + MAX_BREAK) rules[rules.length - 1] = boxAround([last, stroke]);
      else rules.push(stroke);
    }
    return rules.filter((rule) => widthOf(rule) >= MIN_LENGTH && widthOf(rule) > heightOf(rule));
  });
}

/** The stretches of text that a rule runs through from end to end. A chart's line that crosses a label does not. */
export function strikesOf({ across }: Rules, glyphs: readonly Glyph[]): Box[] {
  const levels = groupsOf(
    glyphs.filter(({ face }) => face.turn === 0),
    ({ bottom }) => bottom,
    0.1,
  );
  return across.flatMap((rule) => {
    const crosses = ({ bottom, face }: Glyph): boolean => Math.abs((bottom - middleOf(rule)) / face.size - 0.31) < 0.14;
    const crossed = levels
      .filter(([first]) => Math.abs(first.bottom - middleOf(rule)) < first.face.size)
      .flatMap((level) =>
        level.filter((glyph) => crosses(glyph) && centreOf(glyph) > rule.left && centreOf(glyph) < rule.right),
      );
    const covered = crossed.reduce((sum, glyph) => sum + widthOf(glyph), 0);
    return covered > 0.6 * widthOf(rule) &&
      heightOf(rule) < 2.5 &&
      crossed.some(({ text }) => /[\p{L}\p{N}]/u.test(text))
      ? [boxAround(crossed)]
      : [];
  });
}
