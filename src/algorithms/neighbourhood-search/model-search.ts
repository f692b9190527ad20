import type { DeclaredModel } from "../../model/declared.js";
import type { Variable } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { type Assignment, columnOf, toColumns } from "../../model/points.js";
import { reformulate } from "../../model/reformulate.js";
import type { SparseModel } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import type { RunOptions } from "../../runtime/limits.js";
import type { Result } from "../../runtime/result.js";
import { Run } from "../../runtime/run.js";
import { solveAgainst } from "../../solvers/checked-solve.js";
import { loadSolver } from "../../solvers/load.js";
import { ModelSolution } from "../../solvers/solution.js";
import type { Outcome, Session, SessionOptions, Solver, Tuning } from "../../solvers/solver.js";
import { requireCount } from "../settings.js";

/** How much effort a driver spends on each of its solves. */
export interface StepLimits {
  /** Seconds for one solve. Not used under an iteration limit, where the clock must not steer the search. */
  readonly stepTimeLimit?: number;
  /** Tree nodes for one solve. The default is no limit, or 1000 under an iteration limit. */
  readonly stepNodeLimit?: number;
  /** Hints for each solve. */
  readonly tuning?: Tuning;
}

/** What the drivers that improve a solution of a model have in common. */
export interface ModelSearchOptions extends RunOptions, StepLimits {
  /** Values for all variables or for some, of which the integer ones are kept. By default the solver finds a start. */
  readonly start?: Assignment;
  /** The default is HiGHS. */
  readonly solver?: Solver;
}

/** A model whose objective is that of the run, with the way from its columns to the run's solutions. */
export interface SearchedModel {
  readonly model: SparseModel;
  /** What `model` was compiled from. With it, only solutions that hold there count. */
  readonly declared?: DeclaredModel;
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

const repeatableNodes = 1000;

/** The options that hold one solve to its step limits and to those of the run. */
export function stepOptions(run: Run<unknown>, limits: StepLimits): SessionOptions {
  return {
    ...run.limits.nested(limits.stepTimeLimit),
    nodeLimit: limits.stepNodeLimit ?? (run.limits.repeatable ? repeatableNodes : undefined),
    tuning: limits.tuning,
    seed: run.random.below(2 ** 30),
  };
}

/** Solves a model once. A failure of the solver ends the run. */
export function solveOnce(
  run: Run<unknown>,
  solver: Solver,
  model: SparseModel,
  { declared, ...options }: SessionOptions & Pick<SearchedModel, "declared">,
): Outcome {
  const session = solver.open(model);
  try {
    return heed(run, solveAgainst(session, { solver, declared }, options));
  } finally {
    session.dispose();
  }
}

/** A session whose solves obey a run's limits and report their solutions to it. */
export class ModelSearch {
  readonly session: Session;
  private readonly run: Run<unknown>;
  private readonly subject: SearchedModel;

  constructor(run: Run<unknown>, subject: SearchedModel) {
    this.run = run;
    this.subject = subject;
    this.session = subject.solver.open(subject.model);
  }

  solve(options: SessionOptions): Outcome {
    const { run, subject } = this;
    const limited = { ...run.limits.nested(), ...options };
    if (options.relax) return heed(run, this.session.solve(limited));
    const outcome = solveAgainst(this.session, subject, { onIncumbent: subject.keep, ...limited });
    if (outcome.values) subject.keep(outcome.values, outcome.objective);
    // A part of the problem that is unbounded makes the whole unbounded.
    if (outcome.status === "unbounded") run.prove("unbounded");
    return heed(run, outcome);
  }

  /** Solves with some columns held at given values, and frees them again. */
  solveFixing(columns: Int32Array, values: ArrayLike<number>, options: SessionOptions): Outcome {
    const { lower, upper } = this.subject.model;
    const pick = (source: ArrayLike<number>): Float64Array => Float64Array.from(columns, (j) => source[j]);
    this.session.setBounds(columns, pick(values), pick(values));
    const outcome = this.solve(options);
    this.session.setBounds(columns, pick(lower), pick(upper));
    return outcome;
  }

  /** The given start, completed, or else the solver's first solution. Also gives the run a first bound. */
  begin(limits: StepLimits): Incumbent | undefined {
    const { run, subject } = this;
    const outcome = subject.start
      ? this.complete(subject.start)
      : this.solve({ tuning: limits.tuning, seed: run.random.below(2 ** 30), solutionLimit: 1 });
    if (outcome.status === "infeasible") run.prove(outcome.status);
    else if (!subject.start) run.tighten(outcome.bound);
    if (outcome.status === "unknown") run.note(outcome.stoppedBy, outcome.message);
    if (!outcome.values) return undefined;
    if (!run.stopped) {
      const relaxed = this.solve({ ...run.limits.nested(limits.stepTimeLimit), relax: true });
      if (relaxed.status === "optimal") run.tighten(relaxed.bound);
    }
    return { values: outcome.values, objective: outcome.objective };
  }

  private complete(start: ArrayLike<number>): Outcome {
    const { model } = this.subject;
    const holding = (columns: Int32Array, values: Float64Array): Outcome | undefined => {
      const given = columns.filter((j) => !Number.isNaN(values[j]));
      const inRange = given.every((j) => model.lower[j] <= values[j] && values[j] <= model.upper[j]);
      return inRange ? this.solveFixing(given, values, { solutionLimit: 1 }) : undefined;
    };
    const values = model.cost.map((_, j) => (model.integer?.[j] ? Math.round(start[j]) : start[j]));
    // The helpers' binaries follow from the continuous values too, and any others could make the start worse.
    const helped = start.length < values.length ? holding(Int32Array.from(values.keys()), values) : undefined;
    const outcome = holding(integerColumns(model), helped?.values ?? values);
    if (outcome && outcome.status !== "infeasible") return outcome;
    throw new InputError("No feasible solution has the start's integer values. Correct it, or leave it out.");
  }
}

/** Runs a driver on a user's model, and gives its best point as a `ModelSolution`. */
export async function searchModel(
  model: Model,
  options: ModelSearchOptions,
  drive: (run: Run<Float64Array>, subject: SearchedModel) => Promise<void>,
): Promise<Result<ModelSolution>> {
  checkStepLimits(options);
  const run = new Run<Float64Array>(options, { sense: model.owner.sense });
  const declared = model.owner.declared();
  await drive(run, {
    model: reformulate(declared),
    declared,
    solver: options.solver ?? (await loadSolver()),
    start: options.start && toColumns(options.start, model.owner, model.columnCount),
    keep: (values, objective) => void run.record(values, objective),
  });
  const { solution: values, ...result } = run.result();
  return { ...result, solution: values && new ModelSolution(model.owner, { values }) };
}

/** The columns of some of a model's variables, each once. A variable of another model is refused. */
export function columnsOf(model: Model, variables: Iterable<Variable>): Int32Array {
  if (!(Symbol.iterator in Object(variables)))
    throw new InputError("Expected a collection of variables, such as a family or [open(3), open(4)].");
  return Int32Array.from(new Set(Array.from(variables, (variable) => columnOf(variable, model.owner))));
}

export function integerColumns({ integer = new Uint8Array() }: SparseModel): Int32Array {
  return Int32Array.from(integer.keys()).filter((j) => integer[j] === 1);
}

function checkStepLimits({ stepTimeLimit, stepNodeLimit }: StepLimits): void {
  requireCount("stepNodeLimit", stepNodeLimit, 1);
  if (stepTimeLimit === undefined || stepTimeLimit > 0) return;
  throw new InputError(`"stepTimeLimit" must be a positive number of seconds, not ${stepTimeLimit}.`);
}

function heed(run: Run<unknown>, outcome: Outcome): Outcome {
  if (outcome.stoppedBy === "memory") run.halt("memory", outcome.message);
  return outcome;
}
