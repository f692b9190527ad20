import type { Variable } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { columnName } from "../../model/names.js";
import { binaryColumns } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import type { Result } from "../../runtime/result.js";
import type { Run } from "../../runtime/run.js";
import { type OptionNames, warnOfUnknownOptions } from "../../runtime/warnings.js";
import type { ModelSolution } from "../../solvers/solution.js";
import type { Outcome } from "../../solvers/solver.js";
import { requireCount } from "../settings.js";
import { flipsRow } from "./distance.js";
import { withDive } from "./good-start.js";
import {
  columnsOf,
  type Incumbent,
  ModelSearch,
  type ModelSearchOptions,
  modelSearchOptionNames,
  type OpeningOptions,
  type SearchedModel,
  type StepLimits,
  searchModel,
  stepOptions,
} from "./model-search.js";

/** The size of the neighbourhoods, and what happens when one holds nothing better. */
export interface NeighbourhoodRule extends StepLimits {
  /** How many binaries may flip: the paper's k. The default is 20. */
  readonly radius?: number;
  /** How much the radius grows or shrinks after a failure. The default is half the radius, rounded up. */
  readonly radiusStep?: number;
  /**
   * How often the search may jump to a worse solution, which it does after two failures in a row. At the next such
   * point the solver gets all that is left of the problem. The default is 5.
   */
  readonly diversifications?: number;
  /** False never jumps: neighbourhoods grow around the best solution until they hold every point. */
  readonly diversify?: boolean;
}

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
      root: options.root ?? true,
      binaries: options.binaries && columnsOf(model, options.binaries),
    }),
  );
}

/** Local branching within a run. */
export async function branchLocally(
  run: Run<unknown>,
  subject: SearchedModel,
  rule: NeighbourhoodRule & OpeningOptions & { readonly binaries?: ArrayLike<number> } = {},
): Promise<void> {
  requireCount("radius", rule.radius, 1);
  requireCount("radiusStep", rule.radiusStep, 1);
  requireCount("diversifications", rule.diversifications, 0);
  const binaries = chooseBinaries(subject, rule.binaries, "Local branching");
  const { timeLimit } = run.limits;
  const stepTimeLimit = rule.stepTimeLimit ?? (timeLimit < Infinity ? timeLimit / 10 : 10);
  const search = new ModelSearch(run, subject);
  try {
    const first = withDive(
      run,
      subject,
      { root: rule.root ?? false },
      search.begin({ ...rule, stepTimeLimit }),
    );
    if (first) await new Branching(run, search, binaries, { ...rule, stepTimeLimit }).explore(first);
  } finally {
    search.session.dispose();
  }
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

/** The paper's LocBra. The session gains a row for each part of the problem that has been searched. */
class Branching {
  private readonly run: Run<unknown>;
  private readonly search: ModelSearch;
  private readonly binaries: Int32Array;
  private readonly rule: NeighbourhoodRule;
  /** The weakest bound, as a minimisation, of any part that a row has cut off. */
  private cutOffBound = Infinity;

  constructor(run: Run<unknown>, search: ModelSearch, binaries: Int32Array, rule: NeighbourhoodRule) {
    this.run = run;
    this.search = search;
    this.binaries = binaries;
    this.rule = rule;
  }

  async explore(first: Incumbent): Promise<void> {
    const { run, rule } = this;
    const { radius: firstRadius = 20, radiusStep = Math.ceil(firstRadius / 2), diversifications = 5 } = rule;
    let centre = this.refine(first);
    let radius = firstRadius;
    let failed = false;
    let jumping = false;
    let jumps = 0;
    while (radius < this.binaries.length && jumps <= diversifications && run.iterate()) {
      const outcome = this.searchAround(centre, radius, jumping);
      const searched = outcome.status === "optimal" || outcome.status === "infeasible";
      if (searched) this.cutOff(centre, radius, outcome.bound);
      if (outcome.values) {
        const found = { values: outcome.values, objective: outcome.objective };
        if (!searched && !jumping) this.cutOff(centre, 0, centre.bound);
        centre = searched ? { ...found, bound: outcome.bound } : this.refine(found);
        radius = firstRadius;
        failed = jumping = false;
      } else if (failed && rule.diversify !== false) {
        if (!searched) this.cutOff(centre, 0, centre.bound);
        radius += radiusStep;
        jumping = true;
        run.details.diversifications = Math.min(++jumps, diversifications);
      } else {
        const grow = searched || rule.diversify === false;
        radius = grow ? radius + radiusStep : Math.max(1, radius - radiusStep);
        failed = true;
      }
      run.details.neighbourhoods = run.iteration;
      await run.limits.yieldToEvents();
    }
    if (run.iterate()) this.searchRest();
  }

  /** A jump takes the first solution that the solver meets, however poor. */
  private searchAround(centre: Incumbent, radius: number, jumping: boolean): Outcome {
    const { run, search } = this;
    const row = search.session.addRows(flipsRow(this.binaries, centre.values, -Infinity, radius));
    const outcome = search.solve({
      ...stepOptions(run, this.rule),
      ...(jumping ? { ...run.limits.nested(), solutionLimit: 1 } : { cutoff: centre.objective }),
    });
    search.session.deleteRows(row);
    return outcome;
  }

  /** The best solution with the same binaries, and a bound on all of those, which cutting them off must not lose. */
  private refine(point: Incumbent): Incumbent & { readonly bound: number } {
    const options = { ...stepOptions(this.run, this.rule), start: point.values };
    const { status, values, objective, bound } = this.search.solveFixing(
      this.binaries,
      point.values,
      options,
    );
    if (values) return { values, objective, bound };
    return { ...point, bound: status === "infeasible" ? point.objective : bound };
  }

  private cutOff(centre: Incumbent, radius: number, bound: number): void {
    this.search.session.addRows(flipsRow(this.binaries, centre.values, radius + 1, Infinity));
    this.cutOffBound = Math.min(this.cutOffBound, this.run.direction * bound);
  }

  private searchRest(): void {
    const { run } = this;
    const tighten = (bound: number): void => {
      const { direction, objective } = run;
      run.tighten(direction * Math.min(direction * bound, direction * objective, this.cutOffBound));
    };
    const outcome = this.search.solve({
      ...stepOptions(run, run.limits.repeatable ? this.rule : { tuning: this.rule.tuning }),
      cutoff: run.best === undefined ? undefined : run.objective,
      gap: run.gap,
      onBound: tighten,
    });
    tighten(outcome.bound);
    run.note(outcome.stoppedBy, outcome.message);
  }
}
