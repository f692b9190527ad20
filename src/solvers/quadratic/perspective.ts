import { mean } from "../../collections/arrays.js";
import { MatrixBuilder } from "../../model/matrix-builder.js";
import { type SparseModel, transpose } from "../../model/sparse.js";
import { roundingTolerance } from "../../runtime/tolerances.js";
import type { SolveLimits } from "./active-set.js";
import { type ConvexQuadratic, toConvexQuadratic } from "./convex-quadratic.js";
import { DiagonalAscent, statedDiagonal } from "./diagonal.js";
import { findOnOffPairs, type OnOffPair, sharesRows } from "./on-off.js";
import { Relaxation, toWarmStart, type WarmStart } from "./relaxation.js";

/** The price of a binary is sought over at most this many powers of two, in this many steps of golden section. */
const priceRange = 16;
const searchSteps = 9;

/**
 * Tuning the diagonal: the share of a weight that each round renews, and the least weight. That keeps a useful
 * diagonal on columns that the root leaves at zero and the tree will need.
 */
const tuning = { rounds: 30, renewal: 0.15, leastWeight: 0.05 };

/**
 * Relaxations with the same integer solutions as the plain one, and a stronger bound.
 *
 * Where the objective stays convex without a term d·x², and the binary z switches x, that term can be replaced by
 * d(x − pz)² + 2dpx − dp²z for any p. With the right p this has the bound of the perspective d·x²/z, and it is
 * still a quadratic program (Frangioni, Furini and Gentile, 2016). That p is √((λ + cost of z) / d) if the
 * binaries share one price λ, as under a cardinality limit, and λ is found by golden section.
 */
export class Perspective {
  /** The strongest so far. It stands solved over the model's own bounds when it is found. */
  relaxation: Relaxation;
  /** The d of each column in that relaxation. */
  diagonal: Float64Array;
  /** Whether the diagonal comes from the Hessian, and so would be larger in a model with fewer columns. */
  readonly isComputed: boolean;
  private bound: number;
  private price = 0;
  private start: WarmStart;
  private readonly model: SparseModel;
  private readonly plain: Relaxation;
  private readonly limits: SolveLimits;
  private readonly switched: readonly OnOffPair[];
  private readonly ascent: DiagonalAscent | undefined;

  /**
   * Nothing if no stronger relaxation is found. `plain` must be unsolved, or solved over the model's own bounds.
   * A `known` diagonal of the same objective saves computing one.
   */
  static find(
    model: SparseModel,
    plain: Relaxation,
    limits: SolveLimits,
    known?: Float64Array,
  ): Perspective | undefined {
    const switched = findOnOffPairs(model);
    if (switched.length === 0) return undefined;
    const perspective = new Perspective(model, plain, limits, switched, known);
    perspective.choosePrice();
    return perspective.relaxation === plain ? undefined : perspective;
  }

  private constructor(
    model: SparseModel,
    plain: Relaxation,
    limits: SolveLimits,
    switched: readonly OnOffPair[],
    known?: Float64Array,
  ) {
    this.model = model;
    this.plain = this.relaxation = plain;
    this.bound = plain.bound;
    this.start = toWarmStart(plain.save());
    this.limits = limits;
    this.switched = switched;
    const columns = switched.map(({ column }) => column);
    this.ascent = known ? undefined : DiagonalAscent.start(plain.objective[0], columns, limits.expired);
    this.diagonal = known ?? this.ascent?.diagonal() ?? statedDiagonal(model);
    this.isComputed = known ? plain.objective[0].weights.length === 0 : this.ascent !== undefined;
  }

  /** The binaries that switch a column with a diagonal. */
  get binaries(): number[] {
    const withDiagonal = this.switched.filter(({ column }) => this.diagonal[column] > 0);
    return [...new Set(withDiagonal.map(({ binary }) => binary))];
  }

  /**
   * Moves the diagonal to where it raises the bound, as the semidefinite program of Zheng, Sun and Li (2014) does.
   * The bound is concave in D with the slopes x²/z − x², and a running mean of those weighs the ascent.
   */
  tune(): void {
    const { ascent, switched } = this;
    if (!ascent) return;
    const weights = new Float64Array(this.model.cost.length).fill(1);
    let diagonal = ascent.diagonal();
    for (let round = 0; round < tuning.rounds && !this.limits.expired(); round++) {
      const x = this.solveWith(diagonal, this.price)?.x;
      if (!x) return;
      const gains = switched.map(({ column, binary }) =>
        x[binary] > 0 ? diagonal[column] * x[column] ** 2 * (1 / x[binary] - 1) : 0,
      );
      const meanGain = mean(gains);
      if (!(meanGain > 0)) return;
      for (const [k, { column }] of switched.entries())
        weights[column] += tuning.renewal * (gains[k] / meanGain - weights[column]);
      ascent.pass((column) => weights[column] + tuning.leastWeight);
      diagonal = ascent.diagonal();
    }
  }

  /**
   * For each column, a bound on the solutions in which it is 1, or −Infinity. `relaxation` must stand solved over the
   * model's own bounds. A pair x = z = 0 that is switched on adds at least the least of gₓx + g_z + d(x − p)² over x's
   * range, where g is the gradient of the Lagrangean without the pair's own rows.
   */
  boundsIfSwitchedOn(): Float64Array {
    const { model, relaxation, diagonal } = this;
    const bounds = new Float64Array(model.cost.length).fill(-Infinity);
    if (model.quadraticRows?.length) return bounds;
    const duals = relaxation.duals();
    const byColumn = transpose(model.rows, model.cost.length);
    const { starts, indices, values } = model.rows;
    for (const pair of this.switched) {
      const { column, binary, least, most } = pair;
      const d = diagonal[column];
      if (column === binary || !(d > 0) || relaxation.x[column] !== 0 || relaxation.x[binary] !== 0) continue;
      let [slope, fixed] = [relaxation.reducedCost(column), relaxation.reducedCost(binary)];
      for (const row of byColumn.indices.subarray(byColumn.starts[column], byColumn.starts[column + 1])) {
        const at = starts[row];
        const [own, other] = indices[at] === column ? [at, at + 1] : [at + 1, at];
        if (starts[row + 1] !== at + 2 || indices[other] !== binary) continue;
        slope += duals[row] * values[own];
        fixed += duals[row] * values[other];
      }
      const p = breakpoint(model, pair, d, this.price);
      const x = Math.max(least, Math.min(most, p - slope / (2 * d)));
      bounds[binary] = Math.max(bounds[binary], relaxation.value + slope * x + fixed + d * (x - p) ** 2);
    }
    return bounds;
  }

  private choosePrice(): void {
    const { model, switched, diagonal, limits } = this;
    const withDiagonal = switched.filter(({ column }) => diagonal[column] > 0);
    if (withDiagonal.length === 0 || limits.expired()) return;
    const priced = withDiagonal.filter(({ least, most }) => least < most);
    if (priced.length === 0 || !sharesRows(model, switched)) return void this.solveWith(diagonal, 0);
    // Outside these prices every p is at an end of its range, and the bound is flat.
    let [lowest, highest] = [Infinity, 0];
    for (const { column, binary, least, most } of priced) {
      lowest = Math.min(lowest, diagonal[column] * least ** 2 - model.cost[binary]);
      highest = Math.max(highest, diagonal[column] * most ** 2 - Math.min(0, model.cost[binary]));
    }
    lowest = Math.max(lowest, highest / 2 ** priceRange);
    const boundAt = (logPrice: number): number => this.solveWith(diagonal, 2 ** logPrice)?.bound ?? -Infinity;
    if (priced.some(({ least }) => least > 0)) this.solveWith(diagonal, 0);
    if (lowest < highest) goldenSection(boundAt, Math.log2(lowest), Math.log2(highest), limits.expired);
  }

  private solveWith(diagonal: Float64Array, price: number): Relaxation | undefined {
    const { model } = this;
    const extra = perspectiveTerms(model, this.switched, diagonal, price);
    const relaxation = new Relaxation(model, { base: this.plain, extra });
    relaxation.restore(this.start);
    if (relaxation.solve(model, this.limits) !== "optimal") return undefined;
    this.start = toWarmStart(relaxation.save());
    if (relaxation.bound > this.bound)
      [this.relaxation, this.bound, this.price, this.diagonal] = [
        relaxation,
        relaxation.bound,
        price,
        diagonal,
      ];
    return relaxation;
  }
}

/** Evaluates a function ever closer to its maximum between two ends. */
function goldenSection(
  valueAt: (point: number) => number,
  from: number,
  to: number,
  expired: () => boolean,
): void {
  const golden = (Math.sqrt(5) - 1) / 2;
  let [low, high] = [from, to];
  let [left, right] = [valueAt(high - golden * (high - low)), valueAt(low + golden * (high - low))];
  for (let step = 0; step < searchSteps && !expired(); step++) {
    // A tie is on the flat stretch of low prices.
    if (left > right + roundingTolerance * Math.abs(right) || right === -Infinity) {
      high = low + golden * (high - low);
      [left, right] = [valueAt(high - golden * (high - low)), left];
    } else {
      low = high - golden * (high - low);
      [left, right] = [right, valueAt(low + golden * (high - low))];
    }
  }
}

/** The p of a column: the value of x at which d·x²/z + (price + cost of z)·z is least for each unit of x. */
function breakpoint(
  model: SparseModel,
  { binary, least, most }: OnOffPair,
  d: number,
  price: number,
): number {
  return Math.max(least, Math.min(most, Math.sqrt(Math.max(0, price + model.cost[binary]) / d)));
}

/** Σ d (p²z² − 2pxz + 2px − p²z), which is 0 wherever z is whole. */
function perspectiveTerms(
  model: SparseModel,
  switched: readonly OnOffPair[],
  diagonal: Float64Array,
  price: number,
): ConvexQuadratic {
  const linear = new Float64Array(model.cost.length);
  const [first, second, values]: number[][] = [[], [], []];
  for (const pair of switched) {
    const { column, binary } = pair;
    const d = diagonal[column];
    if (!(d > 0)) continue;
    const p = breakpoint(model, pair, d, price);
    first.push(binary, column);
    second.push(binary, binary);
    values.push(d * p * p, -2 * d * p);
    linear[column] += 2 * d * p;
    linear[binary] -= d * p * p;
  }
  const none = new Float64Array(0);
  const products = {
    first: Int32Array.from(first),
    second: Int32Array.from(second),
    values: Float64Array.from(values),
  };
  return toConvexQuadratic(
    { squares: new MatrixBuilder().build(), weights: none, constants: none, products },
    linear,
  );
}
