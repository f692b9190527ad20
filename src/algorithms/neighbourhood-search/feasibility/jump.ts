import { dot, type SparseMatrix, type SparseModel, transpose } from "../../../model/sparse.js";
import type { Random } from "../../../runtime/random.js";
import { feasibilityTolerance, integralityTolerance } from "../../../runtime/tolerances.js";

const jumpParameters = {
  /** Violated rows that are drawn for one move, and the columns that are tried in each. */
  sampledRows: 3,
  sampledColumns: 20,
  /** A column may not move back for this many moves, and up to `tenureSpread` more. */
  tenure: 3,
  tenureSpread: 10,
  /** A violated row costs this much, in its mean coefficients, over and above how far it is missed. */
  fixedPenalty: 0.5,
} as const;

/**
 * A local search on the weighted violation of linear rows that needs no relaxation, after feasibility jump (Luteberget
 * and Sartor 2023). A column jumps to the value that just satisfies a violated row, and at a local minimum the
 * violated rows gain weight.
 */
export class JumpSearch {
  readonly values: Float64Array;
  /** Coefficients visited so far. */
  work = 0;
  private readonly model: SparseModel;
  private readonly columns: SparseMatrix;
  private readonly random: Random;
  private readonly activity: Float64Array;
  private readonly weights: Float64Array;
  /** One over the mean size of a row's coefficients. */
  private readonly scales: Float64Array;
  private readonly violated: Int32Array;
  /** Each row's place in `violated`, or −1. */
  private readonly places: Int32Array;
  private violatedCount = 0;
  /** The move from which column j may rise again, at 2j, and fall again, at 2j + 1. */
  private readonly allowedFrom: Float64Array;
  private moves = 0;
  private readonly best = { column: -1, value: 0, gain: 0 };

  /** The search changes the sides of the model's rows when asked to. */
  constructor(model: SparseModel, random: Random) {
    const { starts, values } = model.rows;
    const rowCount = model.rowLower.length;
    this.model = model;
    this.random = random;
    this.columns = transpose(model.rows, model.cost.length);
    this.values = new Float64Array(model.cost.length);
    this.activity = new Float64Array(rowCount);
    this.weights = new Float64Array(rowCount);
    this.violated = new Int32Array(rowCount);
    this.places = new Int32Array(rowCount).fill(-1);
    this.allowedFrom = new Float64Array(2 * model.cost.length);
    this.scales = this.activity.map((_, row) => {
      const entries = values.subarray(starts[row], starts[row + 1]);
      return entries.length / entries.reduce((sum, value) => sum + Math.abs(value), 0) || 1;
    });
    this.restart(this.values);
  }

  /** Goes to the point within the bounds that is nearest to the given one, and forgets the weights. */
  restart(point: Float64Array): void {
    for (let j = 0; j < point.length; j++) this.values[j] = this.within(j, point[j]);
    this.weights.fill(1);
    for (let row = 0; row < this.activity.length; row++) {
      this.activity[row] = dot(this.model.rows, row, this.values);
      this.classify(row);
    }
  }

  setUpperSide(row: number, side: number): void {
    this.model.rowUpper[row] = side;
    this.classify(row);
  }

  /** Moves until no row is violated, and then returns true, or until `work` reaches the limit. */
  run(workLimit: number): boolean {
    const { best, violated, random } = this;
    while (this.violatedCount > 0 && this.work < workLimit) {
      best.column = -1;
      best.gain = 0;
      const sampled = Math.min(jumpParameters.sampledRows, this.violatedCount);
      const first = random.below(this.violatedCount);
      for (let k = 0; k < sampled; k++) this.tryRow(violated[(first + k) % this.violatedCount]);
      if (best.column < 0) {
        for (let k = 0; k < this.violatedCount; k++) this.weights[violated[k]]++;
        this.work += this.violatedCount;
        best.gain = -Infinity;
        this.tryRow(violated[random.below(this.violatedCount)]);
      }
      this.moves++;
      if (best.column >= 0) this.move(best.column, best.value);
    }
    return this.violatedCount === 0;
  }

  /** Looks for the best move among some columns of a violated row. */
  private tryRow(row: number): void {
    const { model, values, best } = this;
    const { starts, indices, values: coefficients } = model.rows;
    const activity = this.activity[row];
    const shortfall = (activity < model.rowLower[row] ? model.rowLower[row] : model.rowUpper[row]) - activity;
    const length = starts[row + 1] - starts[row];
    const offset = this.random.below(length);
    let k = 0;
    for (let tried = 0; k < length && tried < jumpParameters.sampledColumns; k++) {
      const at = starts[row] + (offset + k < length ? offset + k : offset + k - length);
      const j = indices[at];
      const step = shortfall / coefficients[at];
      if (step > 0 ? values[j] >= model.upper[j] : values[j] <= model.lower[j]) continue;
      if (this.allowedFrom[2 * j + (step > 0 ? 0 : 1)] > this.moves) continue;
      const whole = Math.sign(step) * Math.max(1, Math.ceil(Math.abs(step) - integralityTolerance));
      const value = this.within(j, values[j] + (model.integer?.[j] ? whole : step));
      const gain = this.gainOf(j, value - values[j]);
      tried++;
      if (!(gain > best.gain) || !Number.isFinite(value)) continue;
      best.column = j;
      best.value = value;
      best.gain = gain;
    }
    this.work += 1 + k;
  }

  private gainOf(column: number, step: number): number {
    const { starts, indices, values } = this.columns;
    let gain = 0;
    for (let at = starts[column]; at < starts[column + 1]; at++) {
      const row = indices[at];
      const activity = this.activity[row];
      gain +=
        this.weights[row] * (this.penalty(row, activity) - this.penalty(row, activity + step * values[at]));
    }
    this.work += 2 * (starts[column + 1] - starts[column]);
    return gain;
  }

  private penalty(row: number, activity: number): number {
    const below = this.model.rowLower[row] - activity;
    const excess = below > 0 ? below : activity - this.model.rowUpper[row];
    return excess > feasibilityTolerance / 2 ? jumpParameters.fixedPenalty + excess * this.scales[row] : 0;
  }

  private move(column: number, value: number): void {
    const { starts, indices, values } = this.columns;
    const step = value - this.values[column];
    const { tenure, tenureSpread } = jumpParameters;
    this.values[column] = value;
    this.allowedFrom[2 * column + (step > 0 ? 1 : 0)] = this.moves + tenure + this.random.below(tenureSpread);
    for (let at = starts[column]; at < starts[column + 1]; at++) {
      this.activity[indices[at]] += step * values[at];
      this.classify(indices[at]);
    }
  }

  private classify(row: number): void {
    const { violated, places } = this;
    const isViolated = this.penalty(row, this.activity[row]) > 0;
    if (isViolated === places[row] >= 0) return;
    if (isViolated) {
      places[row] = this.violatedCount;
      violated[this.violatedCount++] = row;
      return;
    }
    const last = violated[--this.violatedCount];
    violated[places[row]] = last;
    places[last] = places[row];
    places[row] = -1;
  }

  private within(column: number, value: number): number {
    const { lower, upper, integer } = this.model;
    if (!integer?.[column]) return Math.min(Math.max(value, lower[column]), upper[column]);
    return Math.min(Math.max(Math.round(value), Math.ceil(lower[column])), Math.floor(upper[column])) + 0;
  }
}
