import type { Variable } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { columnName } from "../../model/names.js";
import { binaryColumns } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import type { Result } from "../../runtime/result.js";
import type { Run } from "../../runtime/run.js";
import { type OptionNames, warnOfUnknownOptions } from "../../runtime/warnings.js";
import type { ModelSolution } from "../../solvers/solution.js";
import { requireCount } from "../settings.js";
import { flipsRow } from "./distance.js";
import { withDive } from "./good-start.js";
import {
  type Centre,
  exploreNeighbourhoods,
  type NeighbourhoodRule,
  type NeighbourhoodSolver,
  type Searched,
} from "./local-branching-scheme.js";
import {
  ModelSearch,
  type ModelSearchOptions,
  modelSearchOptionNames,
  type OpeningOptions,
  type StepLimits,
  searchModel,
  stepOptions,
  stepSeconds,
} from "./model-search.js";
import { columnsOf, type Incumbent, type SearchedModel } from "./searched-model.js";

export type { NeighbourhoodRule };

/** Options of `localBranching`. An iteration is one neighbourhood; a step takes a tenth of the time limit, or 10 s. */
export interface LocalBranchingOptions extends ModelSearchOptions, NeighbourhoodRule {
  /** The binaries whose flips are counted. The default is all of them. */
  readonly binaries?: Iterable<Variable>;
}

const optionNames: OptionNames<LocalBranchingOptions> = {
  ...modelSearchOptionNames,
  binaries: true,
  radius: true,
  radiusStep: true,
  diversifications: true,
  diversify: true,
};

/** Local branching (Fischetti and Lodi 2003) on a linear or quadratic model with binaries. Exact, given the time. */
export function localBranching(
  model: Model,
  options: LocalBranchingOptions = {},
): Promise<Result<ModelSolution>> {
  warnOfUnknownOptions("localBranching", options, optionNames);
  return searchModel(model, options, (run, subject) =>
    branchLocally(run, subject, {
      ...options,
      binaries: options.binaries && columnsOf(model, options.binaries),
    }),
  );
}

/** Local branching within a run. */
export async function branchLocally(
  run: Run<unknown>,
  subject: SearchedModel,
  rule: NeighbourhoodRule & OpeningOptions & { readonly binaries?: ArrayLike<number> },
): Promise<void> {
  requireCount("radius", rule.radius, 1);
  requireCount("radiusStep", rule.radiusStep, 1);
  requireCount("diversifications", rule.diversifications, 0);
  const binaries = chooseBinaries(subject, rule.binaries, "Local branching");
  const step = { ...rule, stepTimeLimit: rule.stepTimeLimit ?? usualStepTime(run) };
  const search = new ModelSearch(run, subject);
  try {
    const first = withDive(run, subject, rule, search.begin(step));
    const solver = new ModelNeighbourhoods(run, search, binaries, step);
    if (first) await exploreNeighbourhoods(run, solver, first, rule);
  } finally {
    search.session.dispose();
  }
}

/** The default seconds for one neighbourhood. */
export function usualStepTime(run: Run<unknown>): number {
  return stepSeconds(run, { share: 1 / 10, withoutLimit: 10 });
}

/** The chosen columns, or else all binaries. `method` is the name to blame if they will not do. */
export function chooseBinaries(
  { model }: SearchedModel,
  chosen: ArrayLike<number> | undefined,
  method: string,
): Int32Array {
  const all = binaryColumns(model);
  const binaries = chosen ? Int32Array.from(chosen) : all;
  const known = new Set(all);
  const other = binaries.find((j) => !known.has(j));
  if (other !== undefined) {
    throw new InputError(`${method} counts flips of binaries, and "${columnName(model, other)}" is not one.`);
  }
  if (binaries.length > 0) return binaries;
  throw new InputError(`${method} needs binary variables, and there are none. Solve the model directly.`);
}

/** Neighbourhoods as rows of a session, which gains a row for each part of the problem that has been searched. */
class ModelNeighbourhoods implements NeighbourhoodSolver<Incumbent> {
  readonly binaryCount: number;
  private readonly run: Run<unknown>;
  private readonly search: ModelSearch;
  private readonly binaries: Int32Array;
  private readonly step: StepLimits;

  constructor(run: Run<unknown>, search: ModelSearch, binaries: Int32Array, step: StepLimits) {
    this.run = run;
    this.search = search;
    this.binaries = binaries;
    this.binaryCount = binaries.length;
    this.step = step;
  }

  searchAround(centre: Incumbent, radius: number, jumping: boolean): Searched<Incumbent> {
    const { run, search } = this;
    const row = search.session.addRows(flipsRow(this.binaries, centre.values, -Infinity, radius));
    const { status, values, objective, bound } = search.solve({
      ...stepOptions(run, this.step),
      ...(jumping ? { ...run.limits.nested(), solutionLimit: 1 } : { cutoff: centre.objective }),
    });
    search.session.deleteRows(row);
    const complete = status === "optimal" || status === "infeasible";
    return { found: values ? { values, objective } : undefined, complete, bound };
  }

  refine(point: Incumbent): Centre<Incumbent> {
    const options = { ...stepOptions(this.run, this.step), start: point.values };
    const { status, values, objective, bound } = this.search.solveFixing(
      this.binaries,
      point.values,
      options,
    );
    if (values) return { point: { values, objective }, bound };
    return { point, bound: status === "infeasible" ? point.objective : bound };
  }

  exclude(centre: Incumbent, radius: number): void {
    this.search.session.addRows(flipsRow(this.binaries, centre.values, radius + 1, Infinity));
  }

  searchRest(onBound: (bound: number) => void): void {
    const { run, step } = this;
    const outcome = this.search.solve({
      ...stepOptions(run, run.limits.repeatable ? step : { tuning: step.tuning }),
      cutoff: run.best === undefined ? undefined : run.objective,
      gap: run.gap,
      onBound,
    });
    onBound(outcome.bound);
    run.note(outcome.stoppedBy, outcome.message);
  }
}
