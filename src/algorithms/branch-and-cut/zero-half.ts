import type { Box } from "../../model/propagate.js";
import { feasibilityTolerance, roundingTolerance } from "../../runtime/tolerances.js";
import { activityOf, type Row } from "./pool.js";

/** sign × row ≤ limit, with whole numbers throughout. */
interface Inequality {
  readonly row: Row;
  readonly sign: 1 | -1;
  readonly limit: number;
  readonly slack: number;
}

/** A sum of inequalities, modulo 2. */
interface Sum {
  /** A bit for each column that is off its bounds, then one for each inequality in the sum. */
  readonly bits: Int32Array;
  /** Whether the right-hand side is odd, once every column is measured from its nearer bound. */
  odd: boolean;
  slack: number;
  used: boolean;
}

/** Elimination is cubic, so it takes only the tightest rows. */
const mostRows = 600;
/** A sum's weight is its slack plus the values of its odd columns, and its cut is violated by (1 − weight) / 2. */
const heaviest = 0.8;
const mostCuts = 10;
/** Elimination ends once it has found so many violated sums, and the most promising so many of them are worked out. */
const candidates = { found: 5 * mostCuts, workedOut: 2 * mostCuts };
/** Coefficients stay below this, so that their sums are exact and their parity can be read from their bits. */
const coefficientLimit = 2 ** 20;
const negligible = feasibilityTolerance;

/**
 * {0, ½}-cuts (Caprara and Fischetti 1996): half the sum of some integer rows and bounds, rounded down. They include
 * the blossom and odd-cycle inequalities. The sums come from Gaussian elimination modulo 2, which removes the columns
 * of greatest value first (Koster, Zymolka and Kutschka 2009).
 */
export function zeroHalfCuts(rows: readonly Row[], box: Box, x: Float64Array): Row[] {
  const nearer = x.map(
    (value, j) => (value - box.lower[j] <= box.upper[j] - value ? box.lower : box.upper)[j],
  );
  const offsets = x.map((value, j) => Math.abs(value - nearer[j]));
  const columns = Array.from(x.keys()).filter((j) => offsets[j] > negligible);
  columns.sort((a, b) => Math.min(offsets[b], 1) - Math.min(offsets[a], 1));
  const inequalities = tightInequalities(rows, x);
  const sums = initialSums(inequalities, columns, nearer);
  const weights = Float64Array.from(columns, (j) => offsets[j]);

  const found = new Map<string, { members: Inequality[]; weight: number; promise: number }>();
  const examine = (sum: Sum): void => {
    const weight = sum.odd ? weightOf(sum, weights) : Infinity;
    if (weight > heaviest) return;
    const members = inequalities.filter((_, k) => hasBit(sum.bits, columns.length + k));
    const size = members.reduce((total, { row }) => total + row.indices.length, 0);
    found.set(sum.bits.join(), { members, weight, promise: (1 - weight) / Math.sqrt(1 + size) });
  };
  sums.forEach(examine);
  for (let bit = 0; bit < columns.length && found.size < candidates.found; bit++)
    eliminate(sums, bit, examine);
  return [...found.values()]
    .sort((a, b) => b.promise - a.promise)
    .slice(0, candidates.workedOut)
    .map(({ members, weight }) => ({ cut: halved(members, box, nearer), weight }))
    .map(({ cut, weight }) => ({ cut, distance: (1 - weight) / Math.sqrt(1 + cut.indices.length) }))
    .sort((a, b) => b.distance - a.distance)
    .slice(0, mostCuts)
    .map(({ cut }) => cut)
    .filter((cut) => activityOf(cut, x) > cut.upper + negligible);
}

/** Whether a row can be part of such a cut. Its sides need not be whole. */
export function isIntegerRow({ indices, values }: Row, isInteger: (column: number) => boolean): boolean {
  return values.every(
    (value, k) => Number.isInteger(value) && Math.abs(value) < coefficientLimit && isInteger(indices[k]),
  );
}

function tightInequalities(rows: readonly Row[], x: Float64Array): Inequality[] {
  const inequalities: Inequality[] = [];
  for (const row of rows) {
    const activity = activityOf(row, x);
    const sign = row.upper - activity <= activity - row.lower ? 1 : -1;
    const side = sign > 0 ? row.upper : -row.lower;
    const limit = Math.floor(side + negligible + roundingTolerance * Math.abs(side));
    const slack = limit - sign * activity;
    if (slack <= heaviest) inequalities.push({ row, sign, limit, slack: slack > negligible ? slack : 0 });
  }
  inequalities.sort((a, b) => a.slack - b.slack || a.row.indices.length - b.row.indices.length);
  return inequalities.slice(0, mostRows);
}

function initialSums(inequalities: readonly Inequality[], columns: number[], nearer: Float64Array): Sum[] {
  const bitOf = new Int32Array(nearer.length).fill(-1);
  for (const [bit, column] of columns.entries()) bitOf[column] = bit;
  return inequalities.map(({ row: { indices, values }, limit, slack }, member) => {
    const bits = new Int32Array(1 + ((columns.length + inequalities.length) >> 5));
    let odd = limit % 2 !== 0;
    for (let k = 0; k < indices.length; k++) {
      if ((values[k] & 1) === 0) continue;
      if (bitOf[indices[k]] >= 0) flipBit(bits, bitOf[indices[k]]);
      if (Math.abs(nearer[indices[k]] % 2) === 1) odd = !odd;
    }
    flipBit(bits, columns.length + member);
    return { bits, odd, slack, used: false };
  });
}

/** Adds the tightest unused sum that has the column to all the others that have it. */
function eliminate(sums: readonly Sum[], bit: number, onChange: (sum: Sum) => void): void {
  const holders = sums.filter((sum) => sum.slack <= heaviest && hasBit(sum.bits, bit));
  let pivot: Sum | undefined;
  for (const sum of holders) if (!sum.used && (!pivot || sum.slack < pivot.slack)) pivot = sum;
  if (!pivot) return;
  pivot.used = true;
  for (const sum of holders) {
    if (sum === pivot) continue;
    for (let word = 0; word < sum.bits.length; word++) sum.bits[word] ^= pivot.bits[word];
    sum.odd = sum.odd !== pivot.odd;
    sum.slack += pivot.slack;
    onChange(sum);
  }
}

function weightOf({ bits, slack }: Sum, weights: Float64Array): number {
  let weight = slack;
  for (let bit = 0; bit < weights.length && weight <= heaviest; bit++)
    if (hasBit(bits, bit)) weight += weights[bit];
  return weight;
}

/** Adds the inequalities, makes each odd coefficient even with the column's nearer bound, and halves. */
function halved(members: readonly Inequality[], { lower }: Box, nearer: Float64Array): Row {
  const dense = new Float64Array(nearer.length);
  let total = 0;
  for (const { row, sign, limit } of members) {
    total += limit;
    for (let k = 0; k < row.indices.length; k++) dense[row.indices[k]] += sign * row.values[k];
  }
  const indices: number[] = [];
  for (let j = 0; j < dense.length; j++) {
    if (dense[j] % 2 !== 0) {
      const way = nearer[j] === lower[j] ? -1 : 1;
      dense[j] += way;
      total += way * nearer[j];
    }
    if (dense[j] !== 0) indices.push(j);
  }
  const values = Float64Array.from(indices, (j) => dense[j] / 2);
  return { indices: Int32Array.from(indices), values, lower: -Infinity, upper: Math.floor(total / 2) };
}

function hasBit(bits: Int32Array, bit: number): boolean {
  return ((bits[bit >> 5] >>> (bit & 31)) & 1) === 1;
}

function flipBit(bits: Int32Array, bit: number): void {
  bits[bit >> 5] ^= 1 << (bit & 31);
}
