import type { Variable } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { integerColumns, type SparseModel } from "../../model/sparse.js";
import type { Result } from "../../runtime/result.js";
import type { Run } from "../../runtime/run.js";
import { type OptionNames, warnOfUnknownOptions } from "../../runtime/warnings.js";
import type { ModelSolution } from "../../solvers/solution.js";
import type { Outcome } from "../../solvers/solver.js";
import { requireCount } from "../settings.js";
import { indexAxes } from "./index-axes.js";
import {
  type ModelSearchOptions,
  modelSearchOptionNames,
  type OpeningOptions,
  searchModel,
} from "./model-search.js";
import { RestrictedSearch } from "./restricted-search.js";
import { columnsOf, type SearchedModel } from "./searched-model.js";
import { fixing } from "./subproblem.js";

/** Options of `relaxAndFix`. An iteration is one stage; the stages share the time that is left equally. */
export interface RelaxAndFixOptions extends ModelSearchOptions {
  /**
   * The integer variables in the order in which they are decided; those in no stage join the last. A number cuts the
   * model's main index, or else its list of variables, into so many stages. The default is 6.
   */
  readonly stages?: number | Iterable<Iterable<Variable>>;
  /** How many later stages are integer too, but not yet fixed. The default is 1. */
  readonly lookahead?: number;
}

interface StageRule extends OpeningOptions {
  readonly stages?: number | readonly ArrayLike<number>[];
  readonly lookahead?: number;
}

const optionNames: OptionNames<RelaxAndFixOptions> = {
  ...modelSearchOptionNames,
  stages: true,
  lookahead: true,
};

/** Relax and fix: decides the integer variables a stage at a time, with the earlier ones fixed and the later relaxed. */
export async function relaxAndFix(
  model: Model,
  options: RelaxAndFixOptions = {},
): Promise<Result<ModelSolution>> {
  warnOfUnknownOptions("relaxAndFix", options, optionNames);
  const given = options.stages;
  const stages = typeof given === "object" ? Array.from(given, (stage) => columnsOf(model, stage)) : given;
  return searchModel(model, options, (run, subject) => fixInStages(run, subject, { ...options, stages }));
}

/** Relax and fix within a run. A stage that has no solution is merged with the one before it. */
export async function fixInStages(run: Run<unknown>, subject: SearchedModel, rule: StageRule): Promise<void> {
  const { lookahead = 1, stages: given = 6 } = rule;
  requireCount("lookahead", lookahead, 0);
  if (typeof given === "number") requireCount("stages", given, 1);
  const stages = partition(
    subject.model,
    typeof given === "number" ? defaultStages(subject.model, given) : given,
  );
  const search = new RestrictedSearch(run, subject, { ...rule, constructive: true });
  let values = subject.model.lower;
  let patient = false;
  for (let at = 0; run.iterate(); await run.limits.yieldToEvents()) {
    const relaxed = stages.slice(at + 1 + lookahead).flat();
    if (at === 0 && relaxed.length === 0) return search.finish();
    const restricted = relaxing(fixing(subject.model, stages.slice(0, at).flat(), values), relaxed);
    const seconds = run.limits.remaining / Math.max(1, stages.length - at - lookahead);
    const limits = patient ? { ...run.limits.nested(), nodeLimit: undefined, solutionLimit: 1 } : {};
    // Lazy rows may be asked for only at points that are whole.
    const separators = subject.separators?.filter(({ kind }) => kind === "cuts" || relaxed.length === 0);
    const outcome: Outcome = search.solve(
      restricted,
      seconds,
      { ...limits, start: at === 0 ? search.best?.values : undefined },
      separators,
    );
    run.details.stages = run.iteration;
    if (at === 0) run.tighten(outcome.bound);
    if (outcome.values && relaxed.length === 0) return;
    if (outcome.values) [values, at] = [outcome.values, at + 1];
    else if (outcome.status === "infeasible" && at > 0)
      stages.splice(--at, 2, stages.slice(at, at + 2).flat());
    else if (outcome.status !== "unknown" || patient) return search.finish();
    patient = outcome.status === "unknown";
  }
}

function relaxing(model: SparseModel, columns: readonly number[]): SparseModel {
  const integer = model.integer?.slice();
  if (integer) for (const j of columns) integer[j] = 0;
  return { ...model, integer };
}

function defaultStages(model: SparseModel, wanted: number): number[][] {
  const [axis] = indexAxes(model);
  const groups = axis?.groups ?? Array.from(integerColumns(model), (j) => [j]);
  const count = Math.min(wanted, groups.length);
  const edge = (stage: number): number => Math.round((stage * groups.length) / count);
  return Array.from({ length: count }, (_, stage) => groups.slice(edge(stage), edge(stage + 1)).flat());
}

/** Each integer column in its first stage, or else in the last, and no stage empty. */
function partition(model: SparseModel, stages: readonly ArrayLike<number>[]): number[][] {
  const left = new Set(integerColumns(model));
  const parts = stages
    .map((stage) => Array.from(stage).filter((j) => left.delete(j)))
    .filter((part) => part.length > 0);
  return [...parts.slice(0, -1), [...(parts.at(-1) ?? []), ...left]];
}
