import library from "javascript-lp-solver";
import type { SparseModel } from "../../model/sparse.js";
import { Random } from "../../runtime/random.js";

/** The part of the library that is used. Its own declarations do not resolve under Node's module rules. */
interface Library {
  Solve(
    model: object,
    precision: number,
  ): { feasible: boolean; bounded?: boolean } & Record<`${"x" | "y"}${number}`, number | undefined>;
}

/** The library's tolerance, to which it also rounds its answers. Its own 1e-8 leaves too few digits for a proof. */
const precision = 1e-11;

/**
 * What the library says of a minimisation, integers aside. It may be wrong. Each `attempt` after the first puts the
 * columns and rows in another order, which leads the simplex method along another path.
 */
export function askLibrary(model: SparseModel, attempt: number): Float64Array | "infeasible" | "unbounded" {
  const { shifts, input } = translate(model, attempt);
  const result = (library as unknown as Library).Solve(input, precision);
  if (result.bounded === false) return "unbounded";
  if (!result.feasible) return "infeasible";
  return shifts.map((shift, j) => shift + (result[`x${j}`] ?? 0) - (result[`y${j}`] ?? 0));
}

/**
 * The library's variables are zero or more, so each column is measured from its lower bound. One without that is
 * the difference x − y of two, because the library's own free variables give wrong optima.
 */
function translate(model: SparseModel, attempt: number): { shifts: Float64Array; input: object } {
  const shifts = model.lower.map((lower) => (lower === -Infinity ? 0 : lower));
  const variables = Array.from(model.cost, (cost): Record<string, number> => ({ objective: cost }));
  const constraints: Record<string, { min?: number; max?: number }> = {};
  const constrain = (name: string, min: number, max: number): void => {
    if (min > -Infinity || max < Infinity)
      constraints[name] = { ...(min > -Infinity && { min }), ...(max < Infinity && { max }) };
  };
  const { starts, indices, values } = model.rows;
  model.rowLower.forEach((lower, row) => {
    let shift = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      variables[indices[at]][`r${row}`] = values[at];
      shift += values[at] * shifts[indices[at]];
    }
    constrain(`r${row}`, lower - shift, model.rowUpper[row] - shift);
  });
  variables.forEach((variable, j) => {
    variable[`u${j}`] = 1;
    constrain(`u${j}`, -Infinity, model.upper[j] - shifts[j]);
  });
  const named: Record<string, Record<string, number>> = {};
  variables.forEach((variable, j) => {
    const opposite = Object.fromEntries(Object.entries(variable).map(([name, value]) => [name, -value]));
    const parts = { [`x${j}`]: variable, ...(model.lower[j] === -Infinity && { [`y${j}`]: opposite }) };
    Object.assign(named, parts);
  });
  const input = {
    optimize: "objective",
    opType: "min",
    constraints: reordered(constraints, attempt),
    variables: reordered(named, attempt),
    options: { presolve: false },
  };
  return { shifts, input };
}

function reordered<Entry>(entries: Record<string, Entry>, attempt: number): Record<string, Entry> {
  if (attempt === 0) return entries;
  const list = Object.entries(entries);
  new Random(attempt).shuffle(list);
  return Object.fromEntries(list);
}
