// Solutions from nothing, by fixing one integer column after another and propagating each decision.

import { indices } from "../../../collections/arrays.js";
import type { SparseModel } from "../../../model/sparse.js";
import { fractionality } from "../../../runtime/tolerances.js";
import { nearlyWhole, type Relaxed, type SearchState } from "../adaptive/search-state.js";
import type { Attempt, Operator } from "../adaptive/selection.js";
import { leastImprovement } from "../distance.js";
import { rates } from "../effort.js";
import type { Domain } from "../propagation/domain.js";
import { isExhausted } from "../subproblem.js";
import type { Repair } from "./repair.js";

/** How a dive decides: the columns with the lowest priority come first, each at the value nearest to its target. */
export interface DiveRule {
  priority(column: number): number;
  target(column: number): number;
}

const roundingParameters = {
  /** The noise on the priorities that come from the relaxation, so that no two dives are the same. */
  noise: 0.1,
  /** Randomised rounding moves a relaxed value by up to this much. It is below a half, so whole values stay. */
  perturbation: 0.4,
  /** A dive is broken off after this many steps' work, and its other columns are then rounded. */
  longestDive: 2,
  /** The claims on the time, before there is a solution and after. */
  fixingWeight: 0.5,
  rensWeights: [0.3, 0.5],
} as const;

const clamp = (value: number, lower: number, upper: number): number =>
  Math.min(Math.max(value, lower), upper);

export function orderOf({ integers }: SearchState, rule: DiveRule): Int32Array {
  const priorities = Float64Array.from(integers, rule.priority);
  return indices(integers.length)
    .sort((a, b) => priorities[a] - priorities[b] || a - b)
    .map((place) => integers[place]);
}

/** Fixes integer columns, but for the last `left`. Without `force`, one that cannot be fixed stays free. */
function fixInOrder(
  state: SearchState,
  domain: Domain,
  rule: DiveRule,
  goal: { left: number; force: boolean; seconds: number },
): void {
  const order = orderOf(state, rule);
  const began = domain.work;
  const isLate = state.deadline(() => domain.work, roundingParameters.longestDive * goal.seconds);
  for (const j of order.subarray(0, order.length - goal.left)) {
    if (isLate()) break;
    // The second try is for the value that is left once the first is ruled out.
    for (let tries = 0; tries < 2 && !domain.isFixed(j); tries++) {
      const value = finiteWithin(Math.round(rule.target(j)), domain.lower(j), domain.upper(j));
      if (domain.tryRange(j, value, value)) break;
      if (domain.tryRange(j, value + 1, Infinity) || domain.tryRange(j, -Infinity, value - 1)) continue;
      if (goal.force) domain.tryRange(j, value, value, true);
      break;
    }
  }
  state.work += (domain.work - began + order.length) / rates.coefficients;
}

/** A point that is whole where it must be and within a domain, come what may. Its continuous columns follow `near`. */
export function roundInOrder(
  state: SearchState,
  domain: Domain,
  rule: DiveRule,
  { near, seconds }: { near?: Float64Array; seconds: number },
): Float64Array {
  fixInOrder(state, domain, rule, { left: 0, force: true, seconds });
  return state.cost.map((_, j) => {
    const wanted = state.model.integer?.[j] ? Math.round(rule.target(j)) : (near?.[j] ?? 0);
    return finiteWithin(wanted, domain.lower(j), domain.upper(j));
  });
}

/** The model with a domain's bounds on its integer columns. */
function narrowedTo({ model, integers }: SearchState, domain: Domain): SparseModel {
  const [lower, upper] = [model.lower.slice(), model.upper.slice()];
  for (const j of integers) [lower[j], upper[j]] = [domain.lower(j), domain.upper(j)];
  return { ...model, lower, upper };
}

export function finiteWithin(value: number, lower: number, upper: number): number {
  const nearest = clamp(value, lower, upper);
  return (Number.isFinite(nearest) ? nearest : clamp(0, lower, upper)) + 0;
}

/** The surest values first: whole ones that the reduced costs hold in place, and last the most fractional. */
function surestFirst({ rank, random }: SearchState, { values }: Relaxed): DiveRule {
  const { noise } = roundingParameters;
  const priority = (j: number): number => {
    const fraction = fractionality(values[j]);
    if (fraction > nearlyWhole) return 1 + fraction + noise * random.next();
    return Math.abs(values[j]) > nearlyWhole ? random.next() : 1 - rank[j] + noise * random.next();
  };
  return { priority, target: (j) => values[j] };
}

/** The largest values first, rounded up if they still can be. In a partitioning model that settles all the zeros. */
export function largestFirst({ rank, random }: SearchState, { values }: Pick<Relaxed, "values">): DiveRule {
  const { noise } = roundingParameters;
  const threshold = random.uniform(nearlyWhole, 0.5);
  return {
    priority: (j) =>
      values[j] > nearlyWhole ? -Math.min(1, values[j]) - noise * random.next() : 1 - rank[j],
    target: (j) => Math.ceil(values[j] - threshold),
  };
}

/** How many more rows a column can violate by rising than by falling. */
function lockBalance({ model, columns }: SearchState, column: number): number {
  let balance = 0;
  for (let at = columns.starts[column]; at < columns.starts[column + 1]; at++) {
    const row = columns.indices[at];
    const sides = Number(model.rowUpper[row] < Infinity) - Number(model.rowLower[row] > -Infinity);
    balance += Math.sign(columns.values[at]) * sides;
  }
  return balance;
}

/** Rows of more entries than this say little about one column. */
const longestTellingRow = 8;

/**
 * The end of its range at which a column's short rows are missed least, with all others at their lower bounds. Where
 * those are the earliest times of a schedule, that is the order of first come, first served.
 */
function leastPushing({ model, columns, domain }: SearchState, column: number): number {
  const { starts, indices, values } = model.rows;
  const width = domain.upper(column) - domain.lower(column);
  let gain = 0;
  for (let at = columns.starts[column]; at < columns.starts[column + 1]; at++) {
    const row = columns.indices[at];
    if (starts[row + 1] - starts[row] > longestTellingRow) continue;
    const missed = (level: number): number =>
      Math.max(0, model.rowLower[row] - level, level - model.rowUpper[row]);
    let activity = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) activity += values[k] * domain.lower(indices[k]);
    gain += missed(activity) - missed(activity + width * columns.values[at]) || 0;
  }
  return gain > 0 ? Infinity : -Infinity;
}

/** The rules of successive dives. */
export function diveRule(state: SearchState, turn: number): DiveRule {
  const { relaxed, random, rank, cost } = state;
  const { perturbation } = roundingParameters;
  const safest = (j: number): number => ((lockBalance(state, j) || cost[j]) >= 0 ? -Infinity : Infinity);
  const blind: DiveRule[] = [
    { priority: (j) => j, target: (j) => leastPushing(state, j) },
    // The most locked columns go first, so that the equations are left to those that can do least harm.
    { priority: (j) => -Math.abs(lockBalance(state, j)), target: safest },
    { priority: (j) => -rank[j], target: () => 0 },
    { priority: () => random.next(), target: safest },
  ];
  // With a relaxation, every other turn follows it, by one of three rules.
  if (!relaxed || turn % 2 === 0) return blind[(relaxed ? turn / 2 : turn) % blind.length];
  if (turn % 6 === 1) return largestFirst(state, relaxed);
  if (turn % 6 === 3) return surestFirst(state, relaxed);
  return {
    priority: (j) => j,
    target: (j) => relaxed.values[j] + random.uniform(-perturbation, perturbation),
  };
}

/** Fix and propagate (Salvagnin, Roberti and Fischetti 2025). A dive that fails gives `repair` a point to mend. */
export function fixAndPropagate(state: SearchState, repair: Repair): Operator {
  // Conflict search begins with the first rule.
  let turn = 1;
  return {
    name: "fix-and-propagate",
    weight: () => (state.best ? 0 : turn === 1 ? Infinity : roundingParameters.fixingWeight),
    apply(): Attempt {
      const { domain } = state.restartLearning();
      const point = roundInOrder(state, domain, diveRule(state, turn++), {
        near: state.relaxed?.values,
        seconds: state.steps.unit,
      });
      if (!state.complete(point)) repair.settle(point);
      return {};
    },
  };
}

/** Relaxation enforced neighbourhood search (Berthold 2014): the solver gets what the relaxation is least sure of. */
export function rens(state: SearchState, initialSize: number): Operator {
  const { model, integers, run } = state;
  return {
    name: "rens",
    initialSize,
    weight: () => (state.relaxed ? roundingParameters.rensWeights[state.best ? 1 : 0] : 0),
    apply(size, seconds): Attempt {
      const { best } = state;
      const rule = surestFirst(state, state.relaxed as Relaxed);
      const { domain } = state.restartLearning();
      fixInOrder(state, domain, rule, {
        left: Math.ceil(size * integers.length),
        force: false,
        seconds: state.steps.unit / 2,
      });
      const cutoff = best && best.objective - (run.direction * leastImprovement(model, best.objective)) / 2;
      const outcome = state.solve(narrowedTo(state, domain), 2 * seconds, { cutoff });
      if (outcome.values) state.offer(outcome.values);
      return { exhausted: isExhausted(outcome) };
    },
  };
}
