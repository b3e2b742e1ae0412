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
import type { Rules } from "../layout/rules.js";
import type { Word } from "../layout/words.js";
import { type Grid, tableText, trimmed } from "./cells.js";
import { cellsIn } from "./cutting.js";
import { alignedGrid } from "./grid.js";
import { hasNumber, rowsOf, type Strip } from "./rows.js";

/** In points. Lines that come this close meet, and a double line is one. */
const SLACK = 3;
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

/** Rows often leave out the lines that the header has between its columns. Their cells are still apart. */
function fill(homes: Home[][], xs: readonly number[], ys: readonly number[], words: readonly Word[]): Grid {
  const indexIn = (edges: readonly number[], place: number): number =>
    edges.slice(1, -1).filter((edge) => edge <= place).length;
  const cells: Grid = homes.map((row) => row.map(() => []));
  for (const word of words) {
    const home = homes[indexIn(ys, middleOf(word))]?.[indexIn(xs, centreOf(word))];
    if (home) cells[home.y]?.[home.x]?.push(word);
  }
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

function refined(drawn: Grid, rules: Rules): Grid {
  const lines = linesOf(drawn.flat(2));
  if (hasUnruledColumns(drawn)) return trimmed(alignedGrid(lines, rules));
  return drawn
    .flatMap((row) => splitAtBlankLines(row))
    .flatMap((row) => splitBand(row, drawn.length <= 3 ? lines.length : Infinity));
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

/** Some tables rule only their groups of columns. Then many lines of a cell hold several numbers. */
function hasUnruledColumns(grid: Grid): boolean {
  return (grid[0] ?? []).some((_, x) => {
    const lines = grid.flatMap((row) => linesOf(row[x] ?? []));
    const split = lines.filter((line) => {
      const cells = cellsIn(line);
      return cells.length > 1 && cells.slice(1).every(({ words }) => hasNumber(words));
    });
    return split.length >= 3 && split.length > 0.5 * lines.length;
  });
}

function stripsOf(band: Word[][]): Strip[] {
  const columnOf = new Map(band.flatMap((cell, x) => cell.map((word) => [word, x] as const)));
  return linesOf(band.flat()).map((line) => ({
    line,
    cells: band.map((_, x) => line.words.filter((word) => columnOf.get(word) === x)),
  }));
}

/** After an empty line through all cells, a new label with text beside it starts a row. */
function splitAtBlankLines(band: Word[][]): Grid {
  const strips = stripsOf(band);
  const rows: Grid = [];
  for (const [i, { line, cells }] of strips.entries()) {
    const [label = [], ...values] = cells;
    const isFresh =
      line.baseline - (strips[i - 1]?.line.baseline ?? 0) > 1.9 * line.size && /^\P{Ll}/u.test(label[0]?.text ?? "");
    const row = rows.at(-1);
    if (!row || (isFresh && row[0]?.length && values.some((cell) => cell.length > 0))) rows.push(cells);
    else for (const [x, cell] of cells.entries()) row[x]?.push(...cell);
  }
  return band.flat().every(({ upright }) => upright) ? rows : [band];
}

/** Some tables rule only their header and their total. Then one band holds many rows. */
function splitBand(band: Word[][], tableLines: number): Grid {
  const strips = stripsOf(band);
  const records = strips.filter(({ cells }) => {
    const [, ...values] = cells.filter((cell) => cell.length > 0);
    return shareOf(values, hasNumber) >= 0.5;
  });
  const labelled = records.filter(({ cells }) => cells[band.findIndex((cell) => cell.length > 0)]?.length);
  const isStacked =
    records.length > 2 || (labelled.length > 1 && !/^[\p{Ll}(]/u.test(labelled[1]?.line.words[0]?.text ?? ""));
  return isStacked || (strips.length > 5 && strips.length > 0.7 * tableLines) ? rowsOf(strips, []) : [band];
}
