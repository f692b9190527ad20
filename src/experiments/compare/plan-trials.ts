// From the instances and options of a comparison to the work that it takes.
import { basename } from "node:path";
import type { Instance } from "../../framework/instance.js";
import { isModulePath, type ModuleRecord } from "../../framework/module-reference.js";
import { describeModule } from "../../framework/node-module-files.js";
import { acceptStart } from "../../framework/plan-run.js";
import type { Problem } from "../../framework/problem.js";
import { isPlainData } from "../../framework/transfer.js";
import { InputError } from "../../runtime/errors.js";
import { Limits } from "../../runtime/limits.js";
import { defaultSolver, readSolvers } from "../solvers.js";
import type { BoundName } from "./bound-trial.js";
import type { Comparison } from "./comparison.js";
import { type CompareOptions, chooseDecomposition, chooseFormulations } from "./options.js";
import type { TrialRequest } from "./request.js";

/** An instance with its name in the tables. */
export interface NamedInstance extends Omit<Instance, "problem"> {
  readonly name: string;
}

export function commonProblem(instances: readonly Instance[]): string {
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
export function nameInstances(instances: readonly Instance[]): NamedInstance[] {
  const paths = instances.map(({ file }, k) => file?.name ?? `instance ${k + 1}`);
  const distinct = [paths.map((path) => basename(path)), paths].find(
    (names) => new Set(names).size === names.length,
  );
  const names = distinct ?? paths.map((path, k) => `${basename(path)} #${k + 1}`);
  return instances.map((instance, k) => ({ ...instance, name: names[k] }));
}

export function requestsOf(
  name: string,
  problem: Problem,
  instances: readonly NamedInstance[],
  bounds: readonly BoundName[],
  options: CompareOptions,
): TrialRequest[] {
  const { gap, seed, timeLimit } = options;
  const { iterations, repeatable } = new Limits({ timeLimit, iterations: options.iterations, gap, seed });
  const formulations = chooseFormulations(name, problem, options);
  const decomposition = chooseDecomposition(bounds, options);
  const works = [options.lpOnly ? "lp" : "solve", ...bounds.filter((bound) => bound !== "lp")] as const;
  return instances.flatMap(({ name: instance, data, origin, reading }) => {
    const solvers = readSolvers(options.solvers ?? [problem.solver?.(data) ?? defaultSolver]);
    const isTransferable = origin !== null && (reading !== undefined || isPlainData(data));
    const common = {
      problem: origin?.reference ?? name,
      local: isTransferable ? undefined : problem,
      ...{ instance, data, reading, gap, seed, decomposition, logs: options.onLog !== undefined },
      start:
        options.start === undefined
          ? undefined
          : acceptStart(problem, data, options.start, { file: instance }),
      timeLimit: timeLimit ?? (repeatable ? Infinity : problem.defaultTimeLimit(data)),
      nodeLimit: repeatable ? Math.max(1, iterations) : undefined,
    };
    return formulations.flatMap((formulation) =>
      solvers.flatMap((solver) => works.map((work) => ({ ...common, formulation, solver, work }))),
    );
  });
}

export function modulesOf(requests: readonly TrialRequest[]): ModuleRecord[] {
  const names = new Set(
    requests.flatMap(({ problem, formulation, local }) => (local ? formulation : [problem, formulation])),
  );
  return [...names].filter(isModulePath).map(describeModule);
}

export function limitsOf(requests: readonly TrialRequest[]): Comparison["limits"] {
  const [{ nodeLimit, gap, seed = 1 }] = requests;
  const timeLimits = [...new Set(requests.map(({ timeLimit }) => timeLimit))].filter(Number.isFinite);
  return { timeLimits: timeLimits.sort((a, b) => a - b), nodeLimit, gap, seed };
}
