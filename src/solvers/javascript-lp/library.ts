import library from "javascript-lp-solver";
import type { SparseModel } from "../../model/sparse.js";
import type { Limits } from "../../runtime/limits.js";
import { Random } from "../../runtime/random.js";

/** The part of the library that is used. Its own declarations do not resolve under Node's module rules. */
interface Library {
  Model: new (precision: number) => { loadJson(input: object): LibraryModel };
  Solve(
    model: LibraryModel,
  ): { feasible: boolean; bounded?: boolean } & Record<`${"x" | "y"}${number}`, number | undefined>;
}

interface LibraryModel {
  /** One for each side of each constraint, in the order given, the lower side first. */
  readonly constraints: readonly { readonly index: number; readonly isUpperBound: boolean }[];
  readonly tableau: {
    /** Its first row holds the negated reduced costs. */
    readonly matrix: Float64Array;
    /** −1 for a basic variable. */
    readonly colByVarIndex: readonly number[];
    pivot(row: number, column: number): void;
  };
}

type Constraints = Record<string, { min?: number; max?: number }>;

export type LibraryAnswer =
  { values: Float64Array; duals: Float64Array } | "infeasible" | "unbounded" | "abandoned";

/** The library's tolerance, to which it also rounds its answers. Its own 1e-8 leaves too few digits for a proof. */
const precision = 1e-11;
/** Pivots for each row and column. A sound run takes a few, and the library can cycle for ever without noticing. */
const pivotsEach = 50;

class Abandoned extends Error {}

/**
 * What the library says of a minimisation, integers aside. It may be wrong. Each `attempt` after the first puts the
 * columns and rows in another order, which leads the simplex method along another path.
 */
export function askLibrary(model: SparseModel, attempt: number, limits: Limits): LibraryAnswer {
  if (limits.expired) return "abandoned";
  const solver = library as unknown as Library;
  const { shifts, input } = translate(model, attempt);
  const loaded = new solver.Model(precision).loadJson(input);
  // The library has no limits of its own on a linear program, so its pivots are watched.
  const pivot = loaded.tableau.pivot.bind(loaded.tableau);
  let pivotsLeft = pivotsEach * (model.cost.length + model.rowLower.length);
  loaded.tableau.pivot = (row, column): void => {
    if (--pivotsLeft < 0 || limits.expired) throw new Abandoned();
    pivot(row, column);
  };
  try {
    const result = solver.Solve(loaded);
    if (result.bounded === false) return "unbounded";
    if (!result.feasible) return "infeasible";
    return {
      values: shifts.map((shift, j) => shift + (result[`x${j}`] ?? 0) - (result[`y${j}`] ?? 0)),
      duals: readDuals(loaded, input.constraints, model.rowLower.length),
    };
  } catch (error) {
    if (error instanceof Abandoned) return "abandoned";
    throw error;
  }
}

/** The library gives no duals, but they are the reduced costs of the slacks in its last tableau. */
function readDuals(
  { constraints, tableau }: LibraryModel,
  given: Constraints,
  rowCount: number,
): Float64Array {
  const names = Object.entries(given).flatMap(([name, sides]) => Object.keys(sides).map(() => name));
  const duals = new Float64Array(rowCount);
  constraints.forEach(({ index, isUpperBound }, k) => {
    const column = tableau.colByVarIndex[index];
    if (column >= 0 && names[k].startsWith("r"))
      duals[Number(names[k].slice(1))] += (isUpperBound ? 1 : -1) * tableau.matrix[column];
  });
  return duals;
}

/**
 * The library's variables are zero or more, so each column is measured from its lower bound. One without that is
 * the difference x − y of two, because the library's own free variables give wrong optima.
 */
function translate(
  model: SparseModel,
  attempt: number,
): { shifts: Float64Array; input: { constraints: Constraints } } {
  const shifts = model.lower.map((lower) => (lower === -Infinity ? 0 : lower));
  const variables = Array.from(model.cost, (cost): Record<string, number> => ({ objective: cost }));
  const constraints: Constraints = {};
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
