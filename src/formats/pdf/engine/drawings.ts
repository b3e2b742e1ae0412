import { type Box, boxAround, cutTo, heightOf, widthOf } from "../geometry.js";
import { boxOf, type Engine, floatAt } from "./engine.js";

const OBJECT_PATH = 2;
const OBJECT_IMAGE = 3;
const OBJECT_SHADING = 4;
const OBJECT_FORM = 5;
const SEGMENT_CURVE = 1;
const SEGMENT_MOVE = 2;
/** In points. A filled box that is no thicker stands for a line. */
const MAX_RULE_WIDTH = 3.2;
const MAX_SLOPE = 0.6;
/** Smaller things are many, and matter little if they are partly hidden. */
const MIN_CLIPPED = 150;

export interface Drawing extends Box {
  /** A `rule` runs straight across or down. A `shade` is a filled box, and a `shape` has curves or slopes. */
  kind: "rule" | "shade" | "shape" | "image";
  /** Of a shape: it is only an outline. */
  isHollow?: boolean;
}

type Matrix = [a: number, b: number, c: number, d: number, e: number, f: number];

interface Point {
  x: number;
  y: number;
  curved: boolean;
}

/** All that a page draws besides its text. */
export function readDrawings(engine: Engine, page: number): Drawing[] {
  const drawings: Drawing[] = [];
  const visit = (object: number, outer: Matrix): void => {
    const type = engine._FPDFPageObj_GetType(object);
    if (type === OBJECT_FORM) {
      const matrix = matrixOf(engine, object, outer);
      for (let i = 0, total = engine._FPDFFormObj_CountObjects(object); i < total; i++)
        visit(engine._FPDFFormObj_GetObject(object, i), matrix);
    } else if (type === OBJECT_PATH) {
      const outlines = pathDrawings(engine, object, matrixOf(engine, object, outer));
      for (const drawing of clipped(engine, object, outer, outlines)) drawings.push(drawing);
    } else if (type === OBJECT_IMAGE || type === OBJECT_SHADING) {
      const { scratch } = engine;
      engine._FPDFPageObj_GetBounds(object, scratch, scratch + 4, scratch + 8, scratch + 12);
      const box = between(pointAt(engine, 0, outer), pointAt(engine, 2, outer));
      const kind = isThin(box) ? "rule" : type === OBJECT_IMAGE ? "image" : "shade";
      drawings.push(...clipped(engine, object, outer, [{ ...box, kind }]));
    }
  };
  for (let i = 0, total = engine._FPDFPage_CountObjects(page); i < total; i++)
    visit(engine._FPDFPage_GetObject(page, i), [1, 0, 0, 1, 0, 0]);
  return drawings;
}

function matrixOf(engine: Engine, object: number, [A, B, C, D, E, F]: Matrix): Matrix {
  engine._FPDFPageObj_GetMatrix(object, engine.scratch);
  const [a = 1, b = 0, c = 0, d = 1, e = 0, f = 0] = engine.HEAPF32.subarray(
    engine.scratch / 4,
    engine.scratch / 4 + 6,
  );
  return [a * A + b * C, a * B + b * D, c * A + d * C, c * B + d * D, e * A + f * C + E, e * B + f * D + F];
}

function pointAt(engine: Engine, index: number, [a, b, c, d, e, f]: Matrix, curved = false): Point {
  const [x, y] = [floatAt(engine, index), floatAt(engine, index + 1)];
  return { x: a * x + c * y + e, y: b * x + d * y + f, curved };
}

const between = (from: Point, to: Point): Box => boxOf(from.x, from.y, to.x, to.y);
const thicknessOf = (box: Box): number => Math.min(widthOf(box), heightOf(box));
const isThin = (box: Box): boolean => thicknessOf(box) <= MAX_RULE_WIDTH;

/** A cropped photograph, or a curve that leaves its chart, reaches further than it shows. */
function clipped(engine: Engine, object: number, outer: Matrix, drawings: Drawing[]): Drawing[] {
  if (!drawings.some((box) => widthOf(box) + heightOf(box) > MIN_CLIPPED)) return drawings;
  const clip = engine._FPDFPageObj_GetClipPath(object);
  const windows = Array.from({ length: engine._FPDFClipPath_CountPaths(clip) }, (_, path) => {
    const total = engine._FPDFClipPath_CountPathSegments(clip, path);
    const points = outlinesOf(engine, total, (i) => engine._FPDFClipPath_GetPathSegment(clip, path, i), outer).flat();
    return boxAround(points.map((point) => between(point, point)));
  });
  return drawings
    .map((drawing) => windows.reduce(cutTo<Drawing>, drawing))
    .filter((box) => Math.min(widthOf(box), heightOf(box)) >= -1);
}

function pathDrawings(engine: Engine, path: number, matrix: Matrix): Drawing[] {
  const drawings: Drawing[] = [];
  const { scratch } = engine;
  engine._FPDFPath_GetDrawMode(path, scratch, scratch + 4);
  const [filled, stroked] = [engine.HEAP32[scratch / 4], engine.HEAP32[scratch / 4 + 1]];
  engine._FPDFPageObj_GetFillColor(path, scratch, scratch + 4, scratch + 8, scratch + 12);
  const coloured = filled && engine.HEAP32.subarray(scratch / 4, scratch / 4 + 3).some((level) => level < 250);
  const total = engine._FPDFPath_CountSegments(path);
  for (const points of outlinesOf(engine, total, (i) => engine._FPDFPath_GetPathSegment(path, i), matrix)) {
    const edges = points.slice(1).map((to, i) => ({ ...between(points[i] ?? to, to), curved: to.curved }));
    if (edges.length === 0) continue;
    const straight = edges.filter((edge) => !edge.curved && thicknessOf(edge) <= MAX_SLOPE);
    const box = boxAround(edges);
    if (isThin(box)) {
      // A curve may be drawn as a thousand short strokes.
      const slopes = !filled && thicknessOf(box) > 0.1 * Math.max(widthOf(box), heightOf(box));
      if (filled || stroked) drawings.push({ ...box, kind: slopes ? "shape" : "rule" });
      continue;
    }
    if (stroked)
      for (const { left, top, right, bottom } of straight) drawings.push({ left, top, right, bottom, kind: "rule" });
    if (straight.length < edges.length) {
      if (stroked || coloured) drawings.push({ ...box, kind: "shape", isHollow: !coloured });
    } else if (coloured) drawings.push({ ...box, kind: "shade" });
  }
  return drawings;
}

function outlinesOf(engine: Engine, total: number, segmentAt: (index: number) => number, matrix: Matrix): Point[][] {
  const outlines: Point[][] = [];
  for (let i = 0; i < total; i++) {
    const segment = segmentAt(i);
    const type = engine._FPDFPathSegment_GetType(segment);
    engine._FPDFPathSegment_GetPoint(segment, engine.scratch, engine.scratch + 4);
    if (type === SEGMENT_MOVE) outlines.push([]);
    outlines.at(-1)?.push(pointAt(engine, 0, matrix, type === SEGMENT_CURVE));
  }
  return outlines;
}
