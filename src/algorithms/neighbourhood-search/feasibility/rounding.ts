// Solutions from nothing, by fixing one integer column after another and propagating each decision.
import { indices } from "../../../collections/arrays.js";
import { linearPart } from "../../../solvers/quadratic/reduction.js";
import { rates } from "../adaptive/effort.js";
import type { Relaxed, SearchState } from "../adaptive/search-state.js";
import type { Attempt, Operator } from "../adaptive/selection.js";
import { leastImprovement } from "../distance.js";
import { isExhausted } from "../subproblem.js";
import { Domain } from "./domain.js";
import type { Repair } from "./repair.js";

/** How a dive decides: the columns with the lowest priority come first, each at the value nearest to its target. */
interface DiveRule {
  priority(column: number): number;
  target(column: number): number;
}

const roundingParameters = {
  /** A relaxed value this near to a whole number counts as whole. It is wide, as the relaxation may be rough. */
  nearlyWhole: 0.01,
  /** The noise on the priorities that come from the relaxation, so that no two dives are the same. */
  noise: 0.1,
  /** A dive is broken off after this many steps' work, and its other columns are then rounded. */
  longestDive: 4,
  /** The claims on the time, before there is a solution and after. */
  diveWeights: [1, 0.15],
  rensWeights: [2, 0.7],
} as const;

const clamp = (value: number, lower: number, upper: number): number =>
  Math.min(Math.max(value, lower), upper);

/** Fixes integer columns until at most `left` are free. Without `force`, one that cannot be fixed is left free. */
function dive(
  state: SearchState,
  rule: DiveRule,
  goal: { left: number; force: boolean; seconds: number },
): Domain {
  const { model, integers, columns } = state;
  const domain = new Domain({ ...linearPart(model), lower: model.lower, upper: model.upper }, columns);
  const { lower, upper } = domain;
  const priorities = Float64Array.from(integers, rule.priority);
  const order = indices(integers.length).sort((a, b) => priorities[a] - priorities[b] || a - b);
  const mostWork = roundingParameters.longestDive * goal.seconds * rates.coefficients;
  for (const place of order.subarray(0, order.length - goal.left)) {
    const j = integers[place];
    if (domain.work > mostWork) break;
    // The second try is for the value that is left once the first is ruled out.
    for (let tries = 0; tries < 2 && lower[j] < upper[j]; tries++) {
      const value = finiteWithin(Math.round(rule.target(j)), lower[j], upper[j]);
      if (domain.tryRange(j, value, value)) break;
      if (value < upper[j] && domain.tryRange(j, value + 1, upper[j])) continue;
      if (value > lower[j] && domain.tryRange(j, lower[j], value - 1)) continue;
      if (goal.force) domain.force(j, value);
      break;
    }
  }
  state.work += domain.work / rates.coefficients;
  return domain;
}

function finiteWithin(value: number, lower: number, upper: number): number {
  const nearest = clamp(value, lower, upper);
  return (Number.isFinite(nearest) ? nearest : clamp(0, lower, upper)) + 0;
}

/** The surest values first: whole ones that the reduced costs hold in place, and last the most fractional. */
function surestFirst({ rank, random }: SearchState, { values }: Relaxed): DiveRule {
  const { noise, nearlyWhole } = roundingParameters;
  const priority = (j: number): number => {
    const fraction = Math.abs(values[j] - Math.round(values[j]));
    if (fraction > nearlyWhole) return 1 + fraction + noise * random.next();
    return Math.abs(values[j]) > nearlyWhole ? random.next() : 1 - rank[j] + noise * random.next();
  };
  return { priority, target: (j) => values[j] };
}

/** The largest values first, rounded up if they still can be. In a partitioning model that settles all the zeros. */
function largestFirst({ rank, random }: SearchState, { values }: Relaxed): DiveRule {
  const { noise, nearlyWhole } = roundingParameters;
  const threshold = random.uniform(nearlyWhole, 0.5);
  return {
    priority: (j) =>
      values[j] > nearlyWhole ? -Math.min(1, values[j]) - noise * random.next() : 1 - rank[j],
    target: (j) => Math.ceil(values[j] - threshold),
  };
}

/** The end of its range at which a column can violate the fewest rows. */
function fewestLocks({ model, columns, cost }: SearchState, column: number): number {
  let locksUp = 0;
  for (let at = columns.starts[column]; at < columns.starts[column + 1]; at++) {
    const row = columns.indices[at];
    const sides = Number(model.rowUpper[row] < Infinity) - Number(model.rowLower[row] > -Infinity);
    locksUp += Math.sign(columns.values[at]) * sides;
  }
  return (locksUp || cost[column]) >= 0 ? -Infinity : Infinity;
}

/** The rules of successive dives. */
function diveRule(state: SearchState, turn: number): DiveRule {
  const { relaxed, random, rank } = state;
  const safest = (j: number): number => fewestLocks(state, j);
  const blind: DiveRule[] = [
    { priority: (j) => j, target: safest },
    { priority: (j) => -rank[j], target: () => 0 },
    { priority: () => random.next(), target: safest },
  ];
  if (!relaxed || turn % 4 === 3) return blind[(relaxed ? turn >> 2 : turn) % blind.length];
  if (turn % 4 === 0) return largestFirst(state, relaxed);
  if (turn % 4 === 1) return surestFirst(state, relaxed);
  return { priority: (j) => j, target: (j) => relaxed.values[j] + random.uniform(-0.4, 0.4) };
}

/** Fix and propagate (Salvagnin, Roberti and Fischetti 2025). A dive that fails gives `repair` a point to mend. */
export function fixAndPropagate(state: SearchState, repair: Repair): Operator {
  let turn = 0;
  return {
    name: "fix-and-propagate",
    weight: () =>
      state.relaxed && turn === 0 ? Infinity : roundingParameters.diveWeights[state.best ? 1 : 0],
    apply(_, seconds): Attempt {
      const rule = diveRule(state, turn++);
      const { lower, upper } = dive(state, rule, { left: 0, force: true, seconds });
      const point = lower.map((least, j) => {
        const wanted = state.model.integer?.[j]
          ? Math.round(rule.target(j))
          : (state.relaxed?.values[j] ?? 0);
        return finiteWithin(wanted, least, upper[j]);
      });
      if (!state.complete(point, seconds)) repair.consider(point);
      return {};
    },
  };
}

/** Relaxation enforced neighbourhood search (Berthold 2014): the solver gets what the relaxation is least sure of. */
export function rens(state: SearchState, initialSize: number): Operator {
  const { model, integers, run } = state;
  let calls = 0;
  return {
    name: "rens",
    initialSize,
    weight: () =>
      state.relaxed ? (calls === 0 ? Infinity : roundingParameters.rensWeights[state.best ? 1 : 0]) : 0,
    apply(size, seconds): Attempt {
      const { best } = state;
      calls++;
      const rule = surestFirst(state, state.relaxed as Relaxed);
      const domain = dive(state, rule, { left: Math.ceil(size * integers.length), force: false, seconds });
      const [lower, upper] = [model.lower.slice(), model.upper.slice()];
      for (const j of integers) [lower[j], upper[j]] = [domain.lower[j], domain.upper[j]];
      const cutoff = best && best.objective - (run.direction * leastImprovement(model, best.objective)) / 2;
      const outcome = state.solve({ ...model, lower, upper }, 2 * seconds, { cutoff });
      if (outcome.values) state.offer(outcome.values);
      return { exhausted: isExhausted(outcome) };
    },
  };
}
