import { directionOf, type SparseModel } from "../../model/sparse.js";
import type { Random } from "../../runtime/random.js";
import { BasicSolution } from "./basic-solution.js";
import { RatioTest } from "./ratio-test.js";
import { toStandardForm } from "./standard-form.js";
import { WorkVector } from "./work-vector.js";

/** `paused` means that the work ran out, and `failed` that the arithmetic broke down. */
export type SimplexStatus = "optimal" | "infeasible" | "cutoff" | "paused" | "failed";

/** The pivot is found twice, by its row and by its column. New factors are made if the two differ by this share. */
const pivotMismatch = 1e-6;
/** Under factors that are new already nothing better can be had, so the two may differ by this share. */
const freshPivotMismatch = 0.5;
/** Rounding errors can make an updated steepest-edge weight negative, so it is held above this. */
const leastWeight = 1e-4;

/**
 * The dual simplex method with steepest-edge pricing (Forrest and Goldfarb 1992), for the nodes of a heuristic's tree.
 * It keeps its factors and weights between solves, so a node costs only its own pivots. Costs stay perturbed and missing
 * bounds are replaced by large ones, so its answers prove nothing. Objectives are those of a minimisation.
 */
export class DualSimplex {
  pivots = 0;
  private readonly model: SparseModel;
  private readonly point: BasicSolution;
  private readonly ratioTest: RatioTest;
  /** The row of each basic variable. */
  private readonly rowOf: Int32Array;
  /** For each basic variable, the squared length of its row of the basis's inverse. */
  private readonly weights: Float64Array;
  /** The leaving variable's row of the inverse, that row times A, and that row solved with the basis. */
  private readonly inverseRow: WorkVector;
  private readonly pivotRow: WorkVector;
  private readonly products: WorkVector;
  private readonly pivotColumn: WorkVector;
  /** 1 if the leaving variable is above its bounds, and −1 if below. */
  private side = 1;
  private built = false;

  constructor(model: SparseModel, random: Random) {
    const form = toStandardForm(model);
    const rowCount = model.rowLower.length;
    this.model = model;
    this.point = new BasicSolution(form, random);
    this.ratioTest = new RatioTest(form.cost.length);
    this.rowOf = new Int32Array(form.cost.length);
    this.weights = new Float64Array(form.cost.length).fill(1);
    this.inverseRow = new WorkVector(rowCount);
    this.products = new WorkVector(rowCount);
    this.pivotColumn = new WorkVector(rowCount);
    this.pivotRow = new WorkVector(model.cost.length);
  }

  /** Entries visited so far, each weighted by a rough cost of its loop. It stands for time, and is repeatable. */
  get work(): number {
    return this.point.work + this.point.factors.work;
  }

  get objective(): number {
    const { point, model } = this;
    return point.objective * point.form.costUnit + directionOf(model) * (model.offset ?? 0);
  }

  value(column: number): number {
    return this.point.values[column] * this.point.form.units[column];
  }

  reducedCost(column: number): number {
    const { reducedCosts, form } = this.point;
    return (reducedCosts[column] * form.costUnit) / form.units[column];
  }

  activity(row: number): number {
    return -this.value(this.model.cost.length + row);
  }

  /** An infinite bound goes back to the large one that stands for it. */
  setBounds(column: number, low: number, high: number): void {
    const { point } = this;
    const { lower, upper, units, box } = point.form;
    lower[column] = (low > -Infinity ? low : Math.min(high, 0) - box) / units[column];
    upper[column] = (high < Infinity ? high : Math.max(low, 0) + box) / units[column];
    if (!this.built) return;
    if (point.isBasic[column]) point.suspect(this.rowOf[column]);
    else point.place(column, point.ways[column] || point.wayFor(column));
  }

  /** 0 for each column and then each row that is basic, and otherwise the way in which it can leave its bound. */
  get basis(): Int8Array {
    const { ways, isBasic } = this.point;
    return ways.map((way, j) => (isBasic[j] ? 0 : way || 1));
  }

  /** Takes any such marks, and mends them to a basis. */
  set basis(marks: Int8Array) {
    const { ways, isBasic } = this.point;
    ways.set(marks);
    for (let j = 0; j < marks.length; j++) isBasic[j] = marks[j] === 0 ? 1 : 0;
    this.weights.fill(1);
    this.built = false;
  }

  /**
   * Pivots until the objective reaches `cutoff`, or `work` the limit. It goes on from there when called again, and never
   * pauses before a pivot, since in a large model the choice of a row alone can use up the work.
   */
  solve(cutoff: number, workLimit: number): SimplexStatus {
    const { point, pivots } = this;
    if (this.built) point.follow();
    for (;;) {
      if (!this.built || point.factors.isStale) this.rebuild();
      if (Number.isNaN(point.objective)) return "failed";
      if (this.objective >= cutoff) return "cutoff";
      const row = this.chooseRow();
      if (row < 0) return "optimal";
      if (this.work >= workLimit && this.pivots > pivots) return "paused";
      const entering = this.chooseEntering(row);
      if (entering < 0) return "infeasible";
      if (this.pivot(row, entering)) continue;
      if (point.factors.updates === 0) return "failed";
      this.built = false;
    }
  }

  /**
   * Shows the multiplier of each row that has one: its dual, or after `infeasible` its entry in Farkas's ray.
   * A positive one stands for the row's lower side.
   */
  forEachMultiplier(ray: boolean, visit: (row: number, multiplier: number) => void): void {
    const { inverseRow } = this;
    const { reducedCosts, form } = this.point;
    const first = this.model.cost.length;
    for (let k = 0; k < (ray ? inverseRow.count : reducedCosts.length - first); k++) {
      const row = ray ? inverseRow.indices[k] : k;
      const multiplier = ray
        ? this.side * inverseRow.values[row]
        : -reducedCosts[first + row] * form.costUnit;
      if (multiplier !== 0) visit(row, multiplier / form.units[first + row]);
    }
  }

  private rebuild(): void {
    const { basic } = this.point.factors;
    this.point.rebuild();
    for (let row = 0; row < basic.length; row++) this.rowOf[basic[row]] = row;
    this.built = true;
  }

  /** The row with the largest violation for its weight, or −1. */
  private chooseRow(): number {
    const { point, weights } = this;
    const { values, suspects, isSuspect, suspectCount } = point;
    const { lower, upper, tolerances } = point.form;
    const { basic } = point.factors;
    let chosen = -1;
    let best = 0;
    let kept = 0;
    for (let k = 0; k < suspectCount; k++) {
      const row = suspects[k];
      const j = basic[row];
      const violation = values[j] < lower[j] ? lower[j] - values[j] : values[j] - upper[j];
      if (violation <= tolerances[j]) {
        isSuspect[row] = 0;
        continue;
      }
      suspects[kept++] = row;
      if (violation * violation <= best * weights[j]) continue;
      best = (violation * violation) / weights[j];
      chosen = row;
    }
    point.suspectCount = kept;
    point.work += 20 + 3 * suspectCount;
    return chosen;
  }

  private chooseEntering(row: number): number {
    const { point, inverseRow, pivotRow, ratioTest } = this;
    const { rows, lower, upper, tolerances } = point.form;
    const leaving = point.factors.basic[row];
    const value = point.values[leaving];
    this.side = value < lower[leaving] ? -1 : 1;
    inverseRow.clear();
    inverseRow.add(row, 1);
    point.factors.solveTransposed(inverseRow, true);
    point.work += pivotRow.setToProduct(inverseRow, rows);
    let weight = 0;
    for (let k = 0; k < inverseRow.count; k++) weight += inverseRow.values[inverseRow.indices[k]] ** 2;
    this.weights[leaving] = weight;
    ratioTest.clear();
    this.offer(pivotRow, 0);
    this.offer(inverseRow, pivotRow.values.length);
    const violation = Math.max(lower[leaving] - value, value - upper[leaving]);
    return ratioTest.choose(violation - tolerances[leaving] / 2);
  }

  /** Gives the ratio test a part of the pivot row, whose first entry is that of variable `first`. */
  private offer({ indices, values, count }: WorkVector, first: number): void {
    const { side, ratioTest, point } = this;
    const { ways, reducedCosts } = point;
    const { lower, upper } = point.form;
    for (let k = 0; k < count; k++) {
      const j = first + indices[k];
      const entry = side * ways[j] * values[indices[k]];
      if (entry > 0) ratioTest.offer(j, entry, ways[j] * reducedCosts[j], upper[j] - lower[j]);
    }
    point.work += 8 * count;
  }

  /** Returns false, and changes nothing, if the pivot is not to be trusted. */
  private pivot(row: number, entering: number): boolean {
    const { point, pivotColumn, pivotRow, inverseRow, ratioTest } = this;
    const { factors, values, reducedCosts, ways, isBasic, form } = point;
    const first = pivotRow.values.length;
    pivotColumn.clear();
    point.addColumn(pivotColumn, entering, 1);
    factors.solve(pivotColumn, true);
    const entry = pivotColumn.values[row];
    const expected = entering < first ? pivotRow.values[entering] : inverseRow.values[entering - first];
    if (!(Math.abs(entry / expected - 1) <= (factors.updates > 0 ? pivotMismatch : freshPivotMismatch)))
      return false;

    // Harris's test may choose a reduced cost that has just passed zero, and the step must not go backwards.
    if (ways[entering] * reducedCosts[entering] < 0) point.costs[entering] -= reducedCosts[entering];
    else this.stepDuals(reducedCosts[entering] / expected);
    const leaving = factors.basic[row];
    reducedCosts[entering] = 0;
    for (let k = 0; k < ratioTest.flipCount; k++)
      point.place(ratioTest.variables[k], -ways[ratioTest.variables[k]]);
    point.follow();
    this.updateWeights(row, entering);

    const bound = this.side > 0 ? form.upper[leaving] : form.lower[leaving];
    const step = (values[leaving] - bound) / entry;
    point.stepBack(pivotColumn, step);
    values[leaving] = bound;
    values[entering] += step;
    point.objective += form.cost[entering] * step;
    isBasic[leaving] = ways[entering] = 0;
    isBasic[entering] = 1;
    point.place(leaving, -this.side);
    factors.update(row, entering, entry);
    this.rowOf[entering] = row;
    point.suspect(row);
    this.pivots++;
    return true;
  }

  private stepDuals(step: number): void {
    const { reducedCosts } = this.point;
    const { pivotRow, inverseRow } = this;
    const first = pivotRow.values.length;
    for (let k = 0; k < pivotRow.count; k++)
      reducedCosts[pivotRow.indices[k]] -= step * pivotRow.values[pivotRow.indices[k]];
    for (let k = 0; k < inverseRow.count; k++)
      reducedCosts[first + inverseRow.indices[k]] -= step * inverseRow.values[inverseRow.indices[k]];
  }

  /** wᵢ += (aᵢ / aᵣ)² wᵣ − 2 (aᵢ / aᵣ) τᵢ, where a is the pivot column and τ the solve of the inverse's row r. */
  private updateWeights(row: number, entering: number): void {
    const { products, weights } = this;
    const { factors } = this.point;
    const { basic } = factors;
    const { indices, values, count } = this.pivotColumn;
    products.copyFrom(this.inverseRow);
    factors.solve(products);
    const pivot = values[row];
    const weight = weights[basic[row]];
    for (let k = 0; k < count; k++) {
      const other = indices[k];
      const ratio = values[other] / pivot;
      const updated = weights[basic[other]] + ratio * (ratio * weight - 2 * products.values[other]);
      weights[basic[other]] = updated > leastWeight ? updated : leastWeight;
    }
    weights[entering] = Math.max(leastWeight, weight / (pivot * pivot));
    this.point.work += 4 * count;
  }
}
