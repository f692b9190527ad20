import type { Model } from "../../model/model.js";
import type { Assignment } from "../../model/points.js";
import { now, type RunOptions, runOptionNames } from "../../runtime/limits.js";
import type { Result } from "../../runtime/result.js";
import { Run } from "../../runtime/run.js";
import { type OptionNames, warnOfUnknownOptions } from "../../runtime/warnings.js";
import { loadSolver, type SolverChoice } from "../../solvers/load.js";
import { ModelSolution } from "../../solvers/solution.js";
import type { Outcome, SessionOptions } from "../../solvers/solver.js";
import { requireCount } from "../settings.js";
import { reduceByCosts } from "./core.js";
import { type ModelSearchOptions, modelSearchOptionNames, searchModel, solveOnce } from "./model-search.js";
import { keepStart, type SearchedModel, solverOf, subjectOf } from "./searched-model.js";

/** A model over some of a problem's variables. Each of its solutions is one of the problem, at the same objective. */
export interface ReducedModel<Solution> {
  /** It has the same sense at every level. */
  readonly model: Model;
  /** True once nothing is left out. Only then do the model's bound and its infeasibility hold for the problem. */
  readonly complete?: boolean;
  /** Values for all of this model's variables or for some. A start that cannot be completed is ignored. */
  readonly start?: Assignment;
  /** Turns a solution of this model into the problem's own terms. */
  read(solution: ModelSolution): Solution;
}

/** Options of `sizeReduction`. `iterations` limits the nodes of each search tree. */
export interface SizeReductionOptions extends RunOptions, Pick<SessionOptions, "tuning"> {
  /** A solver, or its name. The default is HiGHS. */
  readonly solver?: SolverChoice;
  /** Tree nodes for each level, in place of `iterations`. */
  readonly nodeLimit?: number;
  /** Improving solutions for each level. */
  readonly solutionLimit?: number;
}

/** Hears of a reduction's solutions as they are found. */
interface SolutionListener<Solution> {
  /** Called with each better solution. */
  readonly onSolution?: (solution: Solution, objective: number) => void;
}

const optionNames: OptionNames<SizeReductionOptions & SolutionListener<unknown>> = {
  ...runOptionNames,
  tuning: true,
  solver: true,
  nodeLimit: true,
  solutionLimit: true,
  onSolution: true,
};

type Level = SearchedModel & Pick<ReducedModel<unknown>, "complete">;

/**
 * Solves the model of level 0 and, for as long as the model is infeasible, those of levels 1, 2 and so on, each of
 * which should keep more variables. `reduce` gives nothing when it has no wider model.
 */
export function sizeReduction<Solution>(
  reduce: (level: number) => ReducedModel<Solution> | undefined,
  options?: SizeReductionOptions & SolutionListener<Solution>,
): Promise<Result<Solution>>;
/** Solves a model over the integer variables with the best reduced costs, and over twice as many while time is left. */
export function sizeReduction(model: Model, options?: ModelSearchOptions): Promise<Result<ModelSolution>>;
export async function sizeReduction<Solution>(
  source: Model | ((level: number) => ReducedModel<Solution> | undefined),
  given: (SizeReductionOptions & SolutionListener<Solution>) | ModelSearchOptions = {},
): Promise<Result<Solution | ModelSolution>> {
  if (typeof source === "function") return solveLevels(source, given as SolutionListener<Solution>);
  warnOfUnknownOptions("sizeReduction", given, modelSearchOptionNames);
  const options = given as ModelSearchOptions;
  return searchModel(source, options, (run, subject) => reduceByCosts(run, subject, options));
}

async function solveLevels<Solution>(
  reduce: (level: number) => ReducedModel<Solution> | undefined,
  options: SizeReductionOptions & SolutionListener<Solution>,
): Promise<Result<Solution>> {
  warnOfUnknownOptions("sizeReduction", options, optionNames);
  requireCount("nodeLimit", options.nodeLimit, 1);
  requireCount("solutionLimit", options.solutionLimit, 1);
  const startedAt = now();
  const first = reduce(0);
  const run = new Run<Solution>(options, { sense: first?.model.owner.sense, startedAt });
  const solver = await loadSolver(options.solver);
  const { gap, seed, tuning, solutionLimit, nodeLimit = run.limits.nodeLimit } = options;

  const levelOf = (reduced: ReducedModel<Solution> | undefined): Level | undefined => {
    if (!reduced) return undefined;
    const { model, complete, start } = reduced;
    const keep = (values: Float64Array, objective: number): void => {
      const solution = reduced.read(new ModelSolution(model.owner, { values }));
      if (run.record(solution, objective)) options.onSolution?.(solution, objective);
    };
    const subject = subjectOf(model, { solver, start, keep });
    keepStart(subject);
    return { ...subject, complete };
  };
  // The first level's start counts even if there is no time for a solve.
  const opening = levelOf(first);
  for (let widenings = 0; !run.stopped; widenings++) {
    const level = widenings === 0 ? opening : levelOf(reduce(widenings));
    if (!level) break;
    run.details.widenings = widenings;
    const { status, stoppedBy, message } = solveLevel(run, level, {
      gap,
      seed,
      tuning,
      nodeLimit,
      solutionLimit,
    });
    if (level.complete || status !== "infeasible") {
      run.note(stoppedBy === "gap" ? "finished" : stoppedBy, message);
      return run.result();
    }
    await run.limits.yieldToEvents();
  }
  if (!run.stopped) run.note("finished", "Every reduced model is infeasible. The whole problem may not be.");
  return run.result();
}

/** Solves one level, and passes on to the run what holds for the whole problem. */
function solveLevel(run: Run<unknown>, level: Level, options: SessionOptions): Outcome {
  const { model, declared, complete, start, keep } = level;
  const outcome = solveOnce(run, solverOf(level), model, {
    ...options,
    ...run.limits.nested(),
    declared,
    start: start && model.cost.map((_, j) => start[j] ?? NaN),
    onIncumbent: keep,
    onBound: complete ? (bound) => run.tighten(bound) : undefined,
  });
  if (outcome.values) keep(outcome.values, outcome.objective);
  // A part of the problem that is unbounded makes the whole unbounded.
  if (outcome.status === "unbounded") run.prove("unbounded");
  else if (complete && outcome.status === "infeasible" && run.best === undefined) run.prove("infeasible");
  else if (complete) run.tighten(outcome.bound);
  return outcome;
}
