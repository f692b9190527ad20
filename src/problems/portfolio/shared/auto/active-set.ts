import { zeroTolerance } from "../../../../runtime/tolerances.js";

/** Far below the checker's tolerance, so that weights never fail it. */
const violationTolerance = 1e-10;
/** A constraint whose curvature has shrunk by this factor depends on the active ones. */
const dependence = 1e-12;
/** A solve of no more rounds than this is over too soon to be worth reading the clock. */
const roundsUnwatched = 20;

/**
 * Minimises a strictly convex quadratic under ranged linear constraints by the dual method of Goldfarb and Idnani
 * (1983), in the space of the constraints. The value only rises on the way, so a poor candidate is given up early.
 *
 * With Hessian 2G and constraint normals N, the caller fills in `products` = N G⁻¹ N′, the constraints' `unconstrained`
 * values at the free minimum, their ranges, and in `sides` a guess at the active set.
 */
export class DualActiveSet {
  readonly stride: number;
  readonly products: Float64Array;
  readonly unconstrained: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** 1 for a constraint at its upper end, −1 at its lower end, otherwise 0. */
  readonly sides: Int8Array;
  /** Half the Lagrange multipliers, with the signs of `sides`. */
  readonly multipliers: Float64Array;
  /** The constraints' values at the solution. */
  readonly values: Float64Array;

  private size = 0;
  private count = 0;
  private objective = 0;
  private readonly active: Int32Array;
  /** The Cholesky factor of the active part of `products`, with its diagonal inverted. */
  private readonly factor: Float64Array;
  private readonly work: Float64Array;

  constructor(capacity: number) {
    this.stride = capacity;
    this.products = new Float64Array(capacity * capacity);
    this.factor = new Float64Array(capacity * (capacity + 1));
    this.unconstrained = new Float64Array(capacity);
    this.lower = new Float64Array(capacity);
    this.upper = new Float64Array(capacity);
    this.sides = new Int8Array(capacity);
    this.multipliers = new Float64Array(capacity);
    this.values = new Float64Array(capacity);
    this.active = new Int32Array(capacity);
    this.work = new Float64Array(capacity);
  }

  /**
   * The minimum under the first `size` constraints, given the free minimum. Infinity if it is not below `cutoff`, or if
   * `expired` ends a long solve.
   */
  solve(size: number, freeMinimum: number, cutoff: number, expired?: () => boolean): number {
    this.size = size;
    this.objective = freeMinimum + this.warmStart();
    // The method is finite in exact arithmetic; the limit guards against rounding.
    for (let round = 0; round < 10 * size + 20 && this.objective < cutoff; round++) {
      if (round > roundsUnwatched && expired?.()) break;
      const violated = this.mostViolated();
      if (violated < 0) return this.objective;
      if (!this.enforce(violated, cutoff)) break;
    }
    return Infinity;
  }

  /** Thins the guessed active set until its multipliers have the right signs. Returns the rise in the objective. */
  private warmStart(): number {
    const { active, sides, lower, upper, multipliers, unconstrained, work, size } = this;
    // Equalities come first, since they never leave and a departure disturbs only the later rows of the factor.
    this.count = 0;
    for (let c = 0; c < size; c++) {
      multipliers[c] = 0;
      if (lower[c] !== upper[c]) continue;
      sides[c] = 1;
      active[this.count++] = c;
    }
    for (let c = 0; c < size; c++) if (sides[c] !== 0 && lower[c] !== upper[c]) active[this.count++] = c;
    for (let from = 0; ; ) {
      this.refactor(from);
      const { count } = this;
      for (let a = 0; a < count; a++) work[a] = unconstrained[active[a]] - this.end(active[a]);
      const rise = this.forward(work, 0);
      this.backward(work);
      from = count;
      for (let a = count - 1; a >= 0; a--) {
        const c = active[a];
        multipliers[c] = work[a];
        if (work[a] * sides[c] >= 0 || lower[c] === upper[c]) continue;
        this.release(a);
        from = a;
      }
      if (from === count) return rise;
    }
  }

  private end(constraint: number): number {
    return this.sides[constraint] > 0 ? this.upper[constraint] : this.lower[constraint];
  }

  /** Brings `values` up to date, and returns the constraint that is farthest from holding, or −1. */
  private mostViolated(): number {
    const { active, count, sides, products, multipliers, stride, values } = this;
    let worst = -1;
    let worstDistance = 0;
    for (let c = 0; c < this.size; c++) {
      if (sides[c] !== 0) {
        values[c] = this.end(c);
        continue;
      }
      let value = this.unconstrained[c];
      for (let a = 0; a < count; a++) value -= products[c * stride + active[a]] * multipliers[active[a]];
      values[c] = value;
      const violation = Math.max(value - this.upper[c], this.lower[c] - value);
      if (violation <= violationTolerance) continue;
      const distance = (violation * violation) / Math.abs(products[c * stride + c]);
      if (distance > worstDistance) {
        worstDistance = distance;
        worst = c;
      }
    }
    return worst;
  }

  /** Raises a violated constraint's multiplier until it holds, releasing those whose multipliers reach zero. */
  private enforce(entering: number, cutoff: number): boolean {
    const { active, sides, multipliers, factor, stride, work, lower, upper } = this;
    const side = this.values[entering] > upper[entering] ? 1 : -1;
    let violation = side * (this.values[entering] - (side > 0 ? upper[entering] : lower[entering]));
    for (;;) {
      const { count } = this;
      const curvature = this.factorRow(entering);
      for (let a = 0; a < count; a++) work[a] = factor[count * stride + a];
      this.backward(work);
      let step = curvature > 0 ? violation / curvature : Infinity;
      let blocking = -1;
      for (let a = 0; a < count; a++) {
        const c = active[a];
        const rate = side * sides[c] * work[a];
        if (rate <= zeroTolerance || lower[c] === upper[c] || sides[c] * multipliers[c] >= step * rate)
          continue;
        step = Math.max(0, (sides[c] * multipliers[c]) / rate);
        blocking = a;
      }
      this.objective += step * (2 * violation - step * curvature);
      if (!(this.objective < cutoff)) return false;
      for (let a = 0; a < count; a++) multipliers[active[a]] -= side * step * work[a];
      multipliers[entering] += side * step;
      violation -= step * curvature;
      if (blocking < 0) break;
      this.release(blocking);
      this.refactor(blocking);
    }
    sides[entering] = side;
    active[this.count++] = entering;
    return true;
  }

  private release(position: number): void {
    const { active } = this;
    this.sides[active[position]] = 0;
    this.multipliers[active[position]] = 0;
    this.count--;
    for (let a = position; a < this.count; a++) active[a] = active[a + 1];
  }

  /** Recomputes the factor from a position on, leaving out constraints that depend on earlier ones. */
  private refactor(from: number): void {
    const { active, count } = this;
    this.count = from;
    for (let a = from; a < count; a++) {
      const c = active[a];
      if (this.factorRow(c) > 0) active[this.count++] = c;
      else {
        this.sides[c] = 0;
        this.multipliers[c] = 0;
      }
    }
  }

  /** Writes the factor's next row, for this constraint. Returns its squared pivot, or 0 if it is dependent. */
  private factorRow(constraint: number): number {
    const { active, count, products, factor, stride } = this;
    const row = count * stride;
    for (let a = 0; a < count; a++) factor[row + a] = products[constraint * stride + active[a]];
    const own = products[constraint * stride + constraint];
    const curvature = own - this.forward(factor, row);
    if (!(curvature > dependence * own)) return 0;
    factor[row + count] = 1 / Math.sqrt(curvature);
    return curvature;
  }

  /** Solves L y = v in place, for the v that begins at `from`. Returns ‖y‖². */
  private forward(vector: Float64Array, from: number): number {
    const { factor, stride, count } = this;
    let squaredNorm = 0;
    for (let a = 0; a < count; a++) {
      const row = a * stride;
      let value = vector[from + a];
      for (let b = 0; b < a; b++) value -= factor[row + b] * vector[from + b];
      value *= factor[row + a];
      vector[from + a] = value;
      squaredNorm += value * value;
    }
    return squaredNorm;
  }

  /** Solves L′ y = v in place. */
  private backward(vector: Float64Array): void {
    const { factor, stride } = this;
    for (let a = this.count - 1; a >= 0; a--) {
      const row = a * stride;
      const value = vector[a] * factor[row + a];
      vector[a] = value;
      for (let b = 0; b < a; b++) vector[b] -= factor[row + b] * value;
    }
  }
}
