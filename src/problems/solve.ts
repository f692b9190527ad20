import type { Facts, Problem } from "../framework/problem.js";
import { InputError } from "../runtime/errors.js";
import { now, type RunOptions } from "../runtime/limits.js";
import { choose, parseOptions, parseValue } from "../runtime/options.js";
import type { Result } from "../runtime/result.js";
import { Run } from "../runtime/run.js";
import { mergeReports, type Report, supervise } from "../runtime/supervise.js";
import { alone } from "../runtime/team.js";
import { loadThreads } from "../runtime/threads.js";
import { version } from "../runtime/version.js";
import { loadProblem, type ProblemName, type SolutionOf } from "./catalogue.js";
import type { Instance } from "./instance.js";
import { chooseMethod, performTask, type Task } from "./task.js";

/** How to solve or bound an instance. */
export interface InstanceOptions<Name extends ProblemName = ProblemName> extends RunOptions {
  /** One of the names in `matheur list`. The default is "auto". */
  readonly method?: string;
  /** The method's parameters, by name. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** For methods that build a model, such as "mip". */
  readonly formulation?: string;
  /** The default is one for each core. */
  readonly threads?: number;
  /** A feasible solution to go on from. */
  readonly start?: SolutionOf<Name>;
  /** Called on each better solution, with a function that gives the result so far. */
  readonly onSolution?: (resultSoFar: () => InstanceResult<Name>) => void;
  /** @internal When the time limit began, on the clock of `now`. */
  readonly startedAt?: number;
  /** @internal Runs on the calling thread, which then cannot enforce a deadline. */
  readonly inline?: boolean;
}

/** A result with all that is needed to repeat the run. Result files hold exactly this. */
export interface InstanceResult<Name extends ProblemName = ProblemName> extends Result<SolutionOf<Name>> {
  /** Keys may be added under the same number. */
  readonly formatVersion: 1;
  /** As on the command line. */
  readonly problem: Name;
  /** The method of `solve` or of `bound` that ran. */
  readonly method: string;
  /** The version of matheur. */
  readonly version: string;
  /** That of all random choices. */
  readonly seed: number;
  /** Those that the method used. */
  readonly threads: number;
  /** The limits, formulation and parameters in force. */
  readonly options: {
    readonly timeLimit?: number;
    readonly iterations?: number;
    readonly gap?: number;
    readonly formulation?: string;
    readonly parameters: Readonly<Record<string, unknown>>;
  };
  /** The file, the options that it was read with, and its sizes and settings. */
  readonly instance: Partial<NonNullable<Instance["file"]>> & { readonly facts: Facts };
}

const mostThreads = 256;

/** Finds a checked solution and, where the method has one, a bound. */
export function solveInstance<Name extends ProblemName>(
  instance: Instance<Name>,
  options: InstanceOptions<Name> = {},
): Promise<InstanceResult<Name>> {
  return pursue("methods", instance, options);
}

/** Computes a bound on the optimum. */
export function boundInstance<Name extends ProblemName>(
  instance: Instance<Name>,
  options: InstanceOptions<Name> = {},
): Promise<InstanceResult<Name>> {
  return pursue("bounds", instance, options);
}

async function pursue<Name extends ProblemName>(
  goal: Task["goal"],
  instance: Instance<Name>,
  options: InstanceOptions<Name>,
): Promise<InstanceResult<Name>> {
  const startedAt = options.startedAt ?? now();
  const problem = await loadProblem(instance.problem);
  const task = planTask(problem, instance, goal, { ...options, startedAt });
  const threads = options.inline ? undefined : await loadThreads();
  const size = threads && chooseMethod(problem, task).parallel ? (options.threads ?? threads.cores) : 1;
  const { signal, onProgress } = options;
  const run = new Run<unknown>({ ...task.options, signal, onProgress }, task.setup);
  const conclude = (): InstanceResult<Name> => assemble(problem, instance, task, size, run.result());
  const merge = mergeReports(run, () => options.onSolution?.(conclude));
  const onMessage = (report: unknown, thread = 0): void => merge(report as Report<unknown>, thread);

  if (task.start !== undefined) run.record(task.start, problem.check(task.data, task.start).objective);
  const infeasibility = problem.infeasibility?.(task.data);
  if (infeasibility) run.prove("infeasible", infeasibility);
  else if (threads) await supervise(threads, run, { entry: "problems/worker.js", task, size, onMessage });
  else await performTask({ task, team: alone, signal: signal ?? { aborted: false }, post: onMessage });
  return conclude();
}

/** Checks the caller's choices and settles the defaults. */
function planTask<Name extends ProblemName>(
  problem: Problem,
  { problem: name, data }: Instance<Name>,
  goal: Task["goal"],
  options: InstanceOptions<Name>,
): Task {
  const { method: methodName = "auto", formulation, iterations, gap, seed = 1, threads = 1 } = options;
  const method = chooseMethod(problem, { problem: name, goal, method: methodName });
  if (!Number.isInteger(threads) || threads < 1 || threads > mostThreads) {
    throw new InputError(
      `The number of threads must be a whole number from 1 to ${mostThreads}, not ${threads}.`,
    );
  }
  if (formulation !== undefined && !method.usesFormulation) {
    const remedy = goal === "bounds" ? "lp" : "mip";
    throw new InputError(
      `Method "${methodName}" takes no formulation. Leave it out, or use method "${remedy}".`,
    );
  }
  if (formulation !== undefined && problem.formulations)
    choose(problem.formulations, formulation, `formulation of ${name}`);
  const refusal = method.refusal?.(data);
  if (refusal) throw new InputError(`Method "${methodName}" cannot take this instance. ${refusal}`);
  const timeLimit =
    options.timeLimit ?? (iterations === undefined ? problem.defaultTimeLimit(data) : undefined);
  return {
    problem: name,
    data,
    goal,
    method: methodName,
    parameters: parseOptions(method.parameters, options.parameters ?? {}, `parameter of ${methodName}`),
    formulation,
    start: options.start === undefined ? undefined : acceptStart(problem, data, options.start),
    options: { timeLimit, iterations, gap, seed },
    setup: {
      sense: problem.sense?.(data),
      objectiveStep: problem.objectiveStep?.(data),
      startedAt: options.startedAt,
    },
  };
}

function acceptStart(problem: Problem, data: unknown, given: unknown): unknown {
  const start = parseValue(problem.solution, given, "start");
  const [violation] = problem.check(data, start).violations;
  if (violation === undefined) return start;
  throw new InputError(
    `The start is not feasible. ${violation} Use a result for this instance and its options.`,
  );
}

/** Checks the solution once more, and adds what repeats the run. */
function assemble<Name extends ProblemName>(
  problem: Problem,
  instance: Instance<Name>,
  task: Task,
  threads: number,
  { trace, ...result }: Result<unknown>,
): InstanceResult<Name> {
  let solution = result.solution;
  if (solution !== null) {
    const [violation] = problem.check(task.data, solution).violations;
    if (violation !== undefined) throw new Error(`The solution failed its check. ${violation}`);
    solution = problem.annotate?.(task.data, solution) ?? solution;
  }
  const { seed = 1, ...limits } = task.options;
  return {
    formatVersion: 1,
    problem: instance.problem,
    method: task.method,
    ...result,
    solution: solution as SolutionOf<Name> | null,
    version,
    seed,
    threads,
    options: { ...limits, formulation: task.formulation, parameters: task.parameters },
    instance: { ...instance.file, facts: instance.facts },
    trace,
  };
}
