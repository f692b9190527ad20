import type { Variable } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { type Assignment, toColumns } from "../../model/points.js";
import { integerColumns } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import type { Threads } from "../../runtime/launch.js";
import { now, type RunOptions, runOptionNames } from "../../runtime/limits.js";
import type { Random } from "../../runtime/random.js";
import type { Result } from "../../runtime/result.js";
import { Run } from "../../runtime/run.js";
import { mergeReports, type Report, supervise } from "../../runtime/supervise.js";
import { alone } from "../../runtime/team.js";
import { checkThreadCount, loadThreads } from "../../runtime/threads.js";
import { type OptionNames, warnOfUnknownOptions, warnOnce } from "../../runtime/warnings.js";
import { nameOfSolver, type SolverChoice, type SolverName } from "../../solvers/load.js";
import { sizeOf, smallModel } from "../../solvers/model-size.js";
import { ModelSolution } from "../../solvers/solution.js";
import { withDefaults } from "../../solvers/with-defaults.js";
import { solve } from "../solve.js";
import type { RegionRule } from "./adaptive/region-rules.js";
import { searchModel } from "./model-search.js";
import { columnsOf, keepStart } from "./searched-model.js";
import { cooperate } from "./threads/cooperation.js";
import { headStartWithin } from "./threads/head-start.js";
import type { MatheuristicTask } from "./worker.js";

/** What a neighbourhood of your own is given. */
export interface NeighbourhoodContext {
  /** The solution to search around. */
  readonly solution: ModelSolution;
  /** About what share of the model to set free, between 0 and 1. It adapts to what the solver manages. */
  readonly size: number;
  /** Seeded by the run. */
  readonly random: Random;
}

/** Options of `matheuristic`. An iteration is one step of each thread. */
export interface MatheuristicOptions extends RunOptions {
  /** The default is one for each core. A model with callbacks, or a solver of your own, runs on the calling thread. */
  readonly threads?: number;
  /** Values for all variables or for some. A start that cannot be completed to a solution is ignored. */
  readonly start?: Assignment;
  /** A solver, or its name. The default is HiGHS. */
  readonly solver?: SolverChoice;
  /** More neighbourhoods, by name. Each gives the variables to set free; other integer variables keep their values. */
  readonly neighbourhoods?: Readonly<Record<string, (context: NeighbourhoodContext) => Iterable<Variable>>>;
  /** Called with each better solution. */
  readonly onSolution?: (solution: ModelSolution, objective: number) => void;
  /** Called with each line of the solver's own log of its tree. */
  readonly onLog?: (line: string) => void;
}

const optionNames: OptionNames<MatheuristicOptions> = {
  ...runOptionNames,
  threads: true,
  start: true,
  solver: true,
  neighbourhoods: true,
  onSolution: true,
  onLog: true,
};

/** A small model first gets so many seconds on the calling thread, about what starting threads takes. */
const firstTry = 0.25;

/**
 * Looks for the best solution of any model in the time given, with a bound. One thread runs the solver's branch and
 * bound, the others an adaptive large-neighbourhood search, and each uses the others' solutions.
 */
export async function matheuristic(
  model: Model,
  options: MatheuristicOptions = {},
): Promise<Result<ModelSolution>> {
  warnOfUnknownOptions("matheuristic", options, optionNames);
  const { threads: count, neighbourhoods = {}, onSolution, ...common } = options;
  checkThreadCount(count);
  const startedAt = now();
  const rules = regionRules(model, neighbourhoods);
  if (!model.compile().integer?.includes(1)) {
    const result = await solve(model, common);
    if (result.solution && result.objective !== null) onSolution?.(result.solution, result.objective);
    return result;
  }
  const { signal, onLog } = options;
  const solver = nameOfSolver(options.solver);
  if (solver && model.owner.separators.length + Object.keys(rules).length === 0) {
    const threads = await loadThreads();
    if (threads) return runOnThreads(model, { ...options, solver }, threads, startedAt);
  }
  if (count !== undefined && count > 1)
    warnOnce(
      "matheuristic uses one thread here, since callbacks and solver objects cannot be sent to others.",
    );
  return searchModel(model, options, (run, subject) =>
    cooperate(run, {
      team: alone,
      prepare: async () => ({ ...subject, solver: withDefaults(subject.solver, { onLog }) }),
      neighbourhoods: rules,
      mustYield: signal !== undefined,
    }),
  );
}

function regionRules(
  model: Model,
  given: NonNullable<MatheuristicOptions["neighbourhoods"]>,
): Record<string, RegionRule> {
  const entries = Object.entries(given).map(([name, choose]): [string, RegionRule] => {
    if (typeof choose !== "function")
      throw new InputError(
        `The neighbourhood "${name}" must be a function that gives the variables to set free.`,
      );
    const rule: RegionRule = ({ space, subject, random }, values, size) => {
      const solution = new ModelSolution(model.owner, { values: space.expand(values).slice() });
      // No neighbourhood can name the binaries behind a condition, so they are always free.
      const helpers = integerColumns(subject.model).filter((j) => j >= model.columnCount);
      return space.placesOf([...columnsOf(model, choose({ solution, size, random })), ...helpers]);
    };
    return [name, rule];
  });
  return Object.fromEntries(entries);
}

async function runOnThreads(
  model: Model,
  options: MatheuristicOptions & { readonly solver: SolverName },
  threads: Threads,
  startedAt: number,
): Promise<Result<ModelSolution>> {
  const { timeLimit, iterations, gap, seed, solver, onLog } = options;
  const declared = model.owner.declared();
  const setup = { sense: declared.sense, startedAt };
  const run = new Run<Float64Array>(options, setup);
  const read = (values: Float64Array): ModelSolution => new ModelSolution(model.owner, { values });
  const merge = mergeReports(run, {
    onSolution: (values) => options.onSolution?.(read(values), run.objective),
    onLog,
  });
  const keep = (solution: Float64Array, objective: number): void =>
    merge({ kind: "solution", solution, objective }, 0);
  const start = options.start && toColumns(options.start, model.owner, model.columnCount);
  keepStart({ model: declared, start, keep });

  if (declared.rows.values.length <= smallModel && !declared.quadratic && !run.stopped) {
    const brief = run.limits.repeatable ? { iterations: 1 } : {};
    const { solution, ...result } = await solve(model, {
      ...run.limits.nested(firstTry),
      ...brief,
      gap,
      seed,
      solver,
      start,
      onLog,
    });
    if (solution && result.objective !== null) keep(solution.columns, result.objective);
    if (result.bound !== null) run.tighten(result.bound);
    if (result.stoppedBy === "finished") merge({ kind: "end", result }, 0);
  }
  if (!run.stopped) {
    const task: MatheuristicTask = {
      declared,
      solver,
      logs: onLog !== undefined,
      start: run.best ?? start,
      options: { timeLimit, iterations, gap, seed },
      setup,
    };
    await supervise(threads, run, {
      entry: "algorithms/neighbourhood-search/worker.js",
      task,
      size: options.threads ?? threads.defaultCount(),
      headStart: headStartWithin(run.limits, sizeOf(declared)),
      onMessage: (message, thread) => merge(message as Report<Float64Array>, thread),
    });
  }
  const { solution: values, ...result } = run.result();
  return { ...result, solution: values && read(values) };
}
