import { indices } from "../../../collections/arrays.js";
import { excessOf, type SparseRows } from "../../../model/separators.js";
import type { SparseModel } from "../../../model/sparse.js";
import { roundingTolerance } from "../../../runtime/tolerances.js";
import { grow, inRandomOrder, takeUntil } from "../adaptive/growth.js";
import * as rules from "../adaptive/region-rules.js";
import { completionFactor, type SearchState } from "../adaptive/search-state.js";
import { type Arm, type Attempt, type Operator, Selection } from "../adaptive/selection.js";
import { fixing, freeing, freeingOnly, isExhausted } from "../subproblem.js";
import { rowUnit, withSlacks } from "./slack-model.js";

const repairParameters = {
  /** Its claim on the time while there is no solution. */
  weight: 100,
  /** The first share of the non-zero columns, each of which frees many others. */
  firstShare: 0.05,
  /** After so many steps without a new least violation, any other point is taken in place of this one. */
  patience: 40,
  /** Violating a row without integer columns costs this many times more, since it would not show which to change. */
  continuousRowCost: 10,
  /** So many steps in a row without a gain make a local optimum, and the violated rows' weights then grow by a factor. */
  stalledSteps: 4,
  weightGrowth: 2,
  largestWeight: 1e4,
  /** A step has gained if it cuts the violation by this share. */
  leastGain: 1e-3,
  /** The reward of a region that ends all violation. */
  fullReward: 3,
} as const;

/**
 * A strict move has slack on the violated rows only, which gives small models. An elastic one has it on all of the
 * region's rows, so that a violation can move to where it can be mended. A local one fixes continuous columns too.
 */
type Kind = "strict" | "elastic" | "local";

/**
 * Neighbourhood search on the violation, as in the first half of alternating criteria search (Munguía et al. 2018).
 * Rows get slack columns, and each step minimises their weighted sum over a region around the violated rows.
 */
export class Repair implements Operator {
  readonly name = "repair";
  private readonly state: SearchState;
  private readonly rows: SparseRows;
  private readonly units: Float64Array;
  /** What a violation of 1 costs in each row at first. */
  private readonly unitCosts: Float64Array;
  private readonly weights: Float64Array;
  private readonly selection: Selection;
  private point: Float64Array | undefined;
  /** Whether the continuous values of the point are the best for its integer ones. */
  private settled = false;
  private leastViolation = Infinity;
  private idleSteps = 0;
  private failures = 0;
  private chosenRows: number[] = [];

  constructor(state: SearchState, initialSize: number) {
    const { rows, rowLower, rowUpper } = state.model;
    this.state = state;
    this.rows = { entries: rows, lower: rowLower, upper: rowUpper };
    this.units = rowLower.map((_, row) => rowUnit(state.model, row));
    this.unitCosts = this.units.map((unit, row) => {
      const hasInteger = rows.indices
        .subarray(rows.starts[row], rows.starts[row + 1])
        .some((j) => state.model.integer?.[j]);
      return (hasInteger ? 1 : repairParameters.continuousRowCost) / unit;
    });
    this.weights = rowLower.map(() => 1);
    const around: rules.RegionRule = (_, __, size) => this.regionAround(size);
    const move = (rule: rules.RegionRule, size: number, kind: Kind): Operator => ({
      name: this.name,
      initialSize: size,
      weight: () =>
        Number(
          kind === "strict" ||
            (kind === "elastic" ? this.failures >= repairParameters.stalledSteps : state.isMostlyContinuous),
        ),
      apply: (share, seconds) =>
        this.search([...rule(state, this.point as Float64Array, share)], kind, seconds),
    });
    const { firstShare } = repairParameters;
    const moves = [
      ...[around, rules.throughNonZeros, rules.columnWindow, rules.rins].map((rule) =>
        move(rule, initialSize, "strict"),
      ),
      move(rules.zerosAndRelated, firstShare, "strict"),
      ...state.space.axes.flatMap((axis) =>
        [rules.indexSubset(axis), rules.indexWindow(axis)].map((rule) => move(rule, firstShare, "strict")),
      ),
      ...[around, rules.throughNonZeros].map((rule) => move(rule, initialSize, "elastic")),
      ...[around, rules.throughRows].map((rule) => move(rule, initialSize, "local")),
    ];
    this.selection = new Selection(moves, state.random);
  }

  weight(): number {
    return this.point && !this.state.best ? repairParameters.weight : 0;
  }

  /** Takes a point that is within its bounds and whole where it must be, if it is more promising than the present one. */
  consider(point: Float64Array, settled = !this.state.hasContinuous): void {
    if (!this.isWanted) return;
    const violation = this.violation(point);
    if (violation >= this.leastViolation && this.idleSteps < repairParameters.patience) return;
    this.point = point;
    this.settled = settled;
    this.leastViolation = violation;
    this.idleSteps = 0;
    this.weights.fill(1);
  }

  /** Considers a point with the best continuous values for its integer ones, which takes a linear program. */
  settle(point: Float64Array): void {
    if (this.isWanted) this.consider(this.withBestContinuous(point), true);
  }

  private get isWanted(): boolean {
    return !this.state.best && !this.state.model.quadraticRows?.length;
  }

  apply(_: number, seconds: number): Attempt {
    const { state, weights } = this;
    const { leastGain, stalledSteps, weightGrowth, largestWeight } = repairParameters;
    const before = this.violation(this.point as Float64Array, weights);
    if (this.settled) this.move(before, seconds);
    else this.point = this.withBestContinuous(this.point as Float64Array);
    this.settled = true;
    const point = this.point as Float64Array;
    const violated = this.violatedRows(point);
    if (violated.length === 0) {
      state.complete(point);
      [this.point, this.leastViolation] = [undefined, Infinity];
      return { progressed: true };
    }
    this.failures = this.violation(point, weights) > (1 - leastGain) * before ? this.failures + 1 : 0;
    if (this.failures >= stalledSteps)
      for (const row of violated) weights[row] = Math.min(largestWeight, weights[row] * weightGrowth);
    const violation = this.violation(point);
    const progressed = violation < (1 - leastGain) * this.leastViolation;
    this.leastViolation = Math.min(this.leastViolation, violation);
    this.idleSteps = progressed ? 0 : this.idleSteps + 1;
    return { progressed };
  }

  private withBestContinuous(point: Float64Array): Float64Array {
    const { model, integers, hasContinuous } = this.state;
    if (!hasContinuous) return point;
    return this.minimiseSlack(
      fixing(model, integers, point),
      indices(model.rowLower.length),
      point,
      completionFactor * this.state.steps.unit,
    ).point;
  }

  /** Searches one region around a few of the violated rows. `before` is the weighted violation. */
  private move(before: number, seconds: number): void {
    const { state, selection } = this;
    const { random } = state;
    const { starts, indices } = state.model.rows;
    const violated = random.shuffle(this.violatedRows(this.point as Float64Array));
    this.chosenRows = [...violated.subarray(0, Math.ceil(violated.length ** random.next()))];
    state.focus = this.chosenRows.flatMap((row) =>
      starts[row] < starts[row + 1] ? [indices[random.integer(starts[row], starts[row + 1] - 1)]] : [],
    );
    const arm = selection.choose() as Arm;
    const began = state.clock;
    const attempt = arm.operator.apply(arm.size.shareFor(state.engine), seconds);
    state.focus = [];
    const gain = 1 - this.violation(this.point as Float64Array, this.weights) / before;
    const gained = gain > repairParameters.leastGain;
    const used = (state.clock - began) / seconds;
    arm.size.adapt(state.engine, { ...attempt, won: gained, used });
    selection.reward(arm, gained ? Math.sqrt(gain) * repairParameters.fullReward : 0, used);
  }

  private search(region: readonly number[], kind: Kind, seconds: number): Attempt {
    const { model, integers, columns } = this.state;
    const point = this.point as Float64Array;
    // A row that only the tolerance lets pass gets slack too, or the subproblem might have no solution.
    const slack = new Set(this.violatedRows(point, roundingTolerance));
    for (const j of kind === "elastic" ? region : [])
      for (let at = columns.starts[j]; at < columns.starts[j + 1]; at++) slack.add(columns.indices[at]);
    const restricted =
      kind === "local" ? freeingOnly(this.state, region, point) : freeing(model, integers, region, point);
    const step = this.minimiseSlack(restricted, Int32Array.from(slack), point, seconds);
    this.point = step.point;
    return step;
  }

  /** Grows from the chosen rows, through all columns or mainly through the non-zero and promising ones. */
  private regionAround(size: number): number[] {
    const { state, chosenRows } = this;
    const { model, integers, random, rank } = state;
    const point = this.point as Float64Array;
    const count = rules.countOf(size, integers.length);
    const share = random.next() < 0.5 ? 1 : 2 * size;
    const region = grow(state, {
      // Several visits each, so that a violated row has several of its columns free.
      rows: [...chosenRows, ...chosenRows, ...chosenRows],
      seeds: inRandomOrder(integers, random),
      admits: (j) => point[j] !== 0 || rank[j] <= share,
      breadth: Math.ceil((count / 4) ** random.next()),
    });
    return takeUntil(region, count, (j) => model.integer?.[j] === 1);
  }

  private minimiseSlack(
    restricted: SparseModel,
    slackRows: Int32Array,
    point: Float64Array,
    seconds: number,
  ): Attempt & { point: Float64Array } {
    // Solvers take a tiny objective for none, so it is scaled up to start at 1.
    const scale = 1 / Math.min(1, this.violation(point, this.weights) || 1);
    const costOf = (row: number): number => scale * this.unitCosts[row] * this.weights[row];
    const { model, start } = withSlacks(restricted, slackRows, point, { units: this.units, costOf });
    const outcome = this.state.solve(model, seconds, { start });
    return { point: outcome.values?.slice(0, point.length) ?? point, exhausted: isExhausted(outcome) };
  }

  private violatedRows(point: Float64Array, tolerance?: number): Int32Array {
    return indices(this.weights.length).filter((row) => excessOf(this.rows, row, point, tolerance) > 0);
  }

  private violation(point: Float64Array, weights?: Float64Array): number {
    return this.unitCosts.reduce(
      (sum, cost, row) => sum + cost * (weights?.[row] ?? 1) * excessOf(this.rows, row, point),
      0,
    );
  }
}
