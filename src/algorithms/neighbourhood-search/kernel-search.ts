import type { Model } from "../../model/model.js";
import type { Result } from "../../runtime/result.js";
import type { Run } from "../../runtime/run.js";
import { type OptionNames, warnOfUnknownOptions } from "../../runtime/warnings.js";
import type { ModelSolution } from "../../solvers/solution.js";
import { sparseVector } from "../../solvers/solver.js";
import { requireCount } from "../settings.js";
import { leavingOut, rankColumns } from "./core.js";
import {
  type ModelSearchOptions,
  modelSearchOptionNames,
  type OpeningOptions,
  type StepTime,
  searchModel,
  stepSeconds,
} from "./model-search.js";
import { RestrictedSearch } from "./restricted-search.js";
import type { SearchedModel } from "./searched-model.js";
import { withRows } from "./subproblem.js";

/** How the variables outside the kernel are split up. */
export interface BucketRule {
  /** Variables in a bucket. The default is the size of the first kernel. */
  readonly bucketSize?: number;
  /** How many buckets are tried in a pass, the most promising first. The default is all. */
  readonly buckets?: number;
  /** Passes over the buckets, each with buckets twice as large. By default they go on until one bucket holds all. */
  readonly passes?: number;
}

/** Options of `kernelSearch`. An iteration is one restricted model; it takes an eighth of the time limit, or 10 s. */
export interface KernelSearchOptions extends ModelSearchOptions, BucketRule {}

const stepTime: StepTime = { share: 1 / 8, withoutLimit: 10 };

const optionNames: OptionNames<KernelSearchOptions> = {
  ...modelSearchOptionNames,
  bucketSize: true,
  buckets: true,
  passes: true,
};

/**
 * Kernel search (Angelelli, Mansini and Speranza 2010): solves a model over the integer variables that its relaxation
 * uses, and then over these and one bucket of the others at a time. Those that a better solution uses join the kernel.
 */
export function kernelSearch(
  model: Model,
  options: KernelSearchOptions = {},
): Promise<Result<ModelSolution>> {
  warnOfUnknownOptions("kernelSearch", options, optionNames);
  return searchModel(model, options, (run, subject) => searchKernel(run, subject, options));
}

/** Kernel search within a run. */
export async function searchKernel(
  run: Run<unknown>,
  subject: SearchedModel,
  rule: BucketRule & OpeningOptions,
): Promise<void> {
  for (const name of ["bucketSize", "buckets", "passes"] as const) requireCount(name, rule[name], 1);
  const { model } = subject;
  const seconds = stepSeconds(run, stepTime);
  const search = new RestrictedSearch(run, subject, { ...rule, constructive: true });
  const relaxed = search.relax();
  if (!relaxed) return search.finish();
  const { used, unused } = rankColumns(model, run.direction, relaxed, search.best);
  const outside = new Set(unused);
  const { bucketSize = Math.max(1, used), buckets = Infinity, passes = Infinity } = rule;

  const tryBucket = (bucket: readonly number[]): void => {
    for (const j of bucket) outside.delete(j);
    const restricted = leavingOut(model, outside);
    const usesBucket = { lower: 1, upper: Infinity, entries: sparseVector(bucket, 1) };
    search.solve(withRows(restricted, usesBucket), seconds, { cutoff: search.best?.objective });
    // Until there is a solution the kernel is too small, and takes the whole bucket.
    for (const j of bucket) if (search.best?.values[j] === 0) outside.add(j);
    Object.assign(run.details, { buckets: run.iteration - 1, kernel: used + unused.length - outside.size });
  };

  if (run.iterate()) search.solve(leavingOut(model, outside), seconds, { start: search.best?.values });
  for (let pass = 0, size = bucketSize; pass < passes && !run.stopped; pass++, size *= 2) {
    const waiting = unused.filter((j) => outside.has(j));
    if (size >= waiting.length) return run.iterate() ? search.finish() : undefined;
    for (let first = 0; first < Math.min(waiting.length, buckets * size) && run.iterate(); first += size) {
      tryBucket(waiting.slice(first, first + size));
      await run.limits.yieldToEvents();
    }
  }
}
