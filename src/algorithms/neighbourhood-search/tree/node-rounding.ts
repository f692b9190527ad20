import { type SparseMatrix, type SparseModel, transpose } from "../../../model/sparse.js";
import { feasibilityTolerance, roundingTolerance } from "../../../runtime/tolerances.js";
import type { DualSimplex } from "../../../solvers/simplex/dual-simplex.js";
import { WorkVector } from "../../../solvers/simplex/work-vector.js";
import type { Domain } from "../propagation/domain.js";

/** A rounding may free the way for one that was tried before it, so the columns are gone through this often. */
const passes = 2;

/**
 * Rounds the fractional columns of a node as far as the slack of the rows allows (compare Wallace 2010). Most binaries
 * of a big-M model can be rounded so at no cost, and only the others are worth a branching.
 */
export class NodeRounding {
  /** The first `count` are the columns that are left fractional. */
  readonly left: Int32Array;
  count = 0;
  /** The integer columns' values, with the roundings so far. */
  readonly values: Float64Array;
  work = 0;
  private readonly model: SparseModel;
  private readonly cost: Float64Array;
  private readonly integers: Int32Array;
  private readonly relaxation: DualSimplex;
  /** The relaxation has such a matrix too, but scaled. */
  private readonly columns: SparseMatrix;
  /** What the roundings have added to each row. */
  private readonly shifts: WorkVector;

  constructor(model: SparseModel, cost: Float64Array, integers: Int32Array, relaxation: DualSimplex) {
    this.model = model;
    this.cost = cost;
    this.integers = integers;
    this.relaxation = relaxation;
    this.columns = transpose(model.rows, cost.length);
    this.left = new Int32Array(integers.length);
    this.values = new Float64Array(cost.length);
    this.shifts = new WorkVector(model.rowLower.length);
  }

  /** Reads the relaxation's solution, and makes the roundings that cost nothing. */
  roundFreely(domain: Domain): void {
    const { integers, relaxation, values, left, cost } = this;
    this.shifts.clear();
    this.count = 0;
    for (let k = 0; k < integers.length; k++) {
      const j = integers[k];
      const value = Math.min(Math.max(relaxation.value(j), domain.lower(j)), domain.upper(j));
      values[j] = Math.round(value) + 0;
      if (Math.abs(value - values[j]) <= roundingTolerance) continue;
      values[j] = value;
      left[this.count++] = j;
    }
    this.work += 4 * integers.length;
    for (let pass = 0, before = Infinity; pass < passes && this.count < before; pass++) {
      before = this.count;
      this.count = 0;
      for (let k = 0; k < before; k++) {
        const j = left[k];
        const nearest = Math.round(values[j]);
        const isFree = cost[j] === 0 || Math.abs(nearest - values[j]) < feasibilityTolerance;
        const other = nearest + Math.sign(values[j] - nearest);
        if (!((isFree && this.tryValue(j, nearest)) || (cost[j] === 0 && this.tryValue(j, other))))
          left[this.count++] = j;
      }
    }
  }

  /** A point with all the other columns rounded too, if they can be for less than `budget`. */
  complete(budget: number): Float64Array | undefined {
    const { left, count, values, cost, model, relaxation } = this;
    let spent = 0;
    // Most nodes fail at their first column, which this finds out before anything is changed.
    for (let k = 0; k < count; k++) {
      const j = left[k];
      const step = this.cheapestStep(j);
      spent += cost[j] * step;
      if (!(spent < budget)) return undefined;
    }
    const point = values.slice();
    for (let k = 0; k < count; k++) {
      const step = this.cheapestStep(left[k]);
      if (Number.isNaN(step)) return undefined;
      point[left[k]] = Math.round(values[left[k]] + step) + 0;
      this.shift(left[k], step);
    }
    for (let j = 0; j < point.length; j++)
      if (!model.integer?.[j])
        point[j] = Math.min(Math.max(relaxation.value(j), model.lower[j]), model.upper[j]) + 0;
    return point;
  }

  /** The step to the cheaper whole value that the rows allow, or NaN. */
  private cheapestStep(column: number): number {
    const value = this.values[column];
    const cheap = (this.cost[column] > 0 ? Math.floor(value) : Math.ceil(value)) - value;
    if (this.allows(column, cheap)) return cheap;
    return this.allows(column, cheap - Math.sign(cheap)) ? cheap - Math.sign(cheap) : NaN;
  }

  private tryValue(column: number, value: number): boolean {
    const step = value - this.values[column];
    if (!this.allows(column, step)) return false;
    this.shift(column, step);
    this.values[column] = value + 0;
    return true;
  }

  /** How much of the step to a fractional column's next whole value is more than a free shift within the rows' slack. */
  shortfall(column: number, up: boolean): number {
    const { starts, indices, values } = this.columns;
    const { rowLower, rowUpper } = this.model;
    const value = this.values[column];
    const step = up ? Math.ceil(value) - value : value - Math.floor(value);
    let free = this.cost[column] === 0 ? step : 0;
    for (let at = starts[column]; at < starts[column + 1] && free > 0; at++) {
      const row = indices[at];
      const activity = this.relaxation.activity(row) + this.shifts.values[row];
      const slack = values[at] > 0 === up ? rowUpper[row] - activity : activity - rowLower[row];
      free = Math.min(free, slack / Math.abs(values[at]));
      this.work += 4;
    }
    return step - Math.max(0, free);
  }

  private allows(column: number, step: number): boolean {
    const { starts, indices, values } = this.columns;
    const { rowLower, rowUpper } = this.model;
    for (let at = starts[column]; at < starts[column + 1]; at++) {
      const row = indices[at];
      const change = step * values[at];
      const activity = this.relaxation.activity(row) + this.shifts.values[row] + change;
      this.work += 4;
      if ((change > 0 ? activity - rowUpper[row] : rowLower[row] - activity) > feasibilityTolerance / 2)
        return false;
    }
    return true;
  }

  private shift(column: number, step: number): void {
    const { columns } = this;
    this.shifts.addPacked(columns, columns.starts[column], columns.starts[column + 1], step);
  }
}
