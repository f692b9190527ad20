import type { Model } from "../model/model.js";
import { type Assignment, toColumns } from "../model/points.js";
import type { SparseModel } from "../model/sparse.js";
import { now, type RunOptions } from "../runtime/limits.js";
import type { Result } from "../runtime/result.js";
import { Run } from "../runtime/run.js";
import { mergeReports, type Report, supervise } from "../runtime/supervise.js";
import { loadThreads } from "../runtime/threads.js";
import { type ModelTask, solveChecked } from "./checked-solve.js";
import { loadSolver, type SolverName } from "./load.js";
import { ModelSolution, type Point } from "./solution.js";
import type { Tuning } from "./solver.js";
import type { WorkerTask } from "./worker.js";

/** Options of `solve`. `iterations` limits the nodes of the search tree. */
export interface SolveOptions extends RunOptions {
  /** The default is "highs". */
  readonly solver?: SolverName;
  /** Values for all variables or for some. A start that cannot be completed to a solution is ignored. */
  readonly start?: Assignment;
  /** Solve the continuous relaxation. */
  readonly relax?: boolean;
  /** Hints for the solver. */
  readonly tuning?: Tuning;
}

/** Up to this many coefficients a solver looks at its clock often enough to hold a time limit by itself. */
const smallModel = 20_000;
/** Seconds for which a small model may block the caller's thread. Starting another would take longer. */
const shortSolve = 0.1;

/**
 * Solves a linear or convex quadratic model, and checks the solution against it. Where a signal must be heard, or a
 * large model must end in time, the work is done in a worker thread; otherwise it blocks the calling one.
 */
export async function solve(model: Model, options: SolveOptions = {}): Promise<Result<ModelSolution>> {
  const { solver, relax, tuning, signal, timeLimit, iterations, gap, seed } = options;
  const setup = { sense: model.owner.sense, startedAt: now() };
  const run = new Run<Point>(options, setup);
  const counts = { columnCount: model.columnCount, rowCount: model.rowCount };
  const start = options.start && toColumns(options.start, model.owner, model.columnCount);
  const task: ModelTask = { model: model.owner.declared(), solver, relax, tuning, start };
  const small = solver !== "javascript-lp-solver" && sizeOf(task.model) <= smallModel;
  const threads = signal || (timeLimit !== undefined && !small) ? await loadThreads() : undefined;

  if (!threads) await solveChecked(run, task, (point, objective) => run.record(point, objective));
  else if (!run.stopped && !(small && (await solveBriefly(run, task)))) {
    const merge = mergeReports(run);
    await supervise(threads, run, {
      entry: "solvers/worker.js",
      task: { ...task, options: { timeLimit, iterations, gap, seed }, setup } satisfies WorkerTask,
      size: 1,
      onMessage: (report) => merge(report as Report<Point>, 0),
    });
  }
  const { solution, ...result } = run.result();
  return { ...result, solution: solution && new ModelSolution(model.owner, solution, counts) };
}

/** The variables and the coefficients, linear and quadratic. */
function sizeOf({ cost, rows, quadratic, quadraticRows = [] }: SparseModel): number {
  return [quadratic, ...quadraticRows.map(({ form }) => form)].reduce(
    (size, form) => size + (form?.squares.values.length ?? 0) + (form?.products?.values.length ?? 0),
    cost.length + rows.values.length,
  );
}

/** Tries to finish at once. An attempt that runs out of its time leaves no trace, so that results stay repeatable. */
async function solveBriefly(run: Run<Point>, task: ModelTask): Promise<boolean> {
  await loadSolver(task.solver);
  const { gap, seed, limits } = run;
  const timeLimit = Math.min(shortSolve, limits.remaining);
  const attempt = new Run<Point>(
    { timeLimit, iterations: limits.iterations, gap, seed },
    { sense: task.model.sense },
  );
  await solveChecked(attempt, task, (point, objective) => attempt.record(point, objective));
  const result = attempt.result();
  if (result.stoppedBy === "time-limit" && limits.remaining > 0) return false;
  if (attempt.best) run.record(attempt.best, attempt.objective);
  run.tighten(attempt.bound);
  mergeReports(run)({ kind: "end", result }, 0);
  return true;
}
