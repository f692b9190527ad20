import { MatrixBuilder } from "../../model/matrix-builder.js";
import type { Separator, SparseRows } from "../../model/separators.js";
import { directionOf, isQuadratic, type SparseMatrix, type SparseModel } from "../../model/sparse.js";
import { Limits } from "../../runtime/limits.js";
import { solveAgainst } from "../../solvers/checked-solve.js";
import { type ColumnReduction, reduce } from "../../solvers/quadratic/reduction.js";
import {
  emptyOutcome,
  infeasibleOutcome,
  type NewRows,
  type Outcome,
  type SessionOptions,
  spread,
  withSession,
} from "../../solvers/solver.js";
import { presolve } from "./presolve/presolve.js";
import type { Presolved } from "./presolve/working-model.js";
import { type SearchedModel, solverOf } from "./searched-model.js";

/** How the solve of a subproblem ended, in the columns and the sense of the model that was given. */
export interface SubproblemOutcome extends Outcome {
  /** The coefficients that were left for the solver. */
  readonly coefficients: number;
}

export interface SubproblemOptions extends Omit<SessionOptions, "relax" | "onBound" | "pollSolution"> {
  /** Allows the full `presolve`, after which no status or bound is a proof. */
  readonly heuristic?: boolean;
  /** Searches the presolved model in place of the solver. */
  readonly tree?: (small: Presolved, options: SessionOptions) => Outcome;
}

/**
 * Solves a model of which most columns are fixed. It is reduced, and the solver gets only the columns
 * and rows that are left, so that its work does not grow with the whole model.
 */
export function solveSubproblem(
  { solver, separators = [] }: Pick<SearchedModel, "solver" | "separators">,
  model: SparseModel,
  { start, cutoff, onIncumbent, heuristic, tree, ...options }: SubproblemOptions,
): SubproblemOutcome {
  const direction = directionOf(model);
  const limits = new Limits({ timeLimit: options.timeLimit, signal: options.signal });
  const { stoppedBy } = limits;
  if (stoppedBy) return { ...emptyOutcome(direction), stoppedBy, coefficients: 0 };
  const presolves = heuristic && separators.length === 0 && isPlainLinear(model);
  const reduction = presolves ? presolve(model) : reduce(model, true);
  if (!reduction) return { ...infeasibleOutcome(direction, cutoff), coefficients: 0 };

  const small = reduction.model;
  const honouring = solverOf({ solver, separators: reduceSeparators(separators, reduction, model) });
  const reduced: SessionOptions = {
    ...options,
    ...limits.nested(),
    start: start && small.cost.map((_, k) => start[reduction.columns[k]]),
    onIncumbent:
      onIncumbent && ((values, objective) => onIncumbent(reduction.expand(values), direction * objective)),
    cutoff: cutoff === undefined ? undefined : direction * cutoff,
  };
  const outcome = tree
    ? tree(reduction, reduced)
    : withSession(honouring, small, (session) => solveAgainst(session, small, reduced));
  return {
    ...outcome,
    objective: direction * outcome.objective,
    bound: direction * outcome.bound,
    values: outcome.values && reduction.expand(outcome.values),
    duals: null,
    reducedCosts: null,
    coefficients: small.rows.values.length,
  };
}

export function isPlainLinear(model: SparseModel): boolean {
  return !isQuadratic(model) && !model.sets?.length;
}

/** Whether the solver has seen all of a subproblem. */
export function isExhausted({ status, stoppedBy }: Outcome): boolean {
  return status === "optimal" || status === "infeasible" || stoppedBy === "gap";
}

/** The model with some columns held at their values, and all others as they were. */
export function fixing(
  model: SparseModel,
  columns: Iterable<number>,
  values: ArrayLike<number>,
): SparseModel {
  const [lower, upper] = [model.lower.slice(), model.upper.slice()];
  for (const j of columns) lower[j] = upper[j] = values[j];
  return { ...model, lower, upper };
}

/** The model with the `candidates` held at their values, but for those that are `free`. */
export function freeing(
  model: SparseModel,
  candidates: Iterable<number>,
  free: Iterable<number>,
  values: ArrayLike<number>,
): SparseModel {
  const restricted = fixing(model, candidates, values);
  for (const j of free) [restricted.lower[j], restricted.upper[j]] = [model.lower[j], model.upper[j]];
  return restricted;
}

/** The model with all columns but the `free` ones held at their values, continuous ones too, and only their rows. */
export function freeingOnly(
  { model, columns }: { readonly model: SparseModel; readonly columns: SparseMatrix },
  free: readonly number[],
  values: ArrayLike<number>,
): SparseModel {
  // The other rows hold only to the solver's tolerance, which would look like infeasibility.
  const rowLower = new Float64Array(model.rowLower.length).fill(-Infinity);
  const rowUpper = new Float64Array(model.rowLower.length).fill(Infinity);
  for (const j of free) {
    for (let at = columns.starts[j]; at < columns.starts[j + 1]; at++) {
      const row = columns.indices[at];
      rowLower[row] = model.rowLower[row];
      rowUpper[row] = model.rowUpper[row];
    }
  }
  return { ...freeing(model, model.cost.keys(), free, values), rowLower, rowUpper };
}

/** The model with more rows. */
export function withRows(model: SparseModel, { lower, upper, entries }: NewRows): SparseModel {
  const count = entries.starts.length - 1;
  const rows = new MatrixBuilder(model.rows);
  rows.append(entries);
  const extended = (sides: Float64Array, more: Float64Array): Float64Array => {
    const all = new Float64Array(sides.length + count);
    all.set(sides);
    all.set(more, sides.length);
    return all;
  };
  return {
    ...model,
    rows: rows.view(),
    rowLower: extended(model.rowLower, spread(lower, count)),
    rowUpper: extended(model.rowUpper, spread(upper, count)),
  };
}

/** Separators that are shown whole points, and whose rows have the fixed columns put in. */
function reduceSeparators(
  separators: readonly Separator[],
  { columns, expand }: ColumnReduction,
  model: SparseModel,
): Separator[] {
  if (separators.length === 0) return [];
  const places = new Int32Array(model.cost.length).fill(-1);
  for (let place = 0; place < columns.length; place++) places[columns[place]] = place;
  return separators.map((separator) => ({
    name: separator.name,
    kind: separator.kind,
    separate(values, tolerance): SparseRows {
      const whole = expand(values);
      return substitute(separator.separate(whole, tolerance), places, whole);
    },
  }));
}

function substitute(rows: SparseRows, places: Int32Array, whole: Float64Array): SparseRows {
  const { starts, indices, values } = rows.entries;
  const [lower, upper] = [rows.lower.slice(), rows.upper.slice()];
  const entries = new MatrixBuilder();
  for (let row = 0; row < lower.length; row++) {
    let shift = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (places[indices[at]] >= 0) entries.add(places[indices[at]], values[at]);
      else shift += values[at] * whole[indices[at]];
    }
    entries.close();
    lower[row] -= shift;
    upper[row] -= shift;
  }
  return { lower, upper, entries: entries.view() };
}
