import { z } from "zod";
import { groupBy } from "../../collections/group-by.js";
import type { Instance } from "../../framework/instance.js";
import { isModulePath } from "../../framework/module-reference.js";
import type { Problem } from "../../framework/problem.js";
import type { ProblemChoice, SolutionOf } from "../../framework/problem-types.js";
import { problemOf } from "../../problems/instance.js";
import { InputError } from "../../runtime/errors.js";
import { parseValue } from "../../runtime/options.js";
import { warnOfUnknownOptions } from "../../runtime/warnings.js";
import { inParallel } from "../parallel.js";
import { requireSolvers } from "../solvers.js";
import { type BoundName, lpBoundOf } from "./bound-trial.js";
import { type Comparison, summarizeFormulations } from "./comparison.js";
import { judge } from "./judge.js";
import { type CompareOptions, chooseBounds, compareOptionNames } from "./options.js";
import {
  commonProblem,
  limitsOf,
  modulesOf,
  type NamedInstance,
  nameInstances,
  requestsOf,
} from "./plan-trials.js";
import type { TrialRequest } from "./request.js";
import { type Measured, runTrial } from "./run-trial.js";
import { isSameSubject } from "./trial.js";

/**
 * Builds and solves each formulation of each instance, each in a process of its own, and holds the outcomes against
 * the problem's checker and each other: what `matheur compare` does.
 */
export async function compareFormulations<Name extends ProblemChoice>(
  instances: Instance<Name> | readonly Instance<Name>[],
  options: CompareOptions<SolutionOf<NoInfer<Name>>> = {},
): Promise<Comparison> {
  warnOfUnknownOptions("compareFormulations", options, compareOptionNames);
  const all = [instances].flat() as Instance[];
  const name = commonProblem(all);
  const problem = await problemOf(all[0]);
  const jobs = parseValue(z.int().positive(), options.jobs ?? 1, "number of solves at a time");
  const bounds = chooseBounds(options);
  const named = nameInstances(all);
  const requests = requestsOf(name, problem, named, bounds, options);
  const modules = modulesOf(requests);
  await requireSolvers(requests.map(({ solver }) => solver));
  await buildOnce(requests, options);
  const measured = await measureAll(requests, jobs, options);

  const judged = named.map((instance) =>
    judgeInstance(problem, instance, measured, { bounds, start: requests[0].start }),
  );
  const trials = judged.flatMap((each) => each.trials);
  const disagreements = judged.flatMap((each) => each.disagreements);
  const patterns = measured.flatMap(({ trial: { instance, formulation }, pattern }) =>
    pattern ? [{ instance, formulation, ...pattern }] : [],
  );
  return {
    formatVersion: 1,
    problem: name,
    agree: disagreements.length === 0,
    limits: limitsOf(requests),
    trials,
    modules,
    bounds: judged.flatMap((each) => each.bounds),
    structures: groupBy(patterns, ({ instance, formulation }) => `${instance}\n${formulation}`).map(
      ([first]) => first,
    ),
    formulations: summarizeFormulations(trials),
    disagreements,
  };
}

/** Builds for the first instance whatever the caller wrote, so that a slip does not turn up after an hour of solving. */
async function buildOnce(
  requests: readonly TrialRequest[],
  { signal, onOutput }: CompareOptions,
): Promise<void> {
  const first = requests.filter(({ instance }) => instance === requests[0].instance);
  const firsts = groupBy(first, ({ formulation }) => formulation).map(([request]) => request);
  for (const request of firsts.filter(({ problem, formulation }) =>
    [problem, formulation].some(isModulePath),
  )) {
    const { failure } = await runTrial(
      { ...request, work: "build", decomposition: undefined },
      { signal, onOutput },
    );
    if (failure === undefined || failure.cause === "interrupted") continue;
    throw new InputError(
      failure.message,
      failure.cause === "input" ? undefined : { file: request.formulation },
    );
  }
  const { dualize, decomposition } = requests[0].decomposition ?? {};
  if (dualize === undefined && decomposition === undefined) return;
  // Formulations have different rows, so a decomposition need only fit one of them.
  const refusals: string[] = [];
  for (const request of firsts) {
    const { failure } = await runTrial({ ...request, work: "build" }, { signal });
    if (failure?.cause !== "input") return;
    refusals.push(failure.message);
  }
  throw new InputError(refusals[0]);
}

async function measureAll(
  requests: readonly TrialRequest[],
  jobs: number,
  options: CompareOptions,
): Promise<Measured[]> {
  const { signal, onTrialStart, onProgress, onTrialEnd, onLog } = options;
  const outcomes = new Map<TrialRequest, Measured>();
  await inParallel(requests, jobs, async (request) => {
    if (signal?.aborted) return;
    const { instance, formulation, solver } = request;
    const subject = { instance, formulation, solver };
    onTrialStart?.(subject);
    const outcome = await runTrial(request, {
      signal,
      onProgress: (progress) => onProgress?.(progress, subject),
      onLog: (line) => onLog?.(line, subject),
    });
    outcomes.set(request, outcome);
    onTrialEnd?.(outcome.bound ?? outcome.trial, { finished: outcomes.size, planned: requests.length });
  });
  return requests.flatMap((request) => outcomes.get(request) ?? []);
}

function judgeInstance(
  problem: Problem,
  { name, data }: NamedInstance,
  measured: readonly Measured[],
  { bounds: wanted, start }: { readonly bounds: readonly BoundName[]; readonly start: unknown },
): ReturnType<typeof judge> {
  const own = measured.filter(({ trial }) => trial.instance === name);
  const trials = own.flatMap(({ trial, bound }) => (bound ? [] : trial));
  const computed = [...trials.map(lpBoundOf), ...own.flatMap(({ bound }) => bound ?? [])];
  const bounds = trials.flatMap((trial) =>
    wanted.flatMap((method) =>
      computed.filter((bound) => bound.method === method && isSameSubject(bound, trial)),
    ),
  );
  const solutions = [
    ...own.flatMap(({ trial, bound }) =>
      bound && trial.value !== null ? { value: trial.value, finder: trial } : [],
    ),
    ...(start === undefined ? [] : [{ value: problem.check(data, start).objective }]),
  ];
  return judge({ sense: problem.sense?.(data) ?? "minimize", trials, bounds, solutions });
}
