// The core of a model: the integer columns that its relaxation finds worth having.

import { integerColumns, type SparseModel } from "../../model/sparse.js";
import type { Run } from "../../runtime/run.js";
import { integralityTolerance } from "../../runtime/tolerances.js";
import type { Outcome } from "../../solvers/solver.js";
import type { OpeningOptions } from "./model-search.js";
import { RestrictedSearch } from "./restricted-search.js";
import type { Incumbent, SearchedModel } from "./searched-model.js";
import { fixing } from "./subproblem.js";

export interface Ranking {
  /** How many of the integer columns that can be left at zero are not zero in the relaxation or the solution. */
  readonly used: number;
  /** The others, from the best reduced cost to the worst. */
  readonly unused: readonly number[];
}

/** Where the solver gives no reduced costs, the costs stand in for them. */
export function rankColumns(
  model: SparseModel,
  direction: number,
  relaxed: Outcome,
  best?: Incumbent,
): Ranking {
  const costs = relaxed.reducedCosts ?? model.cost;
  const optional = integerColumns(model).filter((j) => model.lower[j] === 0 && model.upper[j] > 0);
  const unused = optional.filter(
    (j) => (relaxed.values?.[j] ?? 0) <= integralityTolerance && !best?.values[j],
  );
  unused.sort((a, b) => direction * (costs[a] - costs[b]) || a - b);
  return { used: optional.length - unused.length, unused: [...unused] };
}

/** The model with some of its ranked columns left at zero. */
export function leavingOut(model: SparseModel, columns: Iterable<number>): SparseModel {
  return fixing(model, columns, model.lower);
}

/** The default rule of size reduction. Level 0 has as many unused columns as used ones, and each level twice as many. */
export async function reduceByCosts(
  run: Run<unknown>,
  subject: SearchedModel,
  options: OpeningOptions,
): Promise<void> {
  const { model } = subject;
  const search = new RestrictedSearch(run, subject, { ...options, constructive: true });
  const relaxed = search.relax();
  const { used, unused } = relaxed
    ? rankColumns(model, run.direction, relaxed, search.best)
    : { used: 0, unused: [] };
  for (let level = 0, kept = Math.max(1, used); kept < unused.length && run.iterate(); level++, kept *= 2) {
    run.details.widenings = level;
    search.solve(leavingOut(model, unused.slice(kept)), Infinity, { start: search.best?.values });
    await run.limits.yieldToEvents();
  }
  if (run.iterate()) search.finish();
}
