import { InputError } from "../runtime/errors.js";
import { runOptionNames } from "../runtime/limits.js";
import type { Result } from "../runtime/result.js";
import { FalseClaim, Run } from "../runtime/run.js";
import { mergeReports, type Report, supervise } from "../runtime/supervise.js";
import { alone } from "../runtime/team.js";
import { loadThreads } from "../runtime/threads.js";
import { optimalityTolerance } from "../runtime/tolerances.js";
import { version } from "../runtime/version.js";
import { type OptionNames, warnOfUnknownOptions, warnOnce } from "../runtime/warnings.js";
import type { Goal } from "./choose-method.js";
import type { Instance } from "./instance.js";
import type { InstanceOptions, InstanceResult } from "./instance-result.js";
import { planRun, type RunPlan } from "./plan-run.js";
import type { Problem } from "./problem.js";
import { attribute, performTask, settleTinyTask } from "./task.js";
import { workerEntry } from "./worker-entry.js";

const optionNames: OptionNames<InstanceOptions> = {
  ...runOptionNames,
  method: true,
  parameters: true,
  formulation: true,
  solver: true,
  threads: true,
  start: true,
  onSolution: true,
  onLog: true,
  startedAt: true,
  inline: true,
  onWarning: true,
};

/** The last report of a thread also says whether its method loaded a solver. */
type TaskReport = Report<unknown> & { readonly usedSolver?: boolean };

/** Runs a method on an instance, on threads where it can, and checks its answer. */
export async function runMethod(
  problem: Problem,
  instance: Instance,
  goal: Goal,
  options: InstanceOptions,
): Promise<InstanceResult> {
  warnOfUnknownOptions(goal === "methods" ? "solveInstance" : "boundInstance", options, optionNames);
  let plan: RunPlan | undefined;
  try {
    plan = await planRun(problem, instance, goal, options);
    return await carryOut(problem, instance, plan, options);
  } catch (error) {
    throw attribute(error, plan?.task.author);
  }
}

async function carryOut(
  problem: Problem,
  instance: Instance,
  plan: RunPlan,
  options: InstanceOptions,
): Promise<InstanceResult> {
  const { task, method, confinement } = plan;
  const { signal, onProgress, onWarning = warnOnce } = options;
  const threads = options.inline || confinement ? undefined : await loadThreads();
  const parallel = typeof method.parallel === "function" ? method.parallel(task.data) : method.parallel;
  const brief =
    threads && !threads.remote && !signal?.aborted ? await settleTinyTask(problem, method, task) : undefined;
  const size = threads && parallel && !brief ? (options.threads ?? threads.defaultCount()) : 1;
  if (confinement && (options.threads ?? 1) > 1)
    onWarning(`The run has one thread, the calling one. ${confinement}`);

  const run = new Run<unknown>({ ...task.options, signal, onProgress }, task.setup);
  const resultSoFar = (): InstanceResult => assemble(problem, instance, plan, size, run.draft());
  const merge = mergeReports(run, {
    onSolution: () => options.onSolution?.(resultSoFar),
    onLog: options.onLog,
  });
  const usedSolver: boolean[] = [];
  const onMessage = (message: unknown, thread = 0): void => {
    const report = message as TaskReport;
    if (report.kind === "end") usedSolver.push(report.usedSolver ?? true);
    merge(report, thread);
  };

  if (task.start !== undefined) run.record(task.start, problem.check(task.data, task.start).objective);
  const infeasibility = problem.infeasibility?.(task.data);
  if (infeasibility) run.prove("infeasible", infeasibility);
  else if (brief) for (const report of brief) onMessage(report);
  else if (threads) {
    const sent = instance.reading ? { ...task, data: undefined, reading: instance.reading } : task;
    const headStart = method.headStart?.(task.data, run.limits);
    await supervise(threads, run, { entry: workerEntry, task: sent, size, headStart, onMessage });
  } else
    await performTask(problem, method, {
      task,
      team: alone,
      signal: signal ?? { aborted: false },
      post: onMessage,
    });

  if ((options.solver || options.onLog) && usedSolver.length === size && !usedSolver.includes(true)) {
    onWarning(
      `Method "${plan.methodName}" called no solver in this run, so the solver's options had no effect.`,
    );
  }
  return assemble(problem, instance, plan, size, run.result());
}

/** Checks the solution once more, and adds what repeats the run. */
function assemble(
  problem: Problem,
  instance: Instance,
  { task, methodName, modules }: RunPlan,
  threads: number,
  { trace, ...result }: Result<unknown>,
): InstanceResult {
  let solution = result.solution;
  if (solution !== null) {
    const { objective, violations } = problem.check(task.data, solution);
    if (violations.length > 0) throw new FalseClaim(`The solution failed its check. ${violations[0]}`);
    const drift = Math.abs(objective - Number(result.objective));
    if (task.author !== undefined && drift > optimalityTolerance * Math.max(1, Math.abs(objective))) {
      throw new InputError(
        `The checker gave one solution the objectives ${result.objective} and ${objective}. Nothing may change the data, or draw random numbers in a check.`,
        { file: task.author },
      );
    }
    solution = problem.annotate?.(task.data, solution) ?? solution;
  }
  const { seed = 1, ...limits } = task.options;
  const solver = typeof task.solver === "object" ? task.solver.name : task.solver;
  return {
    formatVersion: 1,
    problem: instance.problem,
    method: methodName,
    ...result,
    solution: solution as InstanceResult["solution"],
    version,
    ...(modules && { modules }),
    seed,
    threads,
    options: {
      ...limits,
      formulation: task.formulation,
      ...(solver && { solver }),
      parameters: task.parameters,
    },
    instance: { ...instance.file, facts: instance.facts },
    trace,
  };
}
