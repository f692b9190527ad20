import type { SearchState } from "../adaptive/search-state.js";
import type { Attempt, Operator } from "../adaptive/selection.js";
import { rates } from "../effort.js";
import { DecisionQueue } from "../propagation/decision-queue.js";
import type { Learning } from "../propagation/learning.js";
import { luby } from "../propagation/restarts.js";
import type { Incumbent } from "../searched-model.js";
import type { Repair } from "./repair.js";
import { type DiveRule, diveRule, finiteWithin, orderOf } from "./rounding.js";

const conflictParameters = {
  /** Conflicts between restarts, as a multiple of Luby's sequence. */
  restartUnit: 50,
  /** The claims on the time, before there is a solution and after. */
  weights: [1.5, 0.7],
} as const;

/**
 * Depth-first search without a relaxation, as in a SAT solver: it propagates, learns a nogood from each conflict, and
 * restarts. A column takes the value that it last had, which at first is the relaxation's or the best solution's.
 */
export class ConflictSearch implements Operator {
  readonly name = "conflict-search";
  private readonly state: SearchState;
  private readonly repair: Repair;
  private queue: DecisionQueue | undefined;
  private readonly phases: Float64Array;
  private known: Incumbent | undefined;
  /** It gives the value of a column that has never had one. */
  private rule!: DiveRule;
  private starts = 0;
  private restarts = 0;

  constructor(state: SearchState, repair: Repair) {
    this.repair = repair;
    this.state = state;
    this.phases = new Float64Array(state.cost.length);
  }

  weight(): number {
    const { best, seesAllRows, searchedOut, model } = this.state;
    if (!seesAllRows || searchedOut || (best && model.quadratic)) return 0;
    if (!best && this.starts === 0) return Infinity;
    return best ? conflictParameters.weights[1] * this.state.steps.stagnation : conflictParameters.weights[0];
  }

  apply(_: number, seconds: number): Attempt {
    const { state } = this;
    for (
      const end = state.clock + (this.starts === 0 ? state.steps.unit : seconds);
      state.clock < end && !state.run.stopped;
    ) {
      const learning = state.restartLearning();
      if (learning.exhausted) break;
      if (state.best && state.best !== this.known) this.phases.set(state.best.values);
      this.known = state.best;
      this.queue ??= this.startAfresh();
      const point = this.descend(learning, this.queue, end);
      if (!point) continue;
      if (!state.complete(point)) this.repair.settle(point);
      // Only the continuous columns can be at fault, and propagation would lead to the same point again.
      if (state.best === this.known) this.queue = undefined;
    }
    return {};
  }

  private startAfresh(): DecisionQueue {
    const { state } = this;
    const rule = diveRule(state, this.starts++);
    this.rule = rule;
    for (const j of state.integers) this.phases[j] = state.best?.values[j] ?? NaN;
    return new DecisionQueue(this.phases.length, orderOf(state, rule));
  }

  /** Searches until the next restart. Returns a point if it has fixed all integer columns by then. */
  private descend(learning: Learning, queue: DecisionQueue, end: number): Float64Array | undefined {
    const { state, phases } = this;
    const { domain } = learning;
    const restartAt = learning.conflicts + conflictParameters.restartUnit * luby(++this.restarts);
    const isLate = state.deadline(() => domain.work, Math.max(end - state.clock, state.steps.unit));
    const began = domain.work;
    const promote = (): void => queue.promote(learning.involved);
    domain.onUndo = (column) => {
      if (domain.isFixed(column)) phases[column] = domain.lower(column);
      queue.release(column);
    };
    let column = queue.next(domain);
    while (column >= 0 && learning.conflicts < restartAt && !isLate()) {
      if (Number.isNaN(phases[column])) phases[column] = Math.round(this.rule.target(column));
      domain.decide(column, finiteWithin(phases[column], domain.lower(column), domain.upper(column)));
      if (!learning.settle(promote)) break;
      column = queue.next(domain);
    }
    const point =
      column < 0
        ? phases.map((value, j) => finiteWithin(value || 0, domain.lower(j), domain.upper(j)))
        : undefined;
    domain.backtrack(0);
    domain.onUndo = undefined;
    state.work += (domain.work - began + phases.length) / rates.coefficients;
    return point;
  }
}
