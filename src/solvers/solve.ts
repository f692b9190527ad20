import type { Model } from "../model/model.js";
import { type Assignment, toColumns } from "../model/points.js";
import { attemptBriefly } from "../runtime/brief-attempt.js";
import { InputError } from "../runtime/errors.js";
import { threadSignals } from "../runtime/launch.js";
import { now, type RunOptions, runOptionNames } from "../runtime/limits.js";
import type { Result } from "../runtime/result.js";
import { Run } from "../runtime/run.js";
import { mergeReports, supervise } from "../runtime/supervise.js";
import { loadThreads } from "../runtime/threads.js";
import { type OptionNames, warnOfUnknownOptions } from "../runtime/warnings.js";
import { type Keep, keepStart, type ModelTask, type SolverWrapper, solveChecked } from "./checked-solve.js";
import { loadSolver, nameOfSolver, type SolverChoice, type SolverName } from "./load.js";
import { briefAttempt, sizeOf, smallModel } from "./model-size.js";
import { SolutionPool } from "./pool.js";
import { serveTask, type WorkerMessage, type WorkerTask } from "./serve-task.js";
import { ModelSolution, type Point } from "./solution.js";
import type { Tuning } from "./solver.js";

/** Options of `solve`. `iterations` limits the nodes of the search tree. */
export interface SolveOptions extends RunOptions {
  /** A name, or a solver itself. The default is "highs". */
  readonly solver?: SolverChoice;
  /** Values for all variables or for some. A start that cannot be completed to a solution is ignored. */
  readonly start?: Assignment;
  /** Solve the continuous relaxation. */
  readonly relax?: boolean;
  /** Hints for the solver. */
  readonly tuning?: Tuning;
  /** Only solutions strictly better than this count. A proof that there is none gives `infeasible`. */
  readonly cutoff?: number;
  /** Called with each line of the solver's own log. */
  readonly onLog?: (line: string) => void;
  /** For a linear program: lets the solution give `costRange` and `rhsRange`. */
  readonly ranging?: boolean;
  /** For a linear program: asks for the result's `dualRay` or `primalRay`. */
  readonly rays?: boolean;
  /** How many of the solutions found to keep in the result's `pool`. */
  readonly pool?: number;
}

/** What `solve` returns. */
export interface SolveResult extends Result<ModelSolution> {
  /** The best distinct solutions that the search came across, the best first. They need not be the best there are. */
  readonly pool?: readonly { readonly solution: ModelSolution; readonly objective: number }[];
  /** For an infeasible linear program: multipliers, by constraint name and signed like duals, that prove it so. */
  readonly dualRay?: Readonly<Record<string, number>>;
  /** For an unbounded linear program: a direction, by variable name, in which it improves without end. */
  readonly primalRay?: Readonly<Record<string, number>>;
}

const solveOptionNames: OptionNames<SolveOptions> = {
  ...runOptionNames,
  ...{ solver: true, start: true, relax: true, tuning: true, cutoff: true },
  ...{ onLog: true, ranging: true, rays: true, pool: true },
};

const tuningNames: OptionNames<Tuning> = {
  presolve: true,
  heuristics: true,
  algorithm: true,
  precise: true,
  highs: true,
};

/**
 * Solves a linear or convex quadratic model, and checks the solution against it. Where a signal must be heard, or only
 * ending a thread can hold the time limit, the work is done in a worker thread; otherwise it blocks the calling one.
 */
export function solve(model: Model, options: SolveOptions = {}): Promise<SolveResult> {
  return solveThrough(model, options);
}

/** A wrapper around the solver. It cannot be sent to a thread, so it also says how a thread makes its own. */
export interface Wrapping {
  load(run: Run<Point>): Promise<SolverWrapper>;
  /** The thread's entry, which calls `serveTask`. */
  readonly entry: string;
  /** Plain data, which the entry finds in its task as `wrapping`. */
  data(): unknown;
  /** Takes the entry's own messages, whose kind is "call". */
  onCall(message: unknown): void;
}

/** `solve` with a wrapper around the solver. */
export async function solveThrough(
  model: Model,
  options: SolveOptions,
  wrapping?: Wrapping,
): Promise<SolveResult> {
  checkOptions(options);
  const { solver, relax, tuning, cutoff, rays, ranging, onLog } = options;
  const run = new Run<Point>(options, { sense: model.owner.sense, startedAt: now() });
  const counts = { columnCount: model.columnCount, rowCount: model.rowCount };
  const pool = new SolutionPool(options.pool ?? 0, run.direction, model.columnCount);
  const task: ModelTask = {
    model: model.owner.declared(),
    ...{ solver, relax, tuning, cutoff, rays, ranging, onLog },
    start: options.start && toColumns(options.start, model.owner, model.columnCount),
    onSolution: options.pool
      ? (values, objective) => pool.add({ values, relaxed: relax }, objective)
      : undefined,
  };
  const keep: Keep = (point, objective) => {
    // The solver's last point may equal a start, and it alone has duals.
    if (!run.record(point, objective) && point.duals) run.best = point;
    pool.add(point, objective);
  };
  await dispatch(run, task, options, keep, wrapping);

  const { solution, details: { dualRay, primalRay, ...details } = {}, ...result } = run.result();
  const read = (point: Point): ModelSolution => new ModelSolution(model.owner, point, counts);
  const entries = pool.entries.map(({ point, objective }) => ({ solution: read(point), objective }));
  return {
    ...result,
    solution: solution && read(solution),
    ...(Object.keys(details).length > 0 && { details }),
    ...(options.pool !== undefined && { pool: entries }),
    ...(rays && ({ dualRay, primalRay } as Pick<SolveResult, "dualRay" | "primalRay">)),
  };
}

function checkOptions(options: SolveOptions): void {
  const { tuning = {}, cutoff, pool = 0 } = options;
  warnOfUnknownOptions("solve", options, solveOptionNames);
  warnOfUnknownOptions("The tuning of solve", tuning, tuningNames);
  if (cutoff !== undefined && (typeof cutoff !== "number" || Number.isNaN(cutoff)))
    throw new InputError(`The cutoff must be a number, not ${cutoff}.`);
  if (!(Number.isInteger(pool) || pool === Infinity) || pool < 0)
    throw new InputError(`The pool must be a whole number of solutions, not ${pool}.`);
  const name = nameOfSolver(options.solver);
  if (tuning.highs && name && ["scip", "cbc", "javascript-lp-solver"].includes(name))
    throw new InputError(`${name} cannot take HiGHS options. Use the solver "highs".`);
}

/** Solves on this thread where that is safe, and otherwise on another. */
async function dispatch(
  run: Run<Point>,
  task: ModelTask,
  { signal, timeLimit }: SolveOptions,
  keep: Keep,
  wrapping?: Wrapping,
): Promise<void> {
  const name = nameOfSolver(task.solver);
  const threads = name && (await loadThreads());
  if (!name || !threads) return solveChecked(run, task, keep, await wrapping?.load(run));
  const runsHere = name !== "highs" || !threads.remote;
  const isSmall = name === "highs" && runsHere && sizeOf(task.model) <= smallModel;
  // A small model in WebAssembly has a watchdog, and a program is a process that can be ended.
  const holdsLimit = timeLimit === undefined || isSmall || name === "scip" || name === "cbc";
  // A method's own thread hears its signal, and a further thread for each of its solves would compile HiGHS afresh.
  const hearsSignal = !signal || (isSmall && threadSignals.has(signal));
  if (runsHere && holdsLimit && hearsSignal) return solveChecked(run, task, keep, await wrapping?.load(run));

  if (!wrapping) keepStart(task, keep);
  if (run.stopped) return;
  const merge = mergeReports(run, { onLog: task.onLog });
  const receive = (message: WorkerMessage): void => {
    if (message.kind === "found") task.onSolution?.(message.values, message.objective);
    else if (message.kind === "solution") keep(message.solution, message.objective);
    else merge(message, 0);
  };
  const sent = workerTask(run, task, name);
  if (isSmall && !wrapping && !task.onLog) {
    await loadSolver(name);
    const messages = await attemptBriefly<WorkerMessage>(run.limits, briefAttempt, (timeLimit, thread) =>
      serveTask({ ...thread, task: { ...sent, options: { ...sent.options, timeLimit } } }),
    );
    if (messages) return messages.forEach(receive);
  }
  await supervise(threads, run, {
    entry: wrapping?.entry ?? "solvers/worker.js",
    task: { ...sent, wrapping: wrapping?.data() },
    size: 1,
    onMessage(message) {
      if ((message as { kind: string }).kind === "call") wrapping?.onCall(message);
      else receive(message as WorkerMessage);
    },
  });
}

function workerTask(
  run: Run<Point>,
  { onLog, onSolution, ...task }: ModelTask,
  solver: SolverName,
): WorkerTask {
  const { timeLimit, iterations, startedAt } = run.limits;
  return {
    ...task,
    solver,
    options: { timeLimit, iterations, gap: run.gap, seed: run.seed },
    setup: { sense: task.model.sense, startedAt },
    sends: { log: onLog !== undefined, found: onSolution !== undefined },
  };
}
