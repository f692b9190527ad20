import { indices } from "../../collections/arrays.js";
import type { Model } from "../../model/model.js";
import type { Assignment } from "../../model/points.js";
import { integerColumns, type SparseModel } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import { type RunOptions, runOptionNames } from "../../runtime/limits.js";
import type { Result } from "../../runtime/result.js";
import { Run } from "../../runtime/run.js";
import type { OptionNames } from "../../runtime/warnings.js";
import { solveAgainst } from "../../solvers/checked-solve.js";
import { loadSolver, type SolverChoice } from "../../solvers/load.js";
import { ModelSolution } from "../../solvers/solution.js";
import {
  type Outcome,
  type Session,
  type SessionOptions,
  type Solver,
  type Tuning,
  withSession,
} from "../../solvers/solver.js";
import { requireCount } from "../settings.js";
import { type Incumbent, keepStart, type SearchedModel, solverOf, subjectOf } from "./searched-model.js";

/** How much effort a driver spends on each of its solves. */
export interface StepLimits {
  /** Seconds for one solve. Not used under an iteration limit, where the clock must not steer the search. */
  readonly stepTimeLimit?: number;
  /** Tree nodes for one solve. The default is no limit, or 1000 under an iteration limit. */
  readonly stepNodeLimit?: number;
  /** Hints for each solve. */
  readonly tuning?: Tuning;
}

/** How a driver gets its first solution and its bound. */
export interface OpeningOptions extends StepLimits {
  /** Whether the solver first works through its root node. The default is true. */
  readonly root?: boolean;
  /** Whether the driver can do without a first solution, so that the solver stops after its root. */
  readonly constructive?: boolean;
}

/** What the drivers that improve a solution of a model have in common. */
export interface ModelSearchOptions extends RunOptions, StepLimits {
  /** Values for all variables or for some, of which the integer ones are kept. By default the solver finds a start. */
  readonly start?: Assignment;
  /** A solver, or its name. The default is HiGHS. */
  readonly solver?: SolverChoice;
  /**
   * Whether the solver first works through its root node, for its bound and, without a `start`, for its best solution
   * there. With false these are the relaxation's bound and the solver's first solution. The default is true.
   */
  readonly root?: boolean;
  /** Called with each better solution. */
  readonly onSolution?: (solution: ModelSolution, objective: number) => void;
}

export const modelSearchOptionNames: OptionNames<ModelSearchOptions> = {
  ...runOptionNames,
  stepTimeLimit: true,
  stepNodeLimit: true,
  tuning: true,
  start: true,
  solver: true,
  root: true,
  onSolution: true,
};

/** Under an iteration limit the clock must not end a solve, so by default it gets this many nodes. */
const repeatableNodes = 1000;
/** The root node gets this share of the time limit, and at most `longestRoot` seconds. The rest is the driver's. */
const rootShare = 0.2;
const longestRoot = 60;

/** The options that hold one solve to its step limits and to those of the run. */
export function stepOptions(run: Run<unknown>, limits: StepLimits): SessionOptions {
  return {
    ...run.limits.nested(limits.stepTimeLimit),
    nodeLimit: limits.stepNodeLimit ?? (run.limits.repeatable ? repeatableNodes : undefined),
    tuning: limits.tuning,
    seed: run.random.nextSeed(),
  };
}

/** A driver's default time for one solve: a share of the time limit, or so many seconds where there is none. */
export interface StepTime {
  readonly share: number;
  readonly withoutLimit: number;
}

export function stepSeconds({ limits }: Run<unknown>, { share, withoutLimit }: StepTime): number {
  return limits.timeLimit < Infinity ? share * limits.timeLimit : withoutLimit;
}

/** Solves a model once. A failure of the solver ends the run. */
export function solveOnce(
  run: Run<unknown>,
  solver: Solver,
  model: SparseModel,
  { declared, ...options }: SessionOptions & Pick<SearchedModel, "declared">,
): Outcome {
  return withSession(solver, model, (session) =>
    haltIfOutOfMemory(run, solveAgainst(session, declared, options)),
  );
}

/** A session whose solves obey a run's limits and report their solutions to it. */
export class ModelSearch {
  readonly session: Session;
  private readonly run: Run<unknown>;
  private readonly subject: SearchedModel;

  constructor(run: Run<unknown>, subject: SearchedModel) {
    this.run = run;
    this.subject = subject;
    this.session = solverOf(subject).open(subject.model);
  }

  solve(options: SessionOptions): Outcome {
    const { run, subject } = this;
    const limited = { ...run.limits.nested(), ...options };
    if (options.relax) return haltIfOutOfMemory(run, this.session.solve(limited));
    const outcome = solveAgainst(this.session, subject.declared, { onIncumbent: subject.keep, ...limited });
    if (outcome.values) subject.keep(outcome.values, outcome.objective);
    // A part of the problem that is unbounded makes the whole unbounded.
    if (outcome.status === "unbounded") run.prove("unbounded");
    return haltIfOutOfMemory(run, outcome);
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

  /** The given start, completed, or else a solution of the solver's. Also gives the run a first bound. */
  begin(options: OpeningOptions): Incumbent | undefined {
    const { run, subject } = this;
    const { root = true } = options;
    const first = subject.start ? this.takeStart(subject.start) : this.findStart(options);
    if (!first || run.stopped) return first;
    if (root && !subject.start) return first;
    const relaxed = this.solve({ ...run.limits.nested(options.stepTimeLimit), relax: true });
    if (relaxed.status === "optimal") run.tighten(relaxed.bound);
    if (root && !run.stopped) this.boundAtRoot(first, options);
    return first;
  }

  private findStart({ root = true, constructive, tuning }: OpeningOptions): Incumbent | undefined {
    const { run } = this;
    const options = { tuning, seed: run.random.nextSeed() };
    let outcome = root ? this.solveWhole({ ...options, ...this.rootLimits }) : undefined;
    if (constructive && !outcome?.values) return undefined;
    if (!outcome || (outcome.status === "unknown" && !run.stopped))
      outcome = this.solveWhole({ ...options, solutionLimit: 1 });
    return this.incumbentOf(outcome);
  }

  private solveWhole(options: SessionOptions): Outcome {
    const outcome = this.solve({ ...options, confirm: true });
    if (outcome.status === "infeasible") this.run.prove(outcome.status);
    else this.run.tighten(outcome.bound);
    return outcome;
  }

  /** The search is to go on from the caller's start, so whatever solutions the root finds are left aside. */
  private boundAtRoot(start: Incumbent, { tuning }: OpeningOptions): void {
    const { run } = this;
    const options = { ...this.rootLimits, start: start.values, tuning: { ...tuning, heuristics: false } };
    const { status, bound } = haltIfOutOfMemory(run, this.session.solve({ ...options, seed: run.seed }));
    if (status === "optimal" || status === "feasible") run.tighten(bound);
  }

  private get rootLimits(): SessionOptions {
    const { limits } = this.run;
    return { ...limits.nested(Math.min(longestRoot, rootShare * limits.timeLimit)), nodeLimit: 1 };
  }

  private takeStart(start: ArrayLike<number>): Incumbent | undefined {
    const { run, subject } = this;
    const given = keepStart(subject);
    if (given && run.stopped) return undefined;
    const outcome = this.complete(start);
    if (outcome && outcome.status !== "infeasible") return this.incumbentOf(outcome);
    throw new InputError("No feasible solution has the start's integer values. Correct it, or leave it out.");
  }

  private incumbentOf({ status, stoppedBy, message, values, objective }: Outcome): Incumbent | undefined {
    if (status === "unknown") this.run.note(stoppedBy, message);
    return values ? { values, objective } : undefined;
  }

  private complete(start: ArrayLike<number>): Outcome | undefined {
    const { model } = this.subject;
    const holding = (columns: Int32Array, values: Float64Array): Outcome | undefined => {
      const given = columns.filter((j) => !Number.isNaN(values[j]));
      const inRange = given.every((j) => model.lower[j] <= values[j] && values[j] <= model.upper[j]);
      return inRange ? this.solveFixing(given, values, { solutionLimit: 1 }) : undefined;
    };
    const values = model.cost.map((_, j) => (model.integer?.[j] ? Math.round(start[j]) : start[j]));
    // The helpers' binaries follow from the continuous values too, and any others could make the start worse.
    const helped = start.length < values.length ? holding(indices(values.length), values) : undefined;
    return holding(integerColumns(model), helped?.values ?? values);
  }
}

/** Runs a driver on a user's model, and gives its best point as a `ModelSolution`. */
export async function searchModel(
  model: Model,
  options: Omit<ModelSearchOptions, "root">,
  drive: (run: Run<Float64Array>, subject: SearchedModel) => Promise<void>,
): Promise<Result<ModelSolution>> {
  checkStepLimits(options);
  const run = new Run<Float64Array>(options, { sense: model.owner.sense });
  const read = (values: Float64Array): ModelSolution => new ModelSolution(model.owner, { values });
  const keep = (values: Float64Array, objective: number): void => {
    if (run.record(values, objective)) options.onSolution?.(read(values), objective);
  };
  const solver = await loadSolver(options.solver);
  await drive(run, subjectOf(model, { solver, start: options.start, keep }));
  const { solution: values, ...result } = run.result();
  return { ...result, solution: values && read(values) };
}

function checkStepLimits({ stepTimeLimit, stepNodeLimit }: StepLimits): void {
  requireCount("stepNodeLimit", stepNodeLimit, 1);
  if (stepTimeLimit === undefined || stepTimeLimit > 0) return;
  throw new InputError(`"stepTimeLimit" must be a positive number of seconds, not ${stepTimeLimit}.`);
}

export function haltIfOutOfMemory(run: Run<unknown>, outcome: Outcome): Outcome {
  if (outcome.stoppedBy === "memory") run.halt("memory", outcome.message);
  return outcome;
}
