// Tables whose lines cross, and so draw their cells.
import type { Drawing } from "../engine/drawings.js";
import {
  areaOf,
  type Box,
  boxAround,
  centreOf,
  clustersOf,
  groupsOf,
  heightOf,
  holds,
  median,
  middleOf,
  overlapOf,
  shareOf,
  widthOf,
} from "../geometry.js";
import type { Inset } from "../layout/columns.js";
import { barChartsOf } from "../layout/figures.js";
import { joinLines, linesOf } from "../layout/lines.js";
import { FIGURE, wordAt } from "../layout/marks.js";
import type { Rules } from "../layout/rules.js";
import type { Word } from "../layout/words.js";
import { refined } from "./bands.js";
import { type Grid, tableText, trimmed } from "./cells.js";
import { cellsIn } from "./cutting.js";
import { hasNumber } from "./rows.js";

/** In points. Lines that come this close meet, and a double line is one. */
const SLACK = 3;
const MAX_ICON = 30;
/** A page with more is a map or a plan. */
const MAX_RULES = 3000;

export function ruledTables({ across, down }: Rules, words: readonly Word[], drawings: readonly Drawing[]): Inset[] {
  if (across.length + down.length > MAX_RULES) return [];
  const isAcross = new Set(across);
  const tables: Inset[] = [];
  const frames = clustersOf([...across, ...down], SLACK).map((lines) => ({ lines, box: boxAround(lines) }));
  for (const { lines, box } of frames.sort((a, b) => areaOf(a.box) - areaOf(b.box))) {
    // What surrounds a table is a frame.
    if (tables.some((table) => holds(table, box) || holds(box, table))) continue;
    const rules = {
      across: lines.filter((line) => isAcross.has(line)),
      down: lines.filter((line) => !isAcross.has(line)),
    };
    if (rules.across.length < 2 || rules.down.length < 1) continue;
    const inside = words.filter((word) => holds(box, word));
    const marks = drawings.filter((drawing) => holds(box, drawing));
    const text = cutsPhrase(inside, words) ? undefined : textOf(box, rules, inside, marks);
    if (text) tables.push({ ...box, text });
  }
  return tables;
}

/** The boxes of a form may touch by chance, and then their outline takes in half of a label. */
function cutsPhrase(inside: readonly Word[], words: readonly Word[]): boolean {
  const isInside = new Set(inside);
  return words.some((word, i) => {
    const next = words[i + 1];
    const isNear =
      next?.upright && word.upright && next.baseline === word.baseline && -overlapOf(word, next) < 0.4 * word.size;
    return isNear && isInside.has(word) !== isInside.has(next);
  });
}

function textOf(box: Box, rules: Rules, words: readonly Word[], drawings: readonly Drawing[]): string | undefined {
  const edges = (places: number[]): number[] => groupsOf(places, (place) => place, SLACK).map(median);
  const xs = edges([box.left, box.right, ...rules.down.map(centreOf)]);
  const ys = edges([box.top, box.bottom, ...rules.across.map(middleOf)]);
  if (xs.length < 3 || ys.length < 3 || words.length === 0) return undefined;
  const homes = homesOf(xs, ys, rules);
  const cells = fill(homes, xs, ys, words);
  if (trimmed(cells).length < 2 || isChart(box, cells, homes, drawings)) return undefined;

  for (const icon of drawings.filter(isIcon)) {
    const cell = cellAt(cells, homes, xs, ys, icon);
    if (cell?.length === 0) cell.push(wordAt(icon, FIGURE, []));
  }

  // A frame often holds the title and the notes too, in cells as wide as itself.
  const isRemark = (y: number): boolean => {
    const [first = [], ...rest] = cells[y] ?? [];
    return (
      rest.every((cell) => cell.length === 0) &&
      (first.length === 0 || (first.length > 6 && homes[y]?.every(({ x }) => x === 0) === true))
    );
  };
  const start = cells.findIndex((_, y) => !isRemark(y));
  const end = cells.findLastIndex((_, y) => !isRemark(y)) + 1;
  const grid = refined(trimmed(cells.slice(start, end)), rules);
  if (grid.length < 2 || (grid[0]?.length ?? 0) < 2) return undefined;
  const remark = (rows: Grid): string => joinLines(linesOf(rows.flat(2)), () => "\n");
  return [remark(cells.slice(0, start)), tableText(grid), remark(cells.slice(end))].filter(Boolean).join("\n\n");
}

/** A tick or a traffic light, which must not read as an empty cell. */
function isIcon(drawing: Drawing): boolean {
  return (
    drawing.kind === "image" ||
    (drawing.kind === "shape" && Math.min(widthOf(drawing), heightOf(drawing)) > SLACK && widthOf(drawing) < MAX_ICON)
  );
}

const indexIn = (edges: readonly number[], place: number): number =>
  edges.slice(1, -1).filter((edge) => edge <= place).length;

function cellAt(
  cells: Grid,
  homes: Home[][],
  xs: readonly number[],
  ys: readonly number[],
  box: Box,
): Word[] | undefined {
  const home = homes[indexIn(ys, middleOf(box))]?.[indexIn(xs, centreOf(box))];
  return home && cells[home.y]?.[home.x];
}

/** Rows often leave out the lines that the header has between its columns. Their cells are still apart. */
function fill(homes: Home[][], xs: readonly number[], ys: readonly number[], words: readonly Word[]): Grid {
  const cells: Grid = homes.map((row) => row.map(() => []));
  for (const word of words) cellAt(cells, homes, xs, ys, word)?.push(word);
  for (const { x, y } of new Set(homes.flat())) {
    const row = cells[y] ?? [];
    const width = homes[y]?.filter((home) => home.x === x && home.y === y).length ?? 1;
    const lines = width > 1 ? linesOf(row[x] ?? []).map(cellsIn) : [];
    const columnOf = (phrase: Box): number =>
      Math.min(Math.max(indexIn(xs, Math.min(phrase.left + 2 * SLACK, centreOf(phrase))), x), x + width - 1);
    const parted = lines.filter((line) => new Set(line.map(columnOf)).size > 1);
    if (parted.length <= 0.3 * lines.length && !parted.some((line) => line.some(({ words }) => hasNumber(words))))
      continue;
    row[x] = [];
    for (const phrase of lines.flat()) row[columnOf(phrase)]?.push(...phrase.words);
  }
  return cells;
}

interface Home {
  x: number;
  y: number;
}

/** For each place of the grid, the first place of the cell that it belongs to. */
function homesOf(xs: readonly number[], ys: readonly number[], { across, down }: Rules): Home[][] {
  const walls = xs.map((x) => down.filter((rule) => Math.abs(centreOf(rule) - x) <= 2 * SLACK));
  const homes: Home[][] = [];
  for (const [y, top] of ys.slice(0, -1).entries()) {
    const middle = (top + (ys[y + 1] ?? top)) / 2;
    const ceilings = across.filter((rule) => Math.abs(middleOf(rule) - top) <= SLACK + 1);
    const row: Home[] = [];
    for (const [x, left] of xs.slice(0, -1).entries()) {
      const centre = (left + (xs[x + 1] ?? left)) / 2;
      const beside = walls[x]?.some((rule) => rule.top < middle && rule.bottom > middle) ? undefined : row[x - 1];
      const above = ceilings.some((rule) => rule.left < centre && rule.right > centre) ? undefined : homes[y - 1]?.[x];
      row.push(beside ?? above ?? { x, y });
    }
    homes.push(row);
  }
  return homes;
}

/** A chart has lines that cross too, but little text between them. */
function isChart(box: Box, cells: Grid, homes: Home[][], drawings: readonly Drawing[]): boolean {
  const filled = shareOf([...new Set(homes.flat())], ({ x, y }) => cells[y]?.[x]?.length);
  const cover = cells.flat(2).reduce((area, word) => area + areaOf(word), 0) / areaOf(box);
  const hasPlot = drawings.some(
    (drawing) =>
      drawing.kind === "shape" &&
      Math.min(widthOf(drawing), heightOf(drawing)) > 0.25 * Math.min(widthOf(box), heightOf(box)) &&
      areaOf(drawing) < 0.9 * areaOf(box),
  );
  const isHeaded =
    shareOf(trimmed(cells)[0] ?? [], (cell) => cell.length) > 0.6 &&
    cells.some((row, y) => y < 2 && shareOf(row, (cell) => cell.length) > 0.7);
  return (
    (!isHeaded && (filled < 0.4 || cover < 0.03)) ||
    ((hasPlot || barChartsOf(drawings).length > 0) && cover < 0.12 && filled < 0.8)
  );
}
