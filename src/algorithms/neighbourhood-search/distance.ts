// The rows and objectives that measure a point against a solution, for local branching and proximity search.

import { indices } from "../../collections/arrays.js";
import { directionOf, type SparseModel } from "../../model/sparse.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { scaleForm } from "../../solvers/quadratic/forms.js";
import { type NewRows, sparseVector } from "../../solvers/solver.js";
import type { Incumbent } from "./searched-model.js";
import { withRows } from "./subproblem.js";

/**
 * A quadratic objective stays beside the distance, at this share of a flip for all of its size. The distance alone is
 * flat in the continuous columns, and tangent planes to the objective's row then stall.
 */
const tieBreak = 0.5;

/** The row least ≤ Δ(x, centre) ≤ most, where Δ counts the binaries that differ from the centre's. */
export function flipsRow(
  binaries: ArrayLike<number>,
  centre: ArrayLike<number>,
  least: number,
  most: number,
): NewRows {
  const signs = Float64Array.from(binaries, (j) => (centre[j] > 0.5 ? -1 : 1));
  const ones = signs.filter((sign) => sign < 0).length;
  return { lower: least - ones, upper: most - ones, entries: sparseVector(binaries, signs) };
}

/** The objective that minimises Δ(x, centre). */
function distanceObjective(
  model: SparseModel,
  binaries: Iterable<number>,
  centre: ArrayLike<number>,
): Pick<SparseModel, "sense" | "cost" | "offset" | "quadratic"> {
  const cost = new Float64Array(model.cost.length);
  for (const j of binaries) cost[j] = centre[j] > 0.5 ? -1 : 1;
  return { sense: "minimize", cost, offset: cost.filter((sign) => sign < 0).length, quadratic: undefined };
}

/** The row which says that the linear objective beats `objective` by at least `improvement`. It has an upper side. */
export function improvementRow(model: SparseModel, objective: number, improvement: number): NewRows {
  const direction = directionOf(model);
  const columns = indices(model.cost.length).filter((j) => model.cost[j] !== 0);
  const costs = Float64Array.from(columns, (j) => direction * model.cost[j]);
  const upper = direction * (objective - (model.offset ?? 0)) - improvement;
  return { lower: -Infinity, upper, entries: sparseVector(columns, costs) };
}

/** The model of the nearest point to `centre`, in flips, whose objective is better by at least `improvement`. */
export function proximityModel(
  model: SparseModel,
  binaries: Iterable<number>,
  centre: Incumbent,
  improvement: number,
): SparseModel {
  const { quadratic, quadraticRows = [], rowLower } = model;
  const distance = distanceObjective(model, binaries, centre.values);
  if (!quadratic)
    return { ...withRows(model, improvementRow(model, centre.objective, improvement)), ...distance };
  // The row is in units of the objective, which may be far below a solver's tolerance, as a variance is.
  const scale = 1 / (Math.abs(centre.objective) || 1);
  const cost = model.cost.map((each) => scale * each);
  const scaled = { ...model, cost, offset: scale * (model.offset ?? 0) };
  const form = scaleForm(quadratic, scale * directionOf(model));
  return {
    ...withRows(model, improvementRow(scaled, scale * centre.objective, scale * improvement)),
    ...distance,
    cost: distance.cost.map((each, j) => each + tieBreak * directionOf(model) * cost[j]),
    quadratic: scaleForm(form, tieBreak),
    quadraticRows: [...quadraticRows, { row: rowLower.length, form }],
  };
}

/** Whether any two solutions' objectives differ by a whole number. */
function hasWholeObjective({ cost, integer, quadratic }: SparseModel): boolean {
  return !quadratic && cost.every((each, j) => each === 0 || (integer?.[j] === 1 && Number.isInteger(each)));
}

/** The least improvement that a row can ask for without being met by a solver's tolerances alone. */
export function leastImprovement(model: SparseModel, objective: number): number {
  return Math.max(
    hasWholeObjective(model) ? 1 : 0,
    10 * optimalityTolerance * Math.max(model.quadratic ? 0 : 1, Math.abs(objective)),
  );
}

/** The most that the linear costs, as a minimisation, may come to in a solution that is better than `objective`. */
export function costLimitBelow(model: SparseModel, objective: number): number {
  return directionOf(model) * (objective - (model.offset ?? 0)) - leastImprovement(model, objective);
}
