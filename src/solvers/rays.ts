import { directionOf, dot, type SparseModel } from "../model/sparse.js";
import { roundingTolerance, zeroTolerance } from "../runtime/tolerances.js";
import type { Outcome, Solver } from "./solver.js";

// A solver's own ray is taken only if it passes a check. Otherwise, as when presolve decided the status, the ray is
// the solution of an auxiliary linear program.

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

/** The same direction, with a largest entry of size 1. */
export function normalised(ray: Float64Array): Float64Array {
  const largest = ray.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  return largest > 0 ? ray.map((entry) => entry / largest + 0) : ray;
}

/** Farkas's lemma. Entries that are mere rounding errors are set to zero on the way. */
function provesInfeasibility(model: SparseModel, ray: Float64Array): boolean {
  const { starts, indices, values } = model.rows;
  const direction = directionOf(model);
  const combined = new Float64Array(model.cost.length);
  const sizes = new Float64Array(model.cost.length);
  let excess = 0;
  for (let row = 0; row < ray.length; row++) {
    const y = direction * ray[row];
    const side = y > 0 ? model.rowLower[row] : model.rowUpper[row];
    if (Math.abs(y) <= (Number.isFinite(side) ? zeroTolerance : roundingTolerance)) {
      ray[row] = 0;
      continue;
    }
    excess += y * side;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      combined[indices[at]] += y * values[at];
      sizes[indices[at]] += Math.abs(y * values[at]);
    }
  }
  combined.forEach((coefficient, j) => {
    if (Math.abs(coefficient) <= roundingTolerance * sizes[j]) return;
    excess -= coefficient * (coefficient > 0 ? model.upper[j] : model.lower[j]);
  });
  return excess > 0;
}

function improvesForEver(model: SparseModel, ray: Float64Array): boolean {
  const { starts, values } = model.rows;
  const allows = (step: number, lower: number, upper: number, size: number): boolean =>
    Math.abs(step) <= roundingTolerance * size || (step > 0 ? upper === Infinity : lower === -Infinity);
  const rowSize = (row: number): number =>
    values.subarray(starts[row], starts[row + 1]).reduce((size, value) => size + Math.abs(value), 0);
  return (
    directionOf(model) * ray.reduce((slope, step, j) => slope + step * model.cost[j], 0) < 0 &&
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
  const session = solver.open(model);
  try {
    return session.solve();
  } finally {
    session.dispose();
  }
}
