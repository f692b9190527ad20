import { type DeclaredModel, declaredValues } from "../../model/declared.js";
import type { Variable } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { type Assignment, columnOf, toColumns } from "../../model/points.js";
import { reformulate } from "../../model/reformulate.js";
import { lazyViolations, type Separator } from "../../model/separators.js";
import { objectiveValue, type SparseModel } from "../../model/sparse.js";
import { findViolations } from "../../model/violations.js";
import { InputError } from "../../runtime/errors.js";
import { fractionality, integralityTolerance } from "../../runtime/tolerances.js";
import type { Solver } from "../../solvers/solver.js";
import { withSeparators } from "../branch-and-cut/with-separators.js";

/** A model whose objective is that of the run, with the way from its columns to the run's solutions. */
export interface SearchedModel {
  readonly model: SparseModel;
  /** What `model` was compiled from. With it, only solutions that hold there count. */
  readonly declared?: DeclaredModel;
  readonly separators?: readonly Separator[];
  readonly solver: Solver;
  /** A value for each column, NaN where there is none. Those of a reformulation's helpers may be left off. */
  readonly start?: ArrayLike<number>;
  /** Is shown every solution that is found, and passes it on to the run. */
  keep(values: Float64Array, objective: number): void;
}

/** A feasible point of a model. */
export interface Incumbent {
  readonly values: Float64Array;
  readonly objective: number;
}

/** The solver for a model's sessions, which honours its lazy rows. */
export function solverOf({ solver, separators = [] }: Pick<SearchedModel, "solver" | "separators">): Solver {
  return withSeparators(solver, separators);
}

/** A point as a solution, if it holds in the model as it was written and in its lazy rows. */
export function verified(
  subject: Omit<SearchedModel, "solver" | "keep">,
  point: Float64Array,
): Incumbent | undefined {
  const { model, declared = model, separators = [] } = subject;
  const values = point.map((value, j) =>
    model.integer?.[j] && fractionality(value) <= integralityTolerance ? Math.round(value) + 0 : value,
  );
  values.set(declaredValues(declared, values));
  if (findViolations(declared, values).length > 0) return undefined;
  if (lazyViolations(separators, values).length > 0) return undefined;
  return { values, objective: objectiveValue(declared, values) };
}

/** Keeps a start that is a solution as it stands, before any solve, so that no time limit can lose it. */
export function keepStart(subject: Omit<SearchedModel, "solver">): Incumbent | undefined {
  const { model, declared = model, start } = subject;
  if (!start) return undefined;
  const values = model.cost.map((_, j) => start[j] ?? NaN);
  if (values.subarray(0, declared.cost.length).some(Number.isNaN)) return undefined;
  const solution = verified(subject, values);
  if (solution) subject.keep(solution.values, solution.objective);
  return solution;
}

/** A user's model as the drivers search it. */
export function subjectOf(
  model: Model,
  { solver, start, keep }: Pick<SearchedModel, "solver" | "keep"> & { readonly start?: Assignment },
): SearchedModel {
  const declared = model.owner.declared();
  return {
    model: reformulate(declared),
    declared,
    separators: model.owner.separators,
    solver,
    start: start && toColumns(start, model.owner, model.columnCount),
    keep,
  };
}

/** The columns of some of a model's variables, each once. A variable of another model is refused. */
export function columnsOf(model: Model, variables: Iterable<Variable>): Int32Array {
  if (!(Symbol.iterator in Object(variables)))
    throw new InputError("Expected a collection of variables, such as a family or [open(3), open(4)].");
  return Int32Array.from(new Set(Array.from(variables, (variable) => columnOf(variable, model.owner))));
}
