import type { Drawing } from "../engine/drawings.js";
import {
  areaOf,
  type Box,
  boxAround,
  clustersOf,
  groupsOf,
  heightOf,
  holds,
  touches,
  turned,
  widthOf,
} from "../geometry.js";
import type { Word } from "./words.js";

// In points.
const MIN_IMAGE_SIDE = 20;
const MIN_DRAWING_SIDE = 40;
const MAX_GAP = 14;
/** So many small shades are a heat map. */
const MIN_TILES = 200;
/** Text covers less of a chart than this, and more of a box around a paragraph. */
const MAX_TEXT_COVER = 0.15;

export interface Figure extends Box {
  /** The text over it is its labels. That over an image is more often the page's own, as on a scan. */
  isLabelled: boolean;
}

/** Images, and drawings such as charts. */
export function figuresOf(drawings: readonly Drawing[], words: readonly Word[]): Figure[] {
  const isLarge = (box: Box, side: number): boolean => Math.min(widthOf(box), heightOf(box)) >= side;
  const isBare = (box: Box): boolean =>
    words.reduce((area, word) => area + (holds(box, word) ? areaOf(word) : 0), 0) < MAX_TEXT_COVER * areaOf(box);
  const images = merged(
    drawings.filter(({ kind }) => kind === "image"),
    1,
  ).filter((box) => isLarge(box, MIN_IMAGE_SIDE));

  // A large shape with text on it is a background or a frame.
  const shapes = drawings.filter(
    (drawing) => drawing.kind === "shape" && (!isLarge(drawing, MIN_DRAWING_SIDE) || isBare(drawing)),
  );
  const rules = drawings.filter(({ kind }) => kind === "rule");
  const withRules = (box: Box): Box => boxAround([box, ...rules.filter((rule) => touches(box, rule, 2))]);
  const bare = drawings.filter((drawing) => drawing.kind === "shade" && isLarge(drawing, 10) && isBare(drawing));
  // The lines of a scale run behind a bar, and those of a table only along its cells.
  const scaled = bare.filter(
    (shade) => rules.filter((rule) => touches(shade, rule, -4)).length > 1 && !words.some((word) => holds(shade, word)),
  );
  const tiles = drawings.filter(
    (drawing) => drawing.kind === "shade" && widthOf(drawing) + heightOf(drawing) < MAX_GAP,
  );
  const charts = merged(
    [...shapes, ...(tiles.length > MIN_TILES ? tiles : []), ...scaled, ...barChartsOf(drawings)],
    MAX_GAP,
  ).map((box) => withRules(withRules(box)));
  const drawn = merged(charts, 0).filter((box) => isLarge(box, MIN_DRAWING_SIDE) && isBare(box));
  return merged([...images, ...drawn], 0).map((box) => ({
    ...box,
    isLabelled: !images.some((image) => holds(box, image)),
  }));
}

/** Shades of one thickness that start on one line and end on several. */
export function barChartsOf(drawings: readonly Drawing[]): Box[] {
  const shades = drawings.filter(({ kind }) => kind === "shade");
  return [0, 1].flatMap((quarters) =>
    groupsOf(
      shades.map((shade) => turned(shade, quarters)),
      ({ bottom }) => bottom,
      0.5,
    )
      .flatMap((level) => groupsOf(level, widthOf, 0.7))
      .filter(
        (bars) => groupsOf(bars, ({ top }) => top, 1.5).length > 2 && groupsOf(bars, ({ left }) => left, 1).length > 2,
      )
      .map((bars) => turned(boxAround(bars), (4 - quarters) % 4)),
  );
}

/** Grows boxes over their neighbours. A map has a hundred thousand shapes, but only a few such boxes at a time. */
function merged(boxes: readonly Box[], slack: number): Box[] {
  const grown: Box[] = [];
  for (const box of boxes) {
    const at = grown.findLastIndex((other) => touches(box, other, slack));
    grown[at < 0 ? grown.length : at] = boxAround([box, grown[at] ?? box]);
  }
  return clustersOf(grown, slack).map(boxAround);
}
