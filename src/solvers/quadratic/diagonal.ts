import type { SparseMatrix, SparseModel } from "../../model/sparse.js";
import { type ConvexQuadratic, diagonalOf } from "./convex-quadratic.js";

/** Finding a diagonal for this many columns takes some seconds, and the time grows with their cube. */
const largestDense = 1000;
/** With a unit diagonal, a smaller pivot than this leaves no diagonal worth having. */
const leastPivot = 1e-6;
/**
 * The barrier starts high, so that the columns that come first do not take all the room, and falls by a factor
 * after each pass. At its last value it holds back about that share of each entry.
 */
const barrier = { first: 16, last: 0.004 };
/** A slower fall gives a larger diagonal. A pass over n columns costs n³, and the passes may cost `work` together. */
const passes = { least: 8, most: 50, work: 1e8 };
/** The shares of a diagonal that are used. The rest keeps some curvature, and covers the rounding of the updates. */
const statedShare = 0.99;
const denseShare = 0.9995;

/** The squares of single columns in a plain sum of squares. */
export function statedDiagonal({ quadratic, cost }: SparseModel): Float64Array {
  const diagonal = new Float64Array(cost.length);
  if (!quadratic || quadratic.products?.values.length || quadratic.weights.some((weight) => weight < 0))
    return diagonal;
  const { starts, indices, values } = quadratic.squares;
  quadratic.weights.forEach((weight, k) => {
    if (starts[k + 1] === starts[k] + 1)
      diagonal[indices[starts[k]]] += statedShare * weight * values[starts[k]] ** 2;
  });
  return diagonal;
}

/**
 * Large dⱼ for some columns, such that an objective with a definite Hessian H is still convex without Σ dⱼxⱼ².
 * It maximises Σ ωⱼ log dⱼ + μ log det(H − 2D) one coordinate at a time, with the inverse kept up to date (after
 * Dong, 2016). Every iterate is valid, so it can stop at any time.
 */
export class DiagonalAscent {
  /** The root of H's diagonal, by which H is scaled to a unit one. */
  private readonly scales: Float64Array;
  private readonly places: ReadonlyMap<number, number>;
  /** −(H − 2D)⁻¹, scaled. */
  private readonly inverse: SymmetricMatrix;
  /** 2D, scaled. */
  private readonly shares: Float64Array;
  private readonly columns: readonly number[];
  private readonly expired: () => boolean;

  /** Finds a diagonal under equal weights, or nothing if H is singular, too large, or not multiplied out. */
  static start(
    objective: ConvexQuadratic,
    wanted: readonly number[],
    expired: () => boolean,
  ): DiagonalAscent | undefined {
    const scales = diagonalOf(objective).map(Math.sqrt);
    const present = [...scales.keys()].filter((j) => scales[j] > 0);
    if (present.length > largestDense || objective.weights.length > 0) return undefined;
    const ascent = new DiagonalAscent(scales, present, wanted, expired);
    if (!ascent.invert(objective.hessian)) return undefined;
    const count = Math.max(
      passes.least,
      Math.min(passes.most, Math.floor(passes.work / present.length ** 3)),
    );
    for (let k = 0; k < count; k++)
      ascent.pass(() => 1, barrier.first * (barrier.last / barrier.first) ** (k / (count - 1)));
    return ascent;
  }

  private constructor(
    scales: Float64Array,
    present: number[],
    wanted: readonly number[],
    expired: () => boolean,
  ) {
    this.scales = scales;
    this.places = new Map(present.map((j, a) => [j, a]));
    this.inverse = new SymmetricMatrix(present.length);
    this.shares = new Float64Array(scales.length);
    this.columns = wanted.filter((column) => scales[column] > 0);
    this.expired = expired;
  }

  /** dⱼ for every column. */
  diagonal(): Float64Array {
    return this.shares.map((share, j) => (denseShare * share * this.scales[j] ** 2) / 2);
  }

  /** Moves each dⱼ in turn to its best value. The weights ω should be near 1 on average. */
  pass(weightOf: (column: number) => number, mu = barrier.last): void {
    const { inverse, shares } = this;
    for (const column of this.columns) {
      if (this.expired()) return;
      const a = this.places.get(column) as number;
      const [entry, ratio] = [-inverse.diagonal(a), mu / weightOf(column)];
      const rise = (1 - ratio * entry * shares[column]) / (entry * (1 + ratio));
      shares[column] += rise;
      inverse.addOuter(a, -rise / (1 - rise * entry));
    }
  }

  private invert({ starts, indices, values }: SparseMatrix): boolean {
    const { scales, places, inverse } = this;
    for (const [j, a] of places) {
      for (let at = starts[j]; at < starts[j + 1]; at++) {
        const b = places.get(indices[at]);
        if (b !== undefined && b <= a) inverse.set(a, b, values[at] / (scales[j] * scales[indices[at]]));
      }
    }
    return inverse.negateAndInvert(this.expired);
  }
}

/** The lower triangle, packed by rows. */
class SymmetricMatrix {
  private readonly size: number;
  private readonly entries: Float64Array;
  /** The row that `addOuter` last used. */
  private readonly row: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.entries = new Float64Array(placeOf(size, 0));
    this.row = new Float64Array(size);
  }

  diagonal(a: number): number {
    return this.entries[placeOf(a, a)];
  }

  set(a: number, b: number, value: number): void {
    this.entries[placeOf(a, b)] = value;
  }

  /** Adds factor × (row a)ᵀ(row a). */
  addOuter(a: number, factor: number): void {
    const { size, entries, row } = this;
    for (let b = 0; b < size; b++) row[b] = entries[placeOf(a, b)];
    for (let b = 0; b < size; b++) {
      const multiple = factor * row[b];
      if (multiple === 0) continue;
      for (let c = 0, at = placeOf(b, 0); c <= b; c++, at++) entries[at] += multiple * row[c];
    }
  }

  /** Sweeping on every pivot turns H into −H⁻¹. Returns false if H is not clearly definite, or time runs out. */
  negateAndInvert(expired: () => boolean): boolean {
    for (let a = 0; a < this.size; a++) {
      const pivot = this.diagonal(a);
      if (!(pivot > leastPivot) || expired()) return false;
      this.addOuter(a, -1 / pivot);
      for (let b = 0; b < this.size; b++) this.set(a, b, (b === a ? -1 : this.row[b]) / pivot);
    }
    return true;
  }
}

function placeOf(a: number, b: number): number {
  return a >= b ? ((a * (a + 1)) >> 1) + b : ((b * (b + 1)) >> 1) + a;
}
