// The rows and objectives that measure a point against a solution, for local branching and proximity search.
import { indices } from "../../collections/arrays.js";
import { directionOf, type SparseModel } from "../../model/sparse.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { scaleForm } from "../../solvers/quadratic/forms.js";
import { type NewRows, sparseVector } from "../../solvers/solver.js";
import type { Incumbent } from "./model-search.js";
import { withRows } from "./subproblem.js";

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
  const better = withRows(model, improvementRow(model, centre.objective, improvement));
  const curved = quadratic ? [{ row: rowLower.length, form: scaleForm(quadratic, directionOf(model)) }] : [];
  return {
    ...better,
    ...distanceObjective(model, binaries, centre.values),
    quadraticRows: [...quadraticRows, ...curved],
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
    10 * optimalityTolerance * Math.max(1, Math.abs(objective)),
  );
}
