import { MethodRun } from "../framework/method-run.js";
import type { Method, Problem } from "../framework/problem.js";
import type { RunOptions } from "../runtime/limits.js";
import { choose } from "../runtime/options.js";
import type { RunSetup } from "../runtime/run.js";
import type { Assignment } from "../runtime/threads.js";
import { loadProblem } from "./catalogue.js";

/** One method on one instance, as plain data that a thread can be given. */
export interface Task {
  readonly problem: string;
  readonly data: unknown;
  readonly goal: "methods" | "bounds";
  readonly method: string;
  readonly parameters: Record<string, unknown>;
  readonly formulation?: string;
  readonly start?: unknown;
  readonly options: Pick<RunOptions, "timeLimit" | "iterations" | "gap" | "seed">;
  readonly setup: RunSetup;
}

export function chooseMethod(
  problem: Problem,
  { problem: name, goal, method }: Pick<Task, "problem" | "goal" | "method">,
): Method<unknown, unknown> {
  return choose(problem[goal], method, `${goal === "bounds" ? "bounding method" : "method"} for ${name}`);
}

/** Runs one thread's share of a task. */
export async function performTask({ task, team, signal, post }: Assignment<Task>): Promise<void> {
  const problem = await loadProblem(task.problem);
  const run = new MethodRun<unknown>(
    { ...task.options, signal },
    {
      ...task.setup,
      stream: team.index,
      team,
      formulation: task.formulation,
      check: (solution) => problem.check(task.data, solution),
      report: post,
    },
  );
  if (task.start !== undefined) run.offer(task.start);
  await chooseMethod(problem, task).run(task.data, run, task.parameters);
  const { solution: _solution, trace: _trace, ...result } = run.result();
  post({ kind: "end", result });
}
