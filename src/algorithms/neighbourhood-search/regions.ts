import type { Variable } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { integerColumns } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import { now, type RunOptions, runOptionNames } from "../../runtime/limits.js";
import type { Random } from "../../runtime/random.js";
import type { Result, Sense } from "../../runtime/result.js";
import { Run } from "../../runtime/run.js";
import { warnOfUnknownOptions } from "../../runtime/warnings.js";
import { ModelSolution } from "../../solvers/solution.js";
import { requireSense } from "../settings.js";
import {
  ModelSearch,
  type ModelSearchOptions,
  modelSearchOptionNames,
  searchModel,
  stepOptions,
} from "./model-search.js";
import { columnsOf } from "./searched-model.js";
import { sweepWindows } from "./window-sweep.js";

/** A feasible solution and its objective. */
export interface Scored<Solution> {
  /** In whatever form the problem has it. */
  readonly solution: Solution;
  /** A finite number. */
  readonly objective: number;
}

/** The state of a region search. It is live: a generator reads it after each `yield` to learn what happened. */
export interface RegionState<Solution> extends Scored<Solution> {
  /** Whether the last region gave a better solution. */
  readonly improved: boolean;
  /** How many regions in a row have given nothing better. */
  readonly failures: number;
  /** The time that the last region took. */
  readonly seconds: number;
  /** Seeded by the run. */
  readonly random: Random;
}

/** A problem that is improved a part at a time. A region is whatever describes such a part. */
export interface RegionSearch<Solution, Region> {
  /** The default is "minimize". */
  readonly sense?: Sense;
  /** The solution to improve. */
  readonly start: Scored<Solution>;
  /** The regions in the order in which to solve them; the search ends with them. Usually a generator. */
  regions(state: RegionState<Solution>): Iterable<Region>;
  /** Gives a new whole solution, which is kept if it is better, or nothing. It must leave `current` unchanged. */
  solve(
    region: Region,
    current: Scored<Solution>,
    limits: Pick<RunOptions, "timeLimit" | "signal">,
  ): Promise<Scored<Solution> | undefined> | Scored<Solution> | undefined;
}

/** Options of `optimizeRegions`. An iteration is one region. */
export interface RegionOptions<Solution> extends RunOptions {
  /** Called with the start and with each better solution. */
  readonly onSolution?: (solution: Solution, objective: number) => void;
}

/** Options of `fixAndOptimize`. An iteration is one region. */
export interface FixAndOptimizeOptions extends ModelSearchOptions {
  /** Each region is the variables to set free. All other integer variables keep their values. */
  regions(state: RegionState<ModelSolution>): Iterable<Iterable<Variable>>;
}

/** A gain below this fraction of the objective is rounding noise, and would keep a rule going for ever. */
const leastGain = 1e-11;

/** Re-optimises a solution region by region, without a model of the whole problem. An iteration is one region. */
export async function optimizeRegions<Solution, Region>(
  search: RegionSearch<Solution, Region>,
  options: RegionOptions<Solution> = {},
): Promise<Result<Solution>> {
  warnOfUnknownOptions("optimizeRegions", options, { ...runOptionNames, onSolution: true });
  requireSense(search.sense);
  const run = new Run<Solution>(options, { sense: search.sense });
  await sweepRegions(run, search, ({ solution, objective }) => {
    if (run.record(solution, objective)) options.onSolution?.(solution, objective);
  });
  return run.result();
}

/** The region loop within a run. `keep` is shown the start and each better solution. */
async function sweepRegions<Solution, Region>(
  run: Run<unknown>,
  search: RegionSearch<Solution, Region>,
  keep: (better: Scored<Solution>) => void,
): Promise<void> {
  let current = requireObjective(search.start);
  const state = { ...current, improved: false, failures: 0, seconds: 0, random: run.random };
  let solved = 0;
  keep(current);
  for (const region of search.regions(state)) {
    if (!run.iterate()) break;
    const began = now();
    const found = await search.solve(region, current, run.limits.nested());
    const gain = found ? run.direction * (current.objective - requireObjective(found).objective) : 0;
    state.seconds = now() - began;
    state.improved = gain > leastGain * Math.abs(current.objective);
    state.failures = state.improved ? 0 : state.failures + 1;
    if (found && state.improved) {
      current = found;
      state.solution = found.solution;
      state.objective = found.objective;
      keep(found);
    }
    run.details.regions = ++solved;
    await run.limits.yieldToEvents();
  }
}

/**
 * Improves a solution of a model by solving it again and again with only a region of its integer variables free.
 * Without `regions`, these are ever wider windows along the indices of its variables.
 */
export function fixAndOptimize(
  model: Model,
  options: Partial<FixAndOptimizeOptions> = {},
): Promise<Result<ModelSolution>> {
  warnOfUnknownOptions("fixAndOptimize", options, { ...modelSearchOptionNames, regions: true });
  const { regions } = options;
  if (!regions) return searchModel(model, options, (run, subject) => sweepWindows(run, subject, options));
  const read = (values: Float64Array): ModelSolution => new ModelSolution(model.owner, { values });
  return searchModel(model, options, async (run, subject) => {
    // No region can name the binaries behind a condition, so they are always free.
    const integers = integerColumns(subject.model).filter((j) => j < model.columnCount);
    const search = new ModelSearch(run, subject);
    const solve = (
      region: Iterable<Variable>,
      current: Scored<ModelSolution>,
    ): Scored<ModelSolution> | undefined => {
      const free = new Set(columnsOf(model, region));
      const fixed = integers.filter((j) => !free.has(j));
      const start = current.solution.columns;
      const { values, objective, bound } = search.solveFixing(fixed, start, {
        ...stepOptions(run, options),
        start,
      });
      if (fixed.length === 0) run.tighten(bound);
      return values ? { solution: read(values), objective } : undefined;
    };
    try {
      const first = search.begin(options);
      if (!first) return;
      const start = { solution: read(first.values), objective: first.objective };
      // The session has already passed each solution on.
      await sweepRegions(run, { start, regions: (state) => regions.call(options, state), solve }, () => {});
    } finally {
      search.session.dispose();
    }
  });
}

function requireObjective<Solution>(scored: Scored<Solution>): Scored<Solution> {
  if (Number.isFinite(scored?.objective)) return scored;
  throw new InputError(
    `A solution's objective is ${scored?.objective}. Give { solution, objective } with a finite number.`,
  );
}
