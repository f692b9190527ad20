import library from "javascript-lp-solver";
import { directionOf, isQuadratic, objectiveValue, type SparseModel } from "../../model/sparse.js";
import { findViolations } from "../../model/violations.js";
import { InputError } from "../../runtime/errors.js";
import { now } from "../../runtime/limits.js";
import { objectiveScale, rowScales } from "../scaling.js";
import {
  emptyOutcome,
  infeasibleOutcome,
  type Outcome,
  type SessionOptions,
  type Solver,
} from "../solver.js";
import { StoredSession } from "../stored-session.js";

/** The part of the library that is used. Its own declarations do not resolve under Node's module rules. */
interface Library {
  Solve(
    model: object,
  ): { feasible: boolean; bounded?: boolean; isIntegral?: boolean } & Record<
    `${"x" | "y"}${number}`,
    number | undefined
  >;
}

/** The library keeps a dense tableau of 8 bytes a cell, and copies it while it branches. */
const mostCells = 25_000_000;

/** A small simplex solver in plain JavaScript: a second opinion on linear models. It gives no duals. */
export const javascriptLpSolver: Solver = {
  name: "javascript-lp-solver",
  open(model) {
    if (isQuadratic(model)) refuse("a quadratic model");
    if (model.sets?.length) refuse("conditions without a big-M");
    const columns = model.cost.length;
    if ((model.rowLower.length + columns) * columns > mostCells) refuse("a model of this size");
    return new StoredSession(model, solveWhole);
  },
};

function refuse(what: string): never {
  throw new InputError(`javascript-lp-solver cannot take ${what}. Use the solver "highs".`);
}

function solveWhole(model: SparseModel, options: SessionOptions): Outcome {
  const { timeLimit = Infinity, nodeLimit = Infinity, solutionLimit = Infinity, cutoff } = options;
  if (nodeLimit < Infinity) refuse("a limit on nodes or iterations");
  if (solutionLimit < Infinity) refuse("a limit on solutions");
  if (options.tuning?.highs) refuse("HiGHS options");
  const direction = directionOf(model);
  const nothing = emptyOutcome(direction);
  const infeasible = infeasibleOutcome(direction, cutoff);
  if (options.signal?.aborted) return { ...nothing, stoppedBy: "interrupted" };
  const solved = { ...model, integer: options.relax ? undefined : model.integer };
  const deadline = now() + timeLimit;
  const timeout = timeLimit < Infinity ? Math.max(1, Math.ceil(1000 * timeLimit) + 1) : undefined;
  const { shifts, input } = translate(solved);
  const result = (library as unknown as Library).Solve({ ...input, timeout });
  const discrete = solved.integer?.includes(1) === true;
  const finished = !discrete || now() < deadline;
  const stoppedBy = finished ? "finished" : "time-limit";

  if (result.bounded === false) {
    const found = solveWhole({ ...solved, cost: model.cost.map(() => 0) }, { timeLimit: deadline - now() });
    return found.values
      ? { ...nothing, status: "unbounded" }
      : found.status === "infeasible"
        ? infeasible
        : found;
  }
  if (!result.feasible || (discrete && !result.isIntegral))
    return finished ? infeasible : { ...nothing, stoppedBy };
  const values = shifts.map((shift, j) => {
    const value = shift + (result[`x${j}`] ?? 0) - (result[`y${j}`] ?? 0);
    return solved.integer?.[j] ? Math.round(value) + 0 : value;
  });
  const [violation] = findViolations(solved, values);
  if (violation) {
    return {
      ...nothing,
      stoppedBy,
      message: `javascript-lp-solver gave a wrong answer. ${violation.message} Use the solver "highs".`,
    };
  }
  const objective = objectiveValue(model, values);
  if (cutoff !== undefined && direction * objective >= direction * cutoff)
    return finished ? infeasible : { ...nothing, stoppedBy };
  options.onIncumbent?.(values.slice(), objective);
  return {
    ...nothing,
    objective,
    values,
    stoppedBy,
    ...(finished ? { status: "optimal", bound: objective } : { status: "feasible" }),
  };
}

/**
 * The library's variables are zero or more, so each column is measured from its lower bound. One without that is
 * the difference x − y of two, because the library's own free variables give wrong optima.
 */
function translate(model: SparseModel): { shifts: Float64Array; input: object } {
  const shifts = model.lower.map((lower, j) =>
    lower === -Infinity ? 0 : model.integer?.[j] ? Math.ceil(lower) : lower,
  );
  const scale = directionOf(model) * objectiveScale(model.cost);
  const variables = Array.from(model.cost, (cost): Record<string, number> => ({ objective: scale * cost }));
  const constraints: Record<string, { min?: number; max?: number }> = {};
  const constrain = (name: string, min: number, max: number): void => {
    if (min > -Infinity || max < Infinity)
      constraints[name] = { ...(min > -Infinity && { min }), ...(max < Infinity && { max }) };
  };
  const { starts, indices, values } = model.rows;
  rowScales(model.rows).forEach((rowScale, row) => {
    let shift = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      variables[indices[at]][`r${row}`] = rowScale * values[at];
      shift += values[at] * shifts[indices[at]];
    }
    constrain(`r${row}`, rowScale * (model.rowLower[row] - shift), rowScale * (model.rowUpper[row] - shift));
  });
  variables.forEach((variable, j) => {
    variable[`u${j}`] = 1;
    constrain(`u${j}`, -Infinity, model.upper[j] - shifts[j]);
  });
  const named: Record<string, Record<string, number>> = {};
  const ints: Record<string, 1> = {};
  variables.forEach((variable, j) => {
    const opposite = Object.fromEntries(Object.entries(variable).map(([name, value]) => [name, -value]));
    const parts = { [`x${j}`]: variable, ...(model.lower[j] === -Infinity && { [`y${j}`]: opposite }) };
    Object.assign(named, parts);
    if (model.integer?.[j]) for (const name of Object.keys(parts)) ints[name] = 1;
  });
  const input = {
    optimize: "objective",
    opType: "min",
    constraints,
    variables: named,
    ints,
    options: { presolve: false },
  };
  return { shifts, input };
}
