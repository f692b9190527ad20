import { basename } from "node:path";
import { z } from "zod";
import { isModulePath } from "../../framework/module-reference.js";
import type { Problem } from "../../framework/problem.js";
import { loadProblem } from "../../problems/catalogue.js";
import { checkSolution, type Instance } from "../../problems/instance.js";
import { groupBy } from "../../report/statistics.js";
import { InputError } from "../../runtime/errors.js";
import { Limits } from "../../runtime/limits.js";
import { parseValue } from "../../runtime/options.js";
import { warnOfUnknownOptions } from "../../runtime/warnings.js";
import { inParallel } from "../parallel.js";
import { defaultSolver, readSolvers, requireSolvers } from "../solvers.js";
import { type BoundName, lpBoundOf } from "./bound-trial.js";
import { type Comparison, summarizeFormulations } from "./comparison.js";
import { judge } from "./judge.js";
import {
  type CompareOptions,
  chooseBounds,
  chooseDecomposition,
  chooseFormulations,
  compareOptionNames,
} from "./options.js";
import type { TrialRequest } from "./request.js";
import { type Measured, runTrial } from "./run-trial.js";
import { isSameSubject } from "./trial.js";

/** An instance with its name in the tables. */
interface NamedInstance {
  readonly name: string;
  readonly data: unknown;
  /** The checked objective of the start. */
  readonly startValue?: number;
}

/**
 * Builds and solves each formulation of each instance, each in a process of its own, and holds the outcomes against
 * the problem's checker and each other: what `matheur compare` does.
 */
export async function compareFormulations(
  instances: Instance | readonly Instance[],
  options: CompareOptions = {},
): Promise<Comparison> {
  warnOfUnknownOptions("compareFormulations", options, compareOptionNames);
  const all = [instances].flat();
  const name = commonProblem(all);
  const problem = await loadProblem(name);
  const jobs = parseValue(z.int().positive(), options.jobs ?? 1, "number of solves at a time");
  const bounds = chooseBounds(options);
  const named = await nameInstances(all, options.start);
  const requests = requestsOf(name, problem, named, bounds, options);
  await requireSolvers(requests.map(({ solver }) => solver));
  await buildOnce(requests, options);
  const measured = await measureAll(requests, jobs, options);

  const judged = named.map((instance) => judgeInstance(problem, instance, measured, bounds));
  const trials = judged.flatMap((each) => each.trials);
  const disagreements = judged.flatMap((each) => each.disagreements);
  const patterns = measured.flatMap(({ trial: { instance, formulation }, pattern }) =>
    pattern ? [{ instance, formulation, ...pattern }] : [],
  );
  return {
    ...{
      formatVersion: 1,
      problem: name,
      agree: disagreements.length === 0,
      limits: limitsOf(requests),
      trials,
    },
    bounds: judged.flatMap((each) => each.bounds),
    structures: groupBy(patterns, ({ instance, formulation }) => `${instance}\n${formulation}`).map(
      ([first]) => first,
    ),
    formulations: summarizeFormulations(trials),
    disagreements,
  };
}

function commonProblem(instances: readonly Instance[]): string {
  if (instances.length === 0 || instances.some((instance) => instance?.problem === undefined)) {
    throw new InputError("A comparison takes one or more instances, from readInstance or createInstance.");
  }
  const names = [...new Set(instances.map(({ problem }) => problem))];
  if (names.length === 1) return names[0];
  throw new InputError(
    `The instances of a comparison must be of one problem, not of ${names.join(" and ")}.`,
  );
}

/** An instance goes by its file's name, by its path where two share that, and by its place where even that is not enough. */
async function nameInstances(instances: readonly Instance[], start: unknown): Promise<NamedInstance[]> {
  const paths = instances.map(({ file }, k) => file?.name ?? `instance ${k + 1}`);
  const distinct = [paths.map((path) => basename(path)), paths].find(
    (names) => new Set(names).size === names.length,
  );
  const names = distinct ?? paths.map((path, k) => `${basename(path)} #${k + 1}`);
  return Promise.all(
    instances.map(async (instance, k) => {
      const verdict = start === undefined ? undefined : await checkSolution(instance, start as never);
      if (verdict?.violations.length)
        throw new InputError(`The start is not feasible for ${names[k]}. ${verdict.violations[0]}`);
      return { name: names[k], data: instance.data, startValue: verdict?.objective };
    }),
  );
}

function requestsOf(
  name: string,
  problem: Problem,
  instances: readonly NamedInstance[],
  bounds: readonly BoundName[],
  options: CompareOptions,
): TrialRequest[] {
  const { start, gap, seed, timeLimit } = options;
  const { iterations, repeatable } = new Limits({ timeLimit, iterations: options.iterations, gap, seed });
  const formulations = chooseFormulations(name, problem, options);
  const solvers = readSolvers(options.solvers ?? [defaultSolver]);
  const decomposition = chooseDecomposition(bounds, options);
  const works = [options.lpOnly ? "lp" : "solve", ...bounds.filter((bound) => bound !== "lp")] as const;
  return instances.flatMap(({ name: instance, data }) => {
    const common = {
      ...{ problem: name, instance, data, start, gap, seed, decomposition },
      timeLimit: timeLimit ?? (repeatable ? Infinity : problem.defaultTimeLimit(data)),
      nodeLimit: repeatable ? Math.max(1, iterations) : undefined,
    };
    return formulations.flatMap((formulation) =>
      solvers.flatMap((solver) => works.map((work) => ({ ...common, formulation, solver, work }))),
    );
  });
}

/** Builds for the first instance whatever the caller wrote, so that a slip does not turn up after an hour of solving. */
async function buildOnce(
  requests: readonly TrialRequest[],
  { signal, onOutput }: CompareOptions,
): Promise<void> {
  const first = requests.filter(({ instance }) => instance === requests[0].instance);
  const firsts = groupBy(first, ({ formulation }) => formulation).map(([request]) => request);
  for (const request of firsts.filter(({ formulation }) => isModulePath(formulation))) {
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
  const { signal, onTrialStart, onProgress, onTrialEnd } = options;
  const outcomes = new Map<TrialRequest, Measured>();
  await inParallel(requests, jobs, async (request) => {
    if (signal?.aborted) return;
    const { instance, formulation, solver } = request;
    const subject = { instance, formulation, solver };
    onTrialStart?.(subject);
    const outcome = await runTrial(request, {
      signal,
      onProgress: (progress) => onProgress?.(progress, subject),
    });
    outcomes.set(request, outcome);
    onTrialEnd?.(outcome.bound ?? outcome.trial, { finished: outcomes.size, planned: requests.length });
  });
  return requests.flatMap((request) => outcomes.get(request) ?? []);
}

function judgeInstance(
  problem: Problem,
  { name, data, startValue }: NamedInstance,
  measured: readonly Measured[],
  wanted: readonly BoundName[],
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
    ...(startValue === undefined ? [] : [{ value: startValue }]),
  ];
  return judge({ sense: problem.sense?.(data) ?? "minimize", trials, bounds, solutions });
}

function limitsOf(requests: readonly TrialRequest[]): Comparison["limits"] {
  const [{ nodeLimit, gap, seed = 1 }] = requests;
  const timeLimits = [...new Set(requests.map(({ timeLimit }) => timeLimit))].filter(Number.isFinite);
  return { timeLimits: timeLimits.sort((a, b) => a - b), nodeLimit, gap, seed };
}
