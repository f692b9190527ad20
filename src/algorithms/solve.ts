import type { Model } from "../model/model.js";
import { type Assignment, toColumns } from "../model/points.js";
import { pointOf, type SeparationPoint } from "../model/separators.js";
import { InputError } from "../runtime/errors.js";
import { runOptionNames } from "../runtime/limits.js";
import { type OptionNames, warnOfUnknownOptions } from "../runtime/warnings.js";
import { loadSolver, type SolverChoice } from "../solvers/load.js";
import { type SolveOptions as PlainOptions, type SolveResult, solveThrough } from "../solvers/solve.js";
import type { Session } from "../solvers/solver.js";
import { type MasterVariables, masterColumns } from "./benders/master-columns.js";
import { withSeparators } from "./branch-and-cut/with-separators.js";
import { type Call, CallServer } from "./callbacks/calls.js";
import type { WrappingData } from "./callbacks/worker.js";
import { type Callbacks, loadWrapper } from "./callbacks/wrapper.js";

/** Options of `solve`. `iterations` limits the nodes of the search tree. */
export interface SolveOptions extends PlainOptions {
  /**
   * Builds a solution from a point of the relaxation, or gives nothing. Like a start, it may give only some of the
   * variables, and it is checked. With one, the search is our own branch and cut.
   */
  readonly heuristic?: (point: SeparationPoint) => Assignment | undefined;
}

/** Options of `benders`. `iterations` limits the nodes of the master's tree. */
export interface BendersOptions extends Omit<PlainOptions, "relax" | "ranging" | "rays" | "pool"> {
  /** The master's variables: families, single variables, or their names. The default is the integer ones. */
  readonly master?: MasterVariables;
}

const bendersOptionNames: OptionNames<BendersOptions> = {
  ...runOptionNames,
  ...{ master: true, solver: true, start: true, tuning: true, cutoff: true, onLog: true },
};

/**
 * Solves a linear or convex quadratic model, with its lazy rows and cuts, and checks the solution against it. Where a
 * signal must be heard, or only ending a thread can hold the time limit, the work is done in a worker thread; otherwise
 * it blocks the calling one. Callbacks always run on the calling thread.
 */
export async function solve(model: Model, options: SolveOptions = {}): Promise<SolveResult> {
  const { heuristic, ...plain } = options;
  const { owner, columnCount } = model;
  if (heuristic !== undefined && typeof heuristic !== "function")
    throw new InputError("The heuristic must be a function from a point to values of the variables.");
  if (owner.separators.length === 0 && !heuristic) return solveThrough(model, plain);
  const overColumns = (values: Float64Array): Float64Array | undefined => {
    const found = heuristic?.(pointOf(owner, values.slice(0, columnCount)));
    if (found instanceof Promise) {
      found.catch(() => {});
      throw new InputError(
        "The heuristic gave a promise. It is asked inside the search, so it cannot be async.",
      );
    }
    return found ? toColumns(found, owner, columnCount) : undefined;
  };
  return solveInOwnTree(model, plain, {
    separators: [...owner.separators],
    heuristic: heuristic && overColumns,
  });
}

/**
 * Solves a linear model by Benders decomposition, in one tree over the master's variables. The others must be
 * continuous, and each independent group of them gets its own cuts. The solution has them all, and is checked.
 */
export async function benders(model: Model, options: BendersOptions = {}): Promise<SolveResult> {
  warnOfUnknownOptions("benders", options, bendersOptionNames);
  const { owner } = model;
  const plain = Object.entries(options).filter(([name]) => name !== "master" && name in bendersOptionNames);
  const master = masterColumns(owner, owner.declared(), options.master);
  return solveInOwnTree(model, Object.fromEntries(plain), { separators: [...owner.separators] }, master);
}

/** A session that honours a model's lazy rows and cuts. `solver.open(model.compile())` would leave them out. */
export async function openSession(solver: SolverChoice, model: Model): Promise<Session> {
  return withSeparators(await loadSolver(solver), [...model.owner.separators]).open(model.compile());
}

async function solveInOwnTree(
  model: Model,
  options: PlainOptions,
  callbacks: Callbacks,
  master?: Uint8Array,
): Promise<SolveResult> {
  const server = new CallServer(callbacks);
  // A callback's own error says more than that of the thread which waited for it.
  return solveThrough(model, options, {
    load: (run) => loadWrapper(run, callbacks, master),
    entry: "algorithms/callbacks/worker.js",
    data: (): WrappingData => ({ line: server.connect(), master }),
    onCall: (call) => server.answer(call as Call),
  }).finally(() => server.rethrow());
}
