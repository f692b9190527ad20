import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { DualActiveSet } from "./active-set.js";
import { Regression } from "./regression.js";
import type { Selection } from "./selection.js";

/** In a move, stands for no slot or no segment. */
export const none = -1;

/** Sweeps after which the regression is rebuilt, to shed their rounding errors. */
const sweepsBetweenRebuilds = 2000;
/** Memory grows with the square of the number of slots, so a basket outgrows its start by no more than this. */
const mostAdditions = 1000;

/**
 * The held assets, each in a slot with a segment, and their optimal weights. A move empties a slot, takes up a segment,
 * or both. A segment of an asset that is already held replaces that asset's segment.
 */
export class Basket {
  readonly selection: Selection;
  readonly regression: Regression;
  readonly segments: Int32Array;
  /** The least value of the fit with these segments, or Infinity if they allow no weights. */
  value = Infinity;
  /** The constraints are the selection's rows and then each slot's range; so slot s has place `rowCount + s` here. */
  readonly values: Float64Array;
  readonly multipliers: Float64Array;
  readonly rowCount: number;

  private readonly sides: Int8Array;
  private readonly solver: DualActiveSet;
  private readonly trial: Int32Array;
  private readonly leaving: Float64Array;
  private readonly entering: Float64Array;
  private readonly gathered: Float64Array;
  private sweeps = 0;

  /** The start's segments must belong to different assets. */
  constructor(selection: Selection, start: ArrayLike<number>) {
    const capacity = Math.min(selection.count.upper, selection.fit.size, start.length + mostAdditions);
    this.selection = selection;
    this.rowCount = selection.rows.length;
    this.regression = new Regression(selection.fit, capacity);
    this.segments = new Int32Array(capacity);
    this.solver = new DualActiveSet(this.rowCount + capacity);
    this.values = new Float64Array(this.rowCount + capacity);
    this.multipliers = new Float64Array(this.rowCount + capacity);
    this.sides = new Int8Array(this.rowCount + capacity);
    this.trial = new Int32Array(capacity);
    this.leaving = new Float64Array(capacity);
    this.entering = new Float64Array(capacity);
    this.gathered = new Float64Array(capacity);
    this.load(start);
  }

  get held(): number {
    return this.regression.held;
  }

  /** A copy of the segments in use. */
  snapshot(): Int32Array {
    return this.segments.slice(0, this.held);
  }

  /** A weight for each asset. */
  weights(): Float64Array {
    const weights = new Float64Array(this.selection.fit.size);
    const { lower, upper, assetOf } = this.selection;
    for (let s = 0; s < this.held; s++) {
      const segment = this.segments[s];
      const weight = Math.min(upper[segment], Math.max(lower[segment], this.values[this.rowCount + s]));
      weights[assetOf[segment]] = weight > roundingTolerance ? weight : 0;
    }
    return weights;
  }

  /** Starts afresh from these segments. */
  load(segments: ArrayLike<number>): void {
    this.sides.fill(0);
    this.rebuild(segments);
    this.optimize();
  }

  /** The value after a move, or Infinity if that is not below `cutoff`. `also` is a new segment for a held asset. */
  evaluate(slot: number, segment: number, cutoff: number, also = none): number {
    const { regression, solver, trial, rowCount } = this;
    const { assetOf } = this.selection;
    let size = this.held;
    trial.set(this.segments);
    solver.sides.set(this.sides);
    if (also !== none) this.place(regression.slotOf[assetOf[also]], also);
    let newcomer = none;
    let place = slot;
    if (segment !== none) {
      const own = regression.slotOf[assetOf[segment]];
      if (own === none) newcomer = assetOf[segment];
      if (own === none && slot === none) place = size++;
      this.place(own === none ? place : own, segment);
    }
    this.writeInverse(slot, newcomer, place);
    const freeMinimum = this.writeConstraints(size, newcomer === none ? slot : none);
    return solver.solve(rowCount + size, freeMinimum, cutoff);
  }

  /** Makes a move, as `evaluate` takes it. */
  apply(slot: number, segment: number, also = none): void {
    const { regression, segments, sides, rowCount } = this;
    const { assetOf } = this.selection;
    if (slot !== none) {
      this.sweeps += regression.isSpanned(regression.assets[slot]) ? sweepsBetweenRebuilds : 1;
      regression.remove(slot);
      segments[slot] = segments[this.held];
      sides[rowCount + slot] = sides[rowCount + this.held];
    }
    for (const taken of [segment, also]) {
      if (taken === none) continue;
      if (regression.slotOf[assetOf[taken]] === none) regression.add(assetOf[taken]);
      segments[regression.slotOf[assetOf[taken]]] = taken;
      sides[rowCount + regression.slotOf[assetOf[taken]]] = 0;
    }
    if (this.sweeps >= sweepsBetweenRebuilds) this.rebuild(this.snapshot());
    this.optimize();
  }

  private rebuild(segments: ArrayLike<number>): void {
    this.sweeps = 0;
    this.segments.set(segments);
    this.regression.clear();
    for (let s = 0; s < segments.length; s++) this.regression.add(this.selection.assetOf[segments[s]]);
  }

  private optimize(): void {
    this.value = this.evaluate(none, none, Infinity);
    this.values.set(this.solver.values);
    this.multipliers.set(this.solver.multipliers);
    this.sides.set(this.solver.sides);
  }

  private place(slot: number, segment: number): void {
    this.trial[slot] = segment;
    this.solver.sides[this.rowCount + slot] = 0;
  }

  /** Gives the solver G⁻¹ as it is once `slot` is emptied and the newcomer has taken `place`: two rank-one changes. */
  private writeInverse(slot: number, newcomer: number, place: number): void {
    const { leaving, entering, held, rowCount } = this;
    const { inverse, capacity, coefficients, unexplained } = this.regression;
    const { products, stride } = this.solver;
    const leavingScale = slot === none ? 0 : 1 / inverse[slot * capacity + slot];
    const overlap = slot === none || newcomer === none ? 0 : coefficients[slot][newcomer];
    const enteringScale =
      newcomer === none ? 0 : 1 / (unexplained[newcomer] + overlap * overlap * leavingScale);
    for (let s = 0; s < held; s++) {
      leaving[s] = slot === none ? 0 : inverse[slot * capacity + s];
      entering[s] = newcomer === none ? 0 : coefficients[s][newcomer] - leaving[s] * overlap * leavingScale;
    }
    for (let s = 0; s < held; s++) {
      const from = s * capacity;
      const to = (rowCount + s) * stride + rowCount;
      const out = leaving[s] * leavingScale;
      const into = entering[s] * enteringScale;
      for (let t = 0; t < held; t++)
        products[to + t] = inverse[from + t] - out * leaving[t] + into * entering[t];
    }
    if (place === none) return;
    const own = rowCount + place;
    for (let s = 0; s < held; s++) {
      products[own * stride + rowCount + s] = -entering[s] * enteringScale;
      products[(rowCount + s) * stride + own] = -entering[s] * enteringScale;
    }
    products[own * stride + own] = enteringScale;
  }

  /** Gives the solver the rest of the trial's problem, and returns the minimum without constraints. */
  private writeConstraints(size: number, emptied: number): number {
    const { selection, solver, trial, gathered, rowCount } = this;
    const { products, stride, unconstrained, lower, upper } = solver;
    for (let s = 0; s < size; s++) {
      gathered[s] = this.regression.linear[selection.assetOf[trial[s]]];
      lower[rowCount + s] = s === emptied ? 0 : selection.lower[trial[s]];
      upper[rowCount + s] = s === emptied ? 0 : selection.upper[trial[s]];
    }
    for (let s = 0; s < size; s++) unconstrained[rowCount + s] = this.product(products, rowCount + s, size);
    const freeMinimum = this.regression.constant - this.product(unconstrained, 0, size);
    for (let r = 0; r < rowCount; r++) {
      let charged = 0;
      for (let s = 0; s < size; s++) {
        gathered[s] = selection.slopes[trial[s] * rowCount + r];
        if (s !== emptied) charged += selection.charges[trial[s] * rowCount + r];
      }
      lower[r] = selection.rows[r].lower - charged;
      upper[r] = selection.rows[r].upper - charged;
      unconstrained[r] = this.product(unconstrained, 0, size);
      for (let c = rowCount + size - 1; c >= 0; c--) {
        if (c > r && c < rowCount) continue;
        const product = this.product(products, c, size);
        products[r * stride + c] = product;
        products[c * stride + r] = product;
      }
    }
    return freeMinimum;
  }

  /** The product of `gathered` with the slots' part of one row of a matrix of the solver. */
  private product(matrix: Float64Array, row: number, size: number): number {
    const { gathered } = this;
    const from = row * this.solver.stride + this.rowCount;
    let product = 0;
    for (let s = 0; s < size; s++) product += matrix[from + s] * gathered[s];
    return product;
  }
}
