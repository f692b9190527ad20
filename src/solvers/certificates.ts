import { MatrixBuilder } from "../model/matrix-builder.js";
import { directionOf, dot, type SparseModel, transpose } from "../model/sparse.js";
import { optimalityTolerance, roundingTolerance, zeroTolerance } from "../runtime/tolerances.js";
import { type Outcome, type Solver, withSession } from "./solver.js";

// Duals and rays prove what a solver says of a linear program. The solver's own are taken only if they pass a check.
// Otherwise, as when presolve decided the status, they come from an auxiliary linear program.

/** A reduced cost this small beside its terms counts as zero. It is HiGHS's own tolerance. */
const dualTolerance = 1e-7;

type Opener = Pick<Solver, "open">;

/** The ray of `Outcome.dualRay`, or undefined if there is none. */
export function dualRay(model: SparseModel, solver: Opener, guess?: Float64Array): Float64Array | undefined {
  const checked = (ray: Float64Array | null | undefined): Float64Array | undefined => {
    const tidy = ray && normalised(ray);
    return tidy && provesInfeasibility(model, tidy) ? tidy : undefined;
  };
  return (
    checked(guess) ??
    checked(solveAuxiliary(solver, elastic(model)).duals?.map((y) => directionOf(model) * y))
  );
}

/** The ray of `Outcome.primalRay`, or undefined if there is none. */
export function primalRay(
  model: SparseModel,
  solver: Opener,
  guess?: Float64Array,
): Float64Array | undefined {
  const checked = (ray: Float64Array | null | undefined): Float64Array | undefined => {
    const tidy = ray && normalised(ray);
    return tidy && improvesForEver(model, tidy) ? tidy : undefined;
  };
  return checked(guess) ?? checked(solveAuxiliary(solver, recessionCone(model)).values);
}

/** Whether some column improves the objective in a direction in which it has no bound. Only then can there be a ray. */
export function mayRunAway(
  { cost, lower, upper }: Pick<SparseModel, "cost" | "lower" | "upper">,
  direction: number,
): boolean {
  return cost.some((each, j) => each !== 0 && !Number.isFinite(direction * each > 0 ? lower[j] : upper[j]));
}

/** The same direction, with a largest entry of size 1. */
export function normalised(ray: Float64Array): Float64Array {
  const largest = ray.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  return largest > 0 ? ray.map((entry) => entry / largest + 0) : ray;
}

/**
 * The duals of an optimal linear program: the guess if it proves `objective` optimal, or else the solution of the dual
 * program if that does.
 */
export function provingDuals(
  model: SparseModel,
  objective: number,
  solveDual: (dual: SparseModel) => ArrayLike<number> | null | undefined,
  guess?: Float64Array,
): Float64Array | undefined {
  const proves = (duals: Float64Array): boolean => {
    const { bound, size } = lagrangeanBound(model, duals, model.cost);
    const gap = directionOf(model) * (objective - (model.offset ?? 0)) - bound;
    return (
      gap <=
      optimalityTolerance * Math.abs(objective) + dualTolerance * Math.min(1, size) + roundingTolerance * size
    );
  };
  if (guess && proves(guess)) return guess;
  const { dual, rowOf, signs } = dualProgram(model);
  const solved = solveDual(dual);
  if (!solved) return undefined;
  const duals = new Float64Array(model.rowLower.length);
  rowOf.forEach((row, k) => {
    duals[row] += directionOf(model) * signs[k] * solved[k];
  });
  return proves(duals) ? duals : undefined;
}

/** The objective's gradient less Σ duals × coefficients. */
export function reducedCostsOf({ cost, rows }: SparseModel, duals: Float64Array): Float64Array {
  const reduced = cost.slice();
  duals.forEach((dual, row) => {
    for (let at = rows.starts[row]; at < rows.starts[row + 1]; at++)
      reduced[rows.indices[at]] -= dual * rows.values[at];
  });
  return reduced;
}

/** Farkas's lemma: without costs, the Lagrangean bound is positive. */
function provesInfeasibility(model: SparseModel, ray: Float64Array): boolean {
  const { bound, size } = lagrangeanBound(model, ray, new Float64Array(model.cost.length));
  return bound > zeroTolerance * size;
}

/**
 * Σ y × side + the least that the reduced costs can add within the columns' bounds, as a minimisation, with the size
 * of its terms. Multipliers that are mere rounding errors are set to zero on the way.
 */
function lagrangeanBound(
  model: SparseModel,
  duals: Float64Array,
  cost: Float64Array,
): { bound: number; size: number } {
  const { starts, indices, values } = model.rows;
  const direction = directionOf(model);
  const sizes = cost.map(Math.abs);
  const largest = duals.reduce((most, y) => Math.max(most, Math.abs(y)), 0);
  let [bound, size] = [0, 0];
  const add = (term: number): void => {
    bound += term;
    if (Number.isFinite(term)) size += Math.abs(term);
  };
  duals.forEach((y, row) => {
    const side = direction * y > 0 ? model.rowLower[row] : model.rowUpper[row];
    if (Math.abs(y) <= largest * (Number.isFinite(side) ? 0 : roundingTolerance)) duals[row] = 0;
    else add(direction * y * side);
    for (let at = starts[row]; at < starts[row + 1]; at++)
      sizes[indices[at]] += Math.max(Math.abs(y), roundingTolerance * largest) * Math.abs(values[at]);
  });
  reducedCostsOf({ ...model, cost }, duals).forEach((reduced, j) => {
    const limit = direction * reduced > 0 ? model.lower[j] : model.upper[j];
    const negligible = (Number.isFinite(limit) ? zeroTolerance : dualTolerance) * sizes[j];
    if (Math.abs(reduced) > negligible) add(direction * reduced * limit);
  });
  return { bound, size };
}

/** The dual of the model as a minimisation: a column for each finite side and bound, and an equation for each cost. */
function dualProgram(model: SparseModel): { dual: SparseModel; rowOf: number[]; signs: number[] } {
  const entries = new MatrixBuilder();
  const [cost, rowOf, signs]: number[][] = [[], [], []];
  const addColumns = (lower: number, upper: number, fill: (sign: number) => void): void => {
    for (const [sign, side] of [
      [1, lower],
      [-1, upper],
    ]) {
      if (!Number.isFinite(side)) continue;
      fill(sign);
      entries.close();
      cost.push(-sign * side);
    }
  };
  model.rowLower.forEach((lower, row) => {
    addColumns(lower, model.rowUpper[row], (sign) => {
      entries.addVector(model.rows, row, sign);
      rowOf.push(row);
      signs.push(sign);
    });
  });
  model.lower.forEach((lower, j) => void addColumns(lower, model.upper[j], (sign) => entries.add(j, sign)));
  const sides = model.cost.map((each) => directionOf(model) * each);
  const dual = {
    cost: Float64Array.from(cost),
    lower: new Float64Array(cost.length),
    upper: new Float64Array(cost.length).fill(Infinity),
    rowLower: sides,
    rowUpper: sides,
    rows: transpose(entries.build(), sides.length),
  };
  return { dual, rowOf, signs };
}

function improvesForEver(model: SparseModel, ray: Float64Array): boolean {
  const { starts, values } = model.rows;
  const allows = (step: number, lower: number, upper: number, size: number): boolean =>
    Math.abs(step) <= dualTolerance * size || (step > 0 ? upper === Infinity : lower === -Infinity);
  const rowSize = (row: number): number =>
    values.subarray(starts[row], starts[row + 1]).reduce((size, value) => size + Math.abs(value), 0);
  const gains = ray.map((step, j) => -directionOf(model) * step * model.cost[j]);
  return (
    gains.reduce((net, gain) => net + gain - roundingTolerance * Math.abs(gain), 0) > 0 &&
    ray.every((step, j) => allows(step, model.lower[j], model.upper[j], 1)) &&
    model.rowLower.every((lower, i) => allows(dot(model.rows, i, ray), lower, model.rowUpper[i], rowSize(i)))
  );
}

/** Phase one: the least total violation of the rows. Its duals are a Farkas ray if that is positive. */
function elastic({ cost, lower, upper, rowLower, rowUpper, rows }: SparseModel): SparseModel {
  const count = cost.length + 2 * rowLower.length;
  const starts = rows.starts.map((start, row) => start + 2 * row);
  const indices = new Int32Array(starts[rowLower.length]);
  const values = new Float64Array(indices.length);
  for (let row = 0; row < rowLower.length; row++) {
    indices.set(rows.indices.subarray(rows.starts[row], rows.starts[row + 1]), starts[row]);
    values.set(rows.values.subarray(rows.starts[row], rows.starts[row + 1]), starts[row]);
    indices.set([cost.length + 2 * row, cost.length + 2 * row + 1], starts[row + 1] - 2);
    values.set([1, -1], starts[row + 1] - 2);
  }
  const padded = (given: Float64Array, rest: number): Float64Array => {
    const array = new Float64Array(count).fill(rest);
    array.set(given);
    return array;
  };
  return {
    cost: new Float64Array(count).fill(1, cost.length),
    lower: padded(lower, 0),
    upper: padded(upper, Infinity),
    rowLower,
    rowUpper,
    rows: { starts, indices, values },
  };
}

/** The directions that no bound or side stops, within the unit box. */
function recessionCone({ sense, cost, lower, upper, rowLower, rowUpper, rows }: SparseModel): SparseModel {
  const open = (sides: Float64Array, reach: number): Float64Array =>
    sides.map((side) => (Number.isFinite(side) ? 0 : reach));
  return {
    sense,
    cost,
    lower: open(lower, -1),
    upper: open(upper, 1),
    rowLower: open(rowLower, -Infinity),
    rowUpper: open(rowUpper, Infinity),
    rows,
  };
}

function solveAuxiliary(solver: Opener, model: SparseModel): Outcome {
  return withSession(solver, model, (session) => session.solve());
}
