// Gradient-boosted trees with a logistic loss, grown on histograms.
import { toByte } from "./bytes.mjs";
import { shuffled } from "./random.mjs";
import { source } from "./source.mjs";

const { LEVELS, LEAF_STEP, chanceOf, scoreRows } = source;

/** Each tree sees this share of the features, and about this share of the rows. */
const FEATURE_SHARE = 0.3;
const ROW_SHARE = 0.25;
/** Added to every leaf's weight, so that a leaf with little evidence says little. */
const SHRINKAGE = 100;
const MIN_LEAF_WEIGHT = 30;

/** Picks rows in proportion to how much they have to teach, and scales them so that the sums stay unbiased. */
function sampleRows({ labels, weights }, scores, slopes, curves, random) {
  let total = 0;
  for (let row = 0; row < labels.length; row++) {
    const chance = chanceOf(scores[row]);
    slopes[row] = weights[row] * (chance - labels[row]);
    curves[row] = weights[row] * chance * (1 - chance);
    total += Math.abs(slopes[row]) + curves[row];
  }
  const rows = [];
  const scale = (ROW_SHARE * labels.length) / total;
  for (let row = 0; row < labels.length; row++) {
    const chance = Math.min(1, scale * (Math.abs(slopes[row]) + curves[row]));
    if (random() >= chance) continue;
    slopes[row] /= chance;
    curves[row] /= chance;
    rows.push(row);
  }
  return Int32Array.from(rows);
}

/** The sums of slope and of curvature at each level of each feature. */
function histogramOf({ width, cells }, rows, columns, slopes, curves) {
  const histogram = new Float64Array(columns.length * LEVELS * 2);
  const stride = LEVELS * 2;
  for (const row of rows) {
    const start = row * width;
    const slope = slopes[row];
    const curve = curves[row];
    for (let column = 0; column < columns.length; column++) {
      const at = column * stride + 2 * cells[start + columns[column]];
      histogram[at] += slope;
      histogram[at + 1] += curve;
    }
  }
  return histogram;
}

function totalsOf(histogram) {
  let [slope, curve] = [0, 0];
  for (let level = 0; level < LEVELS; level++) {
    slope += histogram[2 * level];
    curve += histogram[2 * level + 1];
  }
  return { slope, curve };
}

/** The split that lowers the loss most. Where none does, every row goes left. */
function bestSplit(histogram, columns) {
  const { slope, curve } = totalsOf(histogram);
  let best = { feature: 0, threshold: LEVELS, gain: slope ** 2 / (curve + SHRINKAGE) };
  for (let column = 0; column < columns.length; column++) {
    let [leftSlope, leftCurve] = [0, 0];
    for (let level = 0; level < LEVELS - 1; level++) {
      leftSlope += histogram[2 * (column * LEVELS + level)];
      leftCurve += histogram[2 * (column * LEVELS + level) + 1];
      if (leftCurve < MIN_LEAF_WEIGHT || curve - leftCurve < MIN_LEAF_WEIGHT) continue;
      const gain =
        leftSlope ** 2 / (leftCurve + SHRINKAGE) + (slope - leftSlope) ** 2 / (curve - leftCurve + SHRINKAGE);
      if (gain > best.gain) best = { feature: columns[column], threshold: level, gain };
    }
  }
  return best;
}

/** `data` has a `matrix`, and a label from 0 to 1 and a weight for each of its rows. */
export function trainForest(data, { trees, depth, rate }, random) {
  const { matrix, labels } = data;
  const size = 1 << depth;
  const forest = {
    depth,
    features: new Uint8Array(trees * size),
    thresholds: new Uint8Array(trees * size),
    leaves: new Int8Array(trees * size),
  };
  const [scores, slopes, curves] = [0, 0, 0].map(() => new Float64Array(labels.length));
  const everyColumn = Uint8Array.from({ length: matrix.width }, (_, column) => column);
  if (matrix.width > 256) throw new Error("A feature's number must fit in a byte.");

  for (let start = 0; start < trees * size; start += size) {
    const [features, thresholds, leaves] = [forest.features, forest.thresholds, forest.leaves].map((all) =>
      all.subarray(start, start + size),
    );
    const columns = shuffled(everyColumn, random)
      .slice(0, Math.ceil(FEATURE_SHARE * matrix.width))
      .sort();
    const measure = (rows) => histogramOf(matrix, rows, columns, slopes, curves);

    const grow = (node, rows, histogram) => {
      if (node >= size) {
        const { slope, curve } = totalsOf(histogram);
        leaves[node - size] = toByte((-rate * slope) / (curve + SHRINKAGE) / LEAF_STEP);
        return;
      }
      const { feature, threshold } = bestSplit(histogram, columns);
      [features[node], thresholds[node]] = [feature, threshold];
      const middle = partition(rows, matrix, feature, threshold);
      const sides = [rows.subarray(0, middle), rows.subarray(middle)];
      // The larger side's histogram is what the smaller side's leaves of the parent's.
      const smaller = Number(sides[1].length < sides[0].length);
      const part = measure(sides[smaller]);
      for (let at = 0; at < part.length; at++) histogram[at] -= part[at];
      grow(2 * node + smaller, sides[smaller], part);
      grow(2 * node + 1 - smaller, sides[1 - smaller], histogram);
    };

    const rows = sampleRows(data, scores, slopes, curves, random);
    grow(1, rows, measure(rows));
    const steps = scoreRows({ depth, features, thresholds, leaves }, matrix);
    for (let row = 0; row < scores.length; row++) scores[row] += steps[row];
  }
  return forest;
}

/** Moves the rows that go left to the front, and returns how many they are. */
function partition(rows, { width, cells }, feature, threshold) {
  let middle = 0;
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    if (cells[row * width + feature] > threshold) continue;
    rows[at] = rows[middle];
    rows[middle++] = row;
  }
  return middle;
}
