import type { Variable } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { InputError } from "../../runtime/errors.js";
import type { Result } from "../../runtime/result.js";
import type { Run } from "../../runtime/run.js";
import { type OptionNames, warnOfUnknownOptions } from "../../runtime/warnings.js";
import type { ModelSolution } from "../../solvers/solution.js";
import { leastImprovement, proximityModel } from "./distance.js";
import { chooseBinaries } from "./local-branching.js";
import {
  type ModelSearchOptions,
  modelSearchOptionNames,
  type OpeningOptions,
  type StepTime,
  searchModel,
  stepSeconds,
} from "./model-search.js";
import { RestrictedSearch } from "./restricted-search.js";
import { columnsOf, type SearchedModel } from "./searched-model.js";
import { fixing } from "./subproblem.js";

/** Options of `proximitySearch`. An iteration is one move; a step takes a fifth of the time limit, or 30 s. */
export interface ProximitySearchOptions extends ModelSearchOptions {
  /** The binaries whose flips are counted. The default is all of them. */
  readonly binaries?: Iterable<Variable>;
  /** How much better each solution must be: the paper's θ. By default it starts at a tenth of the gap, and falls. */
  readonly improvement?: number;
}

interface ProximityRule extends OpeningOptions {
  readonly binaries?: ArrayLike<number>;
  readonly improvement?: number;
}

const stepTime: StepTime = { share: 1 / 5, withoutLimit: 30 };

const optionNames: OptionNames<ProximitySearchOptions> = {
  ...modelSearchOptionNames,
  binaries: true,
  improvement: true,
};

/** The default θ is at most this share of the gap, and is divided by `reduction` whenever a step finds nothing. */
const gapShare = 0.1;
const reduction = 4;

/** Proximity search (Fischetti and Monaci 2014): asks again and again for the nearest solution that is clearly better. */
export async function proximitySearch(
  model: Model,
  options: ProximitySearchOptions = {},
): Promise<Result<ModelSolution>> {
  warnOfUnknownOptions("proximitySearch", options, optionNames);
  const binaries = options.binaries && columnsOf(model, options.binaries);
  return searchModel(model, options, (run, subject) =>
    searchByProximity(run, subject, { ...options, binaries }),
  );
}

/** Proximity search within a run. */
export async function searchByProximity(
  run: Run<unknown>,
  subject: SearchedModel,
  rule: ProximityRule,
): Promise<void> {
  const { model } = subject;
  if (rule.improvement !== undefined && !(rule.improvement > 0 && rule.improvement < Infinity))
    throw new InputError(`"improvement" must be a positive number, not ${rule.improvement}.`);
  const binaries = chooseBinaries(subject, rule.binaries, "Proximity search");
  const seconds = stepSeconds(run, stepTime);
  const search = new RestrictedSearch(run, subject, rule);
  for (let largest = Infinity, moves = 0; search.best && run.iterate(); await run.limits.yieldToEvents()) {
    const centre = search.best;
    const gap = Math.min(Math.abs(centre.objective - run.bound), Math.abs(centre.objective));
    const least = leastImprovement(model, centre.objective);
    const improvement = rule.improvement ?? Math.max(least, Math.min(largest, gapShare * gap));
    const outcome = search.solve(proximityModel(model, binaries, centre, improvement), seconds, {
      solutionLimit: 1,
    });
    if (outcome.status === "infeasible") run.tighten(centre.objective - run.direction * improvement);
    // The distance ignores the other columns, so they are far from their best.
    if (outcome.values)
      search.solve(fixing(model, binaries, outcome.values), seconds, { start: outcome.values });
    if (search.best !== centre) run.details.moves = ++moves;
    else if (rule.improvement !== undefined) return run.note(outcome.stoppedBy, outcome.message);
    else if (improvement === least) return search.finish();
    else largest = improvement / reduction;
  }
}
