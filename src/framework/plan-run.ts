import { InputError } from "../runtime/errors.js";
import { now } from "../runtime/limits.js";
import { choose, parseOptions, parseValue } from "../runtime/options.js";
import { checkThreadCount } from "../runtime/threads.js";
import { nameOfSolver, solverNames } from "../solvers/load.js";
import { type Goal, loadMethod } from "./choose-method.js";
import type { Instance } from "./instance.js";
import type { InstanceOptions, InstanceResult } from "./instance-result.js";
import { isModulePath } from "./module-reference.js";
import { loadModules, type Origin, originOf } from "./modules.js";
import type { Method, Problem } from "./problem.js";
import type { Task } from "./task.js";
import { isPlainData } from "./transfer.js";
import { withPlainArrays } from "./user-data.js";

/** A run with the caller's choices checked and the defaults settled. */
export interface RunPlan {
  readonly method: Method<unknown, unknown>;
  /** What the result calls the method. */
  readonly methodName: string;
  readonly task: Task;
  readonly modules: InstanceResult["modules"];
  /** Why the run cannot leave the calling thread, if it cannot. */
  readonly confinement?: string;
}

export async function planRun(
  problem: Problem,
  instance: Instance,
  goal: Goal,
  options: InstanceOptions,
): Promise<RunPlan> {
  const { data } = instance;
  const { method: choice = "auto", formulation, iterations, gap, seed = 1, startedAt = now() } = options;
  const given = options.parameters ?? {};
  const method = await loadMethod(problem, instance.problem, {
    goal,
    method: choice,
    formulation,
    parameters: Object.keys(given),
  });
  const origins = {
    problem: instance.origin,
    method: await originIfOwn(choice),
    formulation: await originIfOwn(formulation),
  };
  const methodName = typeof choice === "string" ? choice : (origins.method?.path ?? "own method");
  checkChoices(problem, instance, { method, methodName, goal }, options);

  const own = [origins.method, origins.formulation, origins.problem].find((origin) => origin !== undefined);
  const task: Task = {
    problem: instance.origin?.reference ?? instance.problem,
    data,
    goal,
    method: origins.method?.reference ?? methodName,
    author: own === null ? "Your definition" : own?.path,
    parameters: parseOptions(method.parameters, given, `parameter of ${methodName}`),
    formulation,
    solver: (options.solver && (nameOfSolver(options.solver) ?? options.solver)) ?? problem.solver?.(data),
    logs: options.onLog !== undefined,
    start: options.start === undefined ? undefined : acceptStart(problem, data, options.start),
    options: {
      timeLimit: options.timeLimit ?? (iterations === undefined ? problem.defaultTimeLimit(data) : undefined),
      iterations,
      gap,
      seed,
    },
    setup: { sense: problem.sense?.(data), objectiveStep: problem.objectiveStep?.(data), startedAt },
  };
  const records = Object.entries(origins).flatMap(([role, origin]) =>
    origin ? [[role, { path: origin.path, sha256: origin.sha256 }]] : [],
  );
  const modules = records.length > 0 ? Object.fromEntries(records) : undefined;
  return { method, methodName, task, modules, confinement: await findConfinement(instance, task, origins) };
}

/** Undefined for what is built in, and null for a definition that no module exports. */
async function originIfOwn(choice: string | object | undefined): Promise<Origin | null | undefined> {
  if (choice === undefined || (typeof choice === "string" && !isModulePath(choice))) return undefined;
  return (await originOf(choice)) ?? null;
}

async function findConfinement(
  instance: Instance,
  task: Task,
  origins: Record<string, Origin | null | undefined>,
): Promise<string | undefined> {
  const [role] = Object.entries(origins).find(([, origin]) => origin === null) ?? [];
  if (role)
    return `Other threads cannot load the ${role}. Export it from a module that is not the running script.`;
  if (task.author !== undefined && (await loadModules()).isLoadingModule())
    return "It began while its own module was loading.";
  if (typeof task.solver === "object") return "Other threads cannot be given a solver of your own.";
  if (!isPlainData(task.parameters))
    return "Its parameters hold functions or classes, which other threads cannot be given.";
  if (instance.reading || isPlainData(task.data)) return undefined;
  return "The instance holds functions or classes, which other threads cannot be given. Read it from a file.";
}

function checkChoices(
  problem: Problem,
  instance: Instance,
  { method, methodName, goal }: Pick<RunPlan, "method" | "methodName"> & { readonly goal: Goal },
  { threads, formulation, solver }: InstanceOptions,
): void {
  checkThreadCount(threads);
  if (formulation !== undefined && !method.usesFormulation) {
    const remedy = goal === "bounds" ? "lp" : "mip";
    throw new InputError(
      `Method "${methodName}" takes no formulation. Leave it out, or use method "${remedy}".`,
    );
  }
  if (formulation !== undefined && !isModulePath(formulation) && problem.formulations) {
    choose(problem.formulations, formulation, `formulation of ${instance.problem}`);
  }
  if (typeof solver === "string")
    choose(Object.fromEntries(solverNames.map((name) => [name, name])), solver, "solver");
  const refusal = method.refusal?.(instance.data);
  if (refusal) throw new InputError(`Method "${methodName}" cannot take this instance. ${refusal}`);
}

/** A start in the problem's own form. One that is not feasible is refused. */
export function acceptStart(
  problem: Problem,
  data: unknown,
  given: unknown,
  place?: { readonly file: string },
): unknown {
  const start = parseValue(problem.solution, withPlainArrays(given), "start", place);
  const [violation] = problem.check(data, start).violations;
  if (violation === undefined) return start;
  throw new InputError(
    `The start is not feasible. ${violation} Use a result for this instance and its options.`,
    place,
  );
}
