import { indices } from "../../../collections/arrays.js";
import { Draft } from "../../../model/draft.js";
import { excessOf, type SparseRows } from "../../../model/separators.js";
import { dot, isQuadratic, type SparseModel } from "../../../model/sparse.js";
import { grow, inRandomOrder, takeUntil } from "../adaptive/growth.js";
import type { SearchState } from "../adaptive/search-state.js";
import { Arm, type Attempt, type Operator } from "../adaptive/selection.js";
import { fixing, freeing, isExhausted } from "../subproblem.js";

const repairParameters = {
  /** Its claim on the time while there is no solution. */
  weight: 5,
  /** After so many steps without a new least violation, any other point is taken in place of this one. */
  patience: 15,
  /** A row that a step leaves violated, when it gained nothing, has its weight multiplied by this. */
  weightGrowth: 2,
  largestWeight: 1e4,
  /** A step has gained if it cuts the violation by this share. */
  leastGain: 1e-3,
} as const;

/**
 * Neighbourhood search on the violation, as in the first half of alternating criteria search (Munguía et al. 2018).
 * Rows get slack columns, and each step minimises their weighted sum over a region around the violated rows.
 */
export class Repair implements Operator {
  readonly name = "repair";
  private readonly state: SearchState;
  private readonly rows: SparseRows;
  /** What a unit of each row's violation costs at first: it is measured in the row's largest coefficient. */
  private readonly unitCosts: Float64Array;
  private readonly weights: Float64Array;
  /** Slack on the violated rows only gives small models. Slack on all lets a violation move to where it can be mended. */
  private readonly arms: readonly [strict: Arm, elastic: Arm];
  private point: Float64Array | undefined;
  /** Whether the continuous values of the point are the best for its integer ones. */
  private settled = false;
  private leastViolation = Infinity;
  private idleSteps = 0;
  private failed = false;

  constructor(state: SearchState, initialSize: number) {
    const { rows, rowLower, rowUpper } = state.model;
    this.state = state;
    this.rows = { entries: rows, lower: rowLower, upper: rowUpper };
    this.unitCosts = rowLower.map((_, row) => {
      const entries = rows.values.subarray(rows.starts[row], rows.starts[row + 1]);
      return 1 / (entries.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) || 1);
    });
    this.weights = new Float64Array(rowLower.length);
    this.arms = [new Arm(this), new Arm(this)];
    for (const arm of this.arms) arm.size = initialSize;
  }

  weight(): number {
    return this.point && !this.state.best ? repairParameters.weight : 0;
  }

  /** Takes a point that is within its bounds and whole where it must be, if it is more promising than the present one. */
  consider(point: Float64Array): void {
    if (this.state.best || isQuadratic({ ...this.state.model, quadratic: undefined })) return;
    const violation = this.violation(point);
    if (violation >= this.leastViolation && this.idleSteps < repairParameters.patience) return;
    this.point = point;
    this.settled = !this.state.hasContinuous;
    this.leastViolation = violation;
    this.idleSteps = 0;
    this.weights.fill(1);
  }

  apply(_: number, seconds: number): Attempt {
    const { state, weights } = this;
    const { leastGain, weightGrowth, largestWeight } = repairParameters;
    const before = this.violation(this.point as Float64Array, weights);
    const point = this.settled ? this.search(seconds) : this.settle(seconds);
    this.point = point;
    const violated = this.violatedRows(point);
    if (violated.length === 0) {
      state.complete(point, seconds);
      [this.point, this.leastViolation] = [undefined, Infinity];
      return { progressed: true };
    }
    this.failed = this.violation(point, weights) > (1 - leastGain) * before;
    if (this.failed)
      for (const row of violated) weights[row] = Math.min(largestWeight, weights[row] * weightGrowth);
    const violation = this.violation(point);
    const progressed = violation < (1 - leastGain) * this.leastViolation;
    this.leastViolation = Math.min(this.leastViolation, violation);
    this.idleSteps = progressed ? 0 : this.idleSteps + 1;
    return { progressed };
  }

  private settle(seconds: number): Float64Array {
    const { model, integers } = this.state;
    const point = this.point as Float64Array;
    this.settled = true;
    return this.minimiseSlack(fixing(model, integers, point), indices(model.rowLower.length), seconds).point;
  }

  private search(seconds: number): Float64Array {
    const { state } = this;
    const { model, integers, random, columns } = state;
    const point = this.point as Float64Array;
    const elastic = this.failed && random.next() < 0.5;
    const arm = this.arms[elastic ? 1 : 0];
    const violated = this.violatedRows(point);
    const count = Math.max(2, Math.ceil(arm.size * integers.length));
    const region = this.regionAround(violated, count);
    const slack = new Set(violated);
    for (const j of elastic ? region : [])
      for (let at = columns.starts[j]; at < columns.starts[j + 1]; at++) slack.add(columns.indices[at]);
    const began = state.clock;
    const step = this.minimiseSlack(freeing(model, integers, region, point), Int32Array.from(slack), seconds);
    arm.resize(step, false, (state.clock - began) / seconds);
    return step.point;
  }

  /** Grows from a few of the violated rows, through all columns or mainly through the non-zero and promising ones. */
  private regionAround(violated: Int32Array, count: number): number[] {
    const { state } = this;
    const { model, integers, random, rank } = state;
    const point = this.point as Float64Array;
    const first = random.shuffle(violated.slice()).subarray(0, Math.ceil(violated.length ** random.next()));
    const share = random.next() < 0.5 ? 1 : (2 * count) / integers.length;
    const region = grow(state, {
      // Several visits each, so that a violated row has several of its columns free.
      rows: [...first, ...first, ...first],
      seeds: inRandomOrder(integers, random),
      admits: (j) => point[j] !== 0 || rank[j] <= share,
      breadth: Math.ceil((count / 4) ** random.next()),
    });
    return takeUntil(region, count, (j) => model.integer?.[j] === 1);
  }

  private minimiseSlack(
    restricted: SparseModel,
    slackRows: Int32Array,
    seconds: number,
  ): Attempt & { point: Float64Array } {
    const point = this.point as Float64Array;
    const { model, start } = withSlacks(
      restricted,
      slackRows,
      point,
      (row) => this.unitCosts[row] * this.weights[row],
    );
    const outcome = this.state.solve(model, seconds, { start });
    return { point: outcome.values?.slice(0, point.length) ?? point, exhausted: isExhausted(outcome) };
  }

  private violatedRows(point: Float64Array): Int32Array {
    return indices(this.weights.length).filter((row) => excessOf(this.rows, row, point) > 0);
  }

  private violation(point: Float64Array, weights?: Float64Array): number {
    return this.unitCosts.reduce(
      (sum, cost, row) => sum + cost * (weights?.[row] ?? 1) * excessOf(this.rows, row, point),
      0,
    );
  }
}

/** A model whose objective is the cost of the slack on some rows, and `point` as a solution of it. */
function withSlacks(
  restricted: SparseModel,
  slackRows: Int32Array,
  point: Float64Array,
  costOf: (row: number) => number,
): { model: SparseModel; start: number[] } {
  const { rows, rowLower, rowUpper } = restricted;
  const none = new Float64Array(0);
  const draft = new Draft({
    ...restricted,
    rowLower: none,
    rowUpper: none,
    rows: { ...rows, starts: Int32Array.of(0) },
  });
  draft.cost.data.fill(0);
  const hasSlack = new Uint8Array(rowLower.length);
  for (const row of slackRows) hasSlack[row] = 1;
  const start = Array.from(point);
  const addSlack = (row: number, sign: number, shortfall: number): void => {
    if (shortfall === -Infinity) return;
    const column = draft.addColumn(0, Infinity);
    draft.cost.data[column] = costOf(row);
    draft.rows.add(column, sign);
    start.push(Math.max(0, shortfall));
  };
  for (let row = 0; row < rowLower.length; row++) {
    draft.rows.addVector(rows, row);
    if (hasSlack[row]) {
      const activity = dot(rows, row, point);
      addSlack(row, 1, rowLower[row] - activity);
      addSlack(row, -1, activity - rowUpper[row]);
    }
    draft.closeRow(rowLower[row], rowUpper[row]);
  }
  return { model: { ...draft.build(), sets: restricted.sets }, start };
}
