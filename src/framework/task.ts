import { attemptBriefly } from "../runtime/brief-attempt.js";
import { InputError } from "../runtime/errors.js";
import type { Assignment } from "../runtime/launch.js";
import { Limits, type RunOptions } from "../runtime/limits.js";
import { parseValue } from "../runtime/options.js";
import type { RunSetup } from "../runtime/run.js";
import { endReport, type Report } from "../runtime/supervise.js";
import { loadSolver, type SolverChoice } from "../solvers/load.js";
import { type Goal, loadMethod } from "./choose-method.js";
import { type Reading, readAgain } from "./instance.js";
import { MethodRun } from "./method-run.js";
import { blame } from "./modules.js";
import type { Method, Problem } from "./problem.js";
import { withPlainArrays } from "./user-data.js";

/** Seconds for which a task may block the calling thread. The first solve of a process spends some on compiling. */
const longestAttempt = 0.5;

/** One method on one instance. Where it goes to another thread, it is plain data. */
export interface Task {
  /** A name, or the reference of a module. */
  readonly problem: string;
  readonly data: unknown;
  /** In place of data that cannot travel. */
  readonly reading?: Reading;
  readonly goal: Goal;
  /** A name, or the reference of a module. */
  readonly method: string;
  /** The user's module to blame for a wrong answer, if the problem, method or formulation is one. */
  readonly author?: string;
  readonly parameters: Record<string, unknown>;
  readonly formulation?: string;
  readonly solver?: SolverChoice;
  /** Whether to pass on the solver's own log. */
  readonly logs?: boolean;
  readonly start?: unknown;
  readonly options: Pick<RunOptions, "timeLimit" | "iterations" | "gap" | "seed">;
  readonly setup: RunSetup;
}

/** Loads what a task names into a thread of its own, and runs that thread's share. */
export async function serveTask(
  assignment: Assignment<Task>,
  loadProblem: (name: string) => Promise<Problem>,
): Promise<void> {
  const { task } = assignment;
  const problem = await loadProblem(task.problem);
  const method = await loadMethod(problem, task.problem, {
    ...task,
    parameters: Object.keys(task.parameters),
  });
  const data = task.reading ? await readAgain(problem, task.reading) : task.data;
  await performTask(problem, method, { ...assignment, task: { ...task, data } });
}

/** Runs one thread's share of a task. */
export async function performTask(
  problem: Problem,
  method: Method<unknown, unknown>,
  { task, team, signal, post }: Assignment<Task>,
): Promise<void> {
  const { data, author } = task;
  // A user's method may offer anything, and may go on changing what it has offered.
  const accept = (solution: unknown): unknown =>
    parseValue(problem.solution, withPlainArrays(solution), "solution offered");
  const run = new MethodRun<unknown>(
    { ...task.options, signal },
    {
      ...task.setup,
      stream: team.index,
      team,
      formulation: task.formulation,
      solver: task.solver,
      onLog: task.logs ? (line) => post({ kind: "log", line }) : undefined,
      accept: author === undefined ? undefined : accept,
      check: (solution) => problem.check(data, solution),
      report: post,
    },
  );
  try {
    if (task.start !== undefined) run.offer(task.start);
    await method.run(data, run, task.parameters);
    if (author !== undefined) reviewRun(run, task.goal, author);
    post({ ...endReport(run), usedSolver: run.usedSolver });
  } catch (error) {
    throw attribute(error, author);
  }
}

/** Looks over a finished run in which a user's code took part. */
function reviewRun(run: MethodRun<unknown>, goal: Goal, author: string): void {
  try {
    JSON.stringify(structuredClone(run.details));
  } catch {
    throw new InputError("run.details must hold only what JSON can: no function, BigInt or cycle.", {
      file: author,
    });
  }
  if (goal === "methods" && run.best === undefined && run.lastViolation && run.stoppedBy !== "finished")
    run.note(
      run.stoppedBy ?? "finished",
      `Every solution failed the check. The last one: ${run.lastViolation}`,
    );
}

/**
 * Gives the reports of a tiny task, if the calling thread settles it. Only HiGHS in WebAssembly is sure to come back on
 * time, and a repeatable run must not depend on the clock.
 */
export async function settleTinyTask(
  problem: Problem,
  method: Method<unknown, unknown>,
  task: Task,
): Promise<Report<unknown>[] | undefined> {
  const suits = (task.solver ?? "highs") === "highs" && task.options.iterations === undefined && !task.logs;
  const brief = suits ? method.briefly?.(task.data) : undefined;
  if (!brief) return undefined;
  await loadSolver();
  return attemptBriefly(new Limits(task.options, task.setup.startedAt), longestAttempt, (timeLimit, thread) =>
    performTask(problem, brief, { ...thread, task: { ...task, options: { ...task.options, timeLimit } } }),
  );
}

/** In a run of a user's module, an error is reported at its line there, and a false claim as that module's. */
export function attribute(error: unknown, author: string | undefined): unknown {
  const blamed = blame(error);
  if (author === undefined || blamed instanceof InputError) return blamed;
  if (!(error instanceof Error)) return blame(error, author);
  if (error.name !== "FalseClaim") return error;
  return new InputError(
    `${error.message} Check the method's bounds, and that the formulations agree with the checker.`,
    { file: author },
  );
}
