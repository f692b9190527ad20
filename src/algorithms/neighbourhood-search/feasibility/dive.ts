import { feasibilityTolerance, fractionality } from "../../../runtime/tolerances.js";
import type { Answer, Guide } from "../adaptive/guide.js";
import type { SearchState } from "../adaptive/search-state.js";
import type { Attempt, Operator } from "../adaptive/selection.js";
import { plannedSeconds, rates } from "../effort.js";
import type { Domain } from "../propagation/domain.js";
import { leadingColumns } from "../tree/leading.js";
import type { Repair } from "./repair.js";
import { largestFirst, roundInOrder } from "./rounding.js";

const diveParameters = {
  /** A dive is planned to take so many steps' time, or this share of the limit while there is no solution. */
  steps: 3,
  share: 0.04,
  /** Under a short limit it is planned to take no more than this share. */
  largestShare: 0.1,
  /** It is broken off after this many times as long. */
  overrun: 1.5,
  /** A method that never finishes gets the time for about this many solves. */
  roughSolves: 40,
  /** The most of the fractional columns that are rounded between two solves of the relaxation. */
  largestBatch: 0.25,
  /** A rise in cost below this share is never taken back. */
  leastLeap: 0.01,
  /** The noise on the priorities, so that no two dives are the same. */
  noise: 0.1,
  /** The claims on the time, before there is a solution and after. */
  weights: [0.7, 0.7],
} as const;

/** Says of a fractional column which way to round it, and how soon: the lowest priority comes first. */
type RoundingRule = (state: SearchState, column: number, value: number) => { up: boolean; priority: number };

/** The largest fraction, upwards. In a partitioning or fixed-charge model that settles many other columns. */
const upwards: RoundingRule = (_, __, value) => ({ up: true, priority: Math.ceil(value) - value });

const nearest: RoundingRule = (_, __, value) => ({
  up: Math.round(value) > value,
  priority: fractionality(value),
});

/** Towards the best solution (Danna, Rothberg and Le Pape 2005). */
const guided: RoundingRule = (state, column, value) => {
  const target = state.best?.values[column];
  if (target === undefined) return upwards(state, column, value);
  return { up: target > value, priority: Math.abs(target - value) };
};

const rules = [upwards, nearest, guided];

interface Rounding {
  readonly column: number;
  readonly up: boolean;
  /** Its value in the relaxation. */
  readonly value: number;
}

/**
 * Rounds some fractional columns, propagates, solves the relaxation again, and so on until it is whole. Roundings that
 * cost feasibility are taken back while there is time. A point that still violates some rows goes to `repair`.
 */
export class Dive implements Operator {
  readonly name = "dive";
  private readonly state: SearchState;
  private readonly repair: Repair | undefined;
  private readonly leading: Uint8Array;
  private dives = 0;

  constructor(state: SearchState, repair?: Repair) {
    this.state = state;
    this.repair = repair;
    this.leading = leadingColumns(state.model, state.integers);
  }

  weight(): number {
    const { guides, best, seesAllRows, searchedOut, model } = this.state;
    if (guides.length === 0 || !seesAllRows || searchedOut || model.quadratic) return 0;
    return this.dives === 0 ? Infinity : diveParameters.weights[best ? 1 : 0] * this.state.steps.stagnation;
  }

  apply(): Attempt {
    const { state } = this;
    const stepSeconds = state.steps.unit;
    const { steps, share, largestShare } = diveParameters;
    const guide = state.guides[this.dives % state.guides.length];
    const first = this.dives < state.guides.length || !state.best;
    const planned = plannedSeconds(state.run);
    const seconds = Math.min(
      largestShare * planned,
      Math.max(steps * stepSeconds, first ? share * planned : 0),
    );
    const { domain } = state.restartLearning();
    const began = domain.work;
    const values = this.descend(
      domain,
      guide,
      rules[Math.floor(this.dives++ / state.guides.length) % rules.length],
      seconds,
    );
    state.work += (domain.work - began) / rates.coefficients;
    const point = roundInOrder(state, domain, largestFirst(state, { values }), {
      near: values,
      seconds: stepSeconds,
    });
    if (!state.complete(point)) this.repair?.settle(point);
    return {};
  }

  /** Returns the last solution of the relaxation. */
  private descend(domain: Domain, guide: Guide, rule: RoundingRule, seconds: number): Float64Array {
    const { state } = this;
    const began = state.clock;
    const end = began + diveParameters.overrun * seconds;
    let reached: Answer = { values: guide.rewind(), violation: 0 };
    const rootCost = this.costOf(reached);
    /** The last roundings, while they may still be taken back, and the level before them. */
    let [batch, level] = [[] as Rounding[], 0];
    /** What a single rounding gave, while the other way is tried. */
    let firstWay: Answer | undefined;
    for (let solves = 1; state.clock < end && !state.run.stopped; solves++) {
      let answer = guide.solveWithin(
        domain,
        guide.exact ? end - state.clock : seconds / diveParameters.roughSolves,
      );
      if (!answer) break;
      const spent = state.clock - began;
      const turnRound = (): void => {
        domain.backtrack(level);
        batch = round(domain, [{ ...batch[0], up: !batch[0].up }], 1);
      };
      if (firstWay) {
        if (this.isWorse(answer, firstWay, 0)) {
          turnRound();
          answer = firstWay;
        }
        firstWay = undefined;
      } else if (
        guide.exact &&
        batch.length > 0 &&
        spent < seconds &&
        this.isSetback(answer, reached, rootCost)
      ) {
        if (batch.length > 1) {
          domain.backtrack(level);
          batch = round(domain, batch, batch.length >> 1);
        } else {
          firstWay = answer;
          turnRound();
        }
        continue;
      }
      reached = answer;
      const hopeless = reached.violation > feasibilityTolerance || this.costOf(reached) > state.costLimit;
      const roundings = this.roundings(domain, guide, reached.values, rule);
      if (roundings.length === 0 || (guide.exact && state.best && hopeless)) break;
      const solvesLeft = Math.max(1, ((seconds - spent) * solves) / spent);
      level = domain.level;
      batch = round(
        domain,
        roundings,
        roundings.length * Math.min(diveParameters.largestBatch, 1 / solvesLeft),
      );
    }
    return reached.values;
  }

  private costOf({ values }: Answer): number {
    return this.state.cost.reduce((sum, each, j) => sum + each * values[j], 0);
  }

  private isWorse(answer: Answer, other: Answer, margin: number): boolean {
    const more = answer.violation - other.violation;
    return Math.abs(more) > feasibilityTolerance
      ? more > 0
      : this.costOf(answer) > this.costOf(other) + margin;
  }

  /** More violation, or a leap in cost: past the best solution's, or by more than the whole dive has added so far. */
  private isSetback(answer: Answer, before: Answer, rootCost: number): boolean {
    const cost = this.costOf(before);
    const leap = Math.max(cost - rootCost, diveParameters.leastLeap * Math.abs(cost)) || Infinity;
    return this.isWorse(answer, before, Math.min(leap, this.state.costLimit - cost));
  }

  /** One for each fractional column, or each leading one while there are any, the most urgent first. */
  private roundings(
    domain: Domain,
    { tolerance }: Guide,
    values: Float64Array,
    rule: RoundingRule,
  ): Rounding[] {
    const { state } = this;
    const fractional = state.integers.filter(
      (j) => fractionality(values[j]) > tolerance && !domain.isFixed(j),
    );
    const leading = fractional.filter((j) => this.leading[j]);
    return Array.from(leading.length > 0 ? leading : fractional, (column) => {
      const { up, priority } = rule(state, column, values[column]);
      return {
        column,
        up,
        value: values[column],
        priority: priority + diveParameters.noise * state.random.next(),
      };
    }).sort((a, b) => a.priority - b.priority);
  }
}

/** Makes about `count` roundings, each the other way if propagation rules it out, and returns them as they were made. */
function round(domain: Domain, roundings: readonly Rounding[], count: number): Rounding[] {
  const made: Rounding[] = [];
  for (const { column, up, value } of roundings) {
    if (made.length > 0 && made.length >= count) break;
    if (value < domain.lower(column) || value > domain.upper(column)) continue;
    const go = (upwards: boolean, forced = false): boolean =>
      upwards
        ? domain.tryRange(column, Math.ceil(value), Infinity, forced)
        : domain.tryRange(column, -Infinity, Math.floor(value), forced);
    const kept = go(up) || (!go(!up) && go(up, true));
    made.push({ column, value, up: up === kept });
  }
  return made;
}
