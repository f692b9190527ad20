import { type Box, copyBox } from "../../model/propagate.js";
import {
  columnListsOf,
  integerColumns,
  type OrderedSet,
  type SparseMatrix,
  type SparseModel,
} from "../../model/sparse.js";
import { setExcess } from "../../model/violations.js";
import { diagonalOf } from "./convex-quadratic.js";
import type { OpenNode } from "./open-nodes.js";
import type { Relaxation } from "./relaxation.js";

/** One side of a branching. */
export type Child = Pick<OpenNode, "box" | "changed" | "move">;

/** Tighter than the checker's, so that a rounded solution passes it. */
const integrality = 1e-7;
/** A member of an ordered set that is no larger counts as zero. */
export const setTolerance = 1e-9;
/** A shorter push says too little about the gain for each unit. */
const leastDistance = 1e-4;
/** Pseudo-costs are trusted after this many observations in each direction. */
const reliable = 1;
/** Strong branching tries at most this many columns at a node, and one at every few nodes in the long run. */
const mostProbes = 6;
const probesPerNode = 0.3;
/** The weight of the larger gain in a column's score. */
const largerGainWeight = 1 / 6;
/** Among columns that gain nothing, the most fractional wins. */
const tieBreak = 1e-300;

/** The box with a column pushed from `value` to the next integer below or above. */
export function childOf(box: Box, column: number, value: number, up: boolean): Child {
  const child = copyBox(box);
  const target = Math.floor(value) + (up ? 1 : 0);
  (up ? child.lower : child.upper)[column] = target;
  return { box: child, changed: [column], move: { column, distance: target - value } };
}

/** The box with these columns held at zero, or nothing if one cannot be. */
export function zeroed(box: Box, columns: readonly number[]): Child | undefined {
  if (columns.some((column) => box.lower[column] > 0 || box.upper[column] < 0)) return undefined;
  const child = copyBox(box);
  for (const column of columns) child.lower[column] = child.upper[column] = 0;
  return { box: child, changed: columns };
}

/** Cuts an ordered set in two at the centre of `weights`, and holds either end at zero. The likelier child is last. */
export function splitSet({ type, columns }: OrderedSet, box: Box, weights: Float64Array): Child[] {
  const sizes = columns.map((column) => Math.abs(weights[column]));
  const [first, last] = [sizes.findIndex((size) => size > 0), sizes.findLastIndex((size) => size > 0)];
  const centre = sizes.reduce((total, size, k) => total + size * k, 0) / sizes.reduce((a, b) => a + b);
  const cut = Math.max(first + type - 1, Math.min(last - 1, Math.floor(centre)));
  const ends = [columns.slice(0, cut + 2 - type), columns.slice(cut + 1)];
  if (centre - cut > (type === 1 ? 0.5 : 0)) ends.reverse();
  return ends.flatMap((end) => zeroed(box, end) ?? []);
}

/** The ordered set that is furthest from holding. */
export function worstSet(sets: readonly OrderedSet[], x: Float64Array): OrderedSet | undefined {
  let worst: OrderedSet | undefined;
  let largest = setTolerance;
  for (const set of sets) {
    const excess = setExcess(set, x);
    if (excess > largest) [worst, largest] = [set, excess];
  }
  return worst;
}

/** Chooses among fractional columns by pseudo-costs, which start from strong branching. */
export class Brancher {
  readonly integers: Int32Array;
  /** After `fractional`: the solution with every integer column rounded, harmlessly where that can be done. */
  readonly rounded: Float64Array;
  private readonly model: SparseModel;
  private readonly columns: SparseMatrix;
  /** Whether a column is free of the objective and of every quadratic row. */
  private readonly costless: Uint8Array;
  /** How far each row could rise and fall if all fractional columns were rounded against it. */
  private readonly rises: Float64Array;
  private readonly falls: Float64Array;
  /** Sums and counts of the bound's gain for each unit of distance: down at 2j, up at 2j + 1, and all columns last. */
  private readonly gains: Float64Array;
  private readonly counts: Float64Array;
  private probeCredit = 2 * mostProbes;

  constructor(model: SparseModel, columns: SparseMatrix, relaxation: Relaxation) {
    this.model = model;
    this.columns = columns;
    this.integers = integerColumns(model);
    this.rounded = new Float64Array(model.cost.length);
    this.costless = new Uint8Array(model.cost.length).fill(1);
    for (const quadratic of relaxation.objective) {
      for (const [j, curvature] of diagonalOf(quadratic).entries())
        if (curvature !== 0 || quadratic.linear[j] !== 0) this.costless[j] = 0;
    }
    for (const { row, form } of model.quadraticRows ?? []) {
      const linear = model.rows.indices.subarray(model.rows.starts[row], model.rows.starts[row + 1]);
      for (const list of [linear, ...columnListsOf(form)])
        for (const column of list) this.costless[column] = 0;
    }
    for (const set of model.sets ?? []) for (const column of set.columns) this.costless[column] = 0;
    this.rises = new Float64Array(model.rowLower.length);
    this.falls = new Float64Array(model.rowLower.length);
    this.gains = new Float64Array(2 * model.cost.length + 2);
    this.counts = new Float64Array(2 * model.cost.length + 2);
  }

  /**
   * The fractional columns that are worth branching on. One that costs nothing, and can be rounded whichever way
   * the others go, is not: a quadratic objective leaves many of those.
   */
  fractional(relaxation: Relaxation): number[] {
    const { x } = relaxation;
    const { starts, indices, values } = this.columns;
    const { rises, falls, rounded, integers } = this;
    const found: number[] = [];
    rounded.set(x);
    rises.fill(0);
    falls.fill(0);
    for (let k = 0; k < integers.length; k++) {
      const j = integers[k];
      rounded[j] = Math.round(x[j]);
      if (Math.abs(x[j] - rounded[j]) <= integrality) continue;
      found.push(j);
      const down = Math.floor(x[j]) - x[j];
      for (let at = starts[j]; at < starts[j + 1]; at++) {
        rises[indices[at]] += values[at] * (values[at] > 0 ? down + 1 : down);
        falls[indices[at]] += values[at] * (values[at] > 0 ? down : down + 1);
      }
    }
    return found.filter((j) => {
      if (!this.costless[j]) return true;
      if (this.isSafe(relaxation, j, 1)) rounded[j] = Math.ceil(x[j]);
      else if (this.isSafe(relaxation, j, -1)) rounded[j] = Math.floor(x[j]);
      else return true;
      return false;
    });
  }

  /** Learns that pushing a column by a signed distance raised the bound by `gain`. */
  observe({ column, distance }: NonNullable<OpenNode["move"]>, gain: number): void {
    if (!Number.isFinite(gain) || Math.abs(distance) < leastDistance) return;
    const up = distance > 0 ? 1 : 0;
    const rate = Math.max(0, gain) / Math.abs(distance);
    this.gains[2 * column + up] += rate;
    this.counts[2 * column + up]++;
    this.gains[this.gains.length - 2 + up] += rate;
    this.counts[this.gains.length - 2 + up]++;
  }

  /** The column to branch on, and whether up is the cheaper way. `probe` measures the gain of one push. */
  choose(
    candidates: number[],
    x: Float64Array,
    probe: (column: number, up: boolean) => number,
  ): [number, boolean] {
    const { counts } = this;
    const rate = (column: number): [score: number, up: boolean] => {
      const fraction = x[column] - Math.floor(x[column]);
      return branchingScore(
        this.estimate(column, 0) * fraction,
        this.estimate(column, 1) * (1 - fraction),
        fraction,
      );
    };
    let best: [column: number, score: number, up: boolean] = [candidates[0], -1, true];
    const untried: [column: number, score: number][] = [];
    for (const column of candidates) {
      const [score, up] = rate(column);
      if (Math.min(counts[2 * column], counts[2 * column + 1]) < reliable) untried.push([column, score]);
      else if (score > best[1]) best = [column, score, up];
    }
    this.probeCredit += probesPerNode;
    for (const [k, [column]] of untried
      .sort((a, b) => b[1] - a[1])
      .slice(0, mostProbes)
      .entries()) {
      const probes = this.probeCredit >= 1;
      if (!probes && k > 0) break;
      if (probes) this.probeCredit--;
      const [score, up] = probes
        ? branchingScore(probe(column, false), probe(column, true), x[column] - Math.floor(x[column]))
        : rate(column);
      if (score > best[1]) best = [column, score, up];
    }
    return [best[0], best[2]];
  }

  private estimate(column: number, up: number): number {
    const at = this.counts[2 * column + up] > 0 ? 2 * column + up : this.gains.length - 2 + up;
    return this.counts[at] > 0 ? this.gains[at] / this.counts[at] : 1;
  }

  private isSafe(relaxation: Relaxation, column: number, way: number): boolean {
    const { starts, indices, values } = this.columns;
    const { rowLower, rowUpper } = this.model;
    for (let at = starts[column]; at < starts[column + 1]; at++) {
      const row = indices[at];
      const activity = relaxation.activity(row);
      if (
        way * values[at] > 0
          ? activity + this.rises[row] > rowUpper[row]
          : activity + this.falls[row] < rowLower[row]
      )
        return false;
    }
    return true;
  }
}

/** A sum, not the usual product: under a cardinality limit the up branch gains nothing until the limit is reached. */
function branchingScore(down: number, up: number, fraction: number): [score: number, up: boolean] {
  const score = Math.min(down, up) + largerGainWeight * Math.max(down, up);
  return [score + tieBreak * fraction * (1 - fraction), up === down ? fraction > 0.5 : up < down];
}
