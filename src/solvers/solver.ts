import type { SparseMatrix, SparseModel } from "../model/sparse.js";
import { InputError } from "../runtime/errors.js";
import type { RunOptions } from "../runtime/limits.js";
import type { Status, StopReason } from "../runtime/result.js";

/** Something that solves sparse models. Get one from `loadSolver`, or make one with `defineSolver`. */
export interface Solver {
  /** Such as "highs". */
  readonly name: string;
  /** Whether its sessions ask `pollSolution` while they search a linear model. */
  readonly polls?: boolean;
  /** Copies the model into a session, which the caller must dispose of. */
  open(model: SparseModel): Session;
}

/** Hints that change how fast an answer comes, never what it means. */
export interface Tuning {
  /** Whether the solver simplifies the model first. The default is true. */
  readonly presolve?: boolean;
  /** The solver's own primal heuristics. Small subproblems are often faster without. */
  readonly heuristics?: boolean;
  /** For linear programs. The primal simplex method suits a re-solve after new columns. */
  readonly algorithm?: "dual" | "primal" | "interior";
  /** Holds rows and integers to 1e-9 instead of about 1e-6, as a large big-M may need. */
  readonly precise?: boolean;
  /** Options by their HiGHS names, for this solve only. Objective values are in the model's own units and sense. */
  readonly highs?: Readonly<Record<string, number | string | boolean>>;
}

/** The tolerance of `Tuning.precise`. */
export const preciseTolerance = 1e-9;

/** The message of a run that a solver proved infeasible, where no reason is known. */
export const provedInfeasible = "The solver proved that the constraints cannot all be met.";

/** The limits and observers of one solve. None carries over to the next. */
export interface SessionOptions extends Pick<RunOptions, "timeLimit" | "gap" | "seed" | "signal"> {
  /** Stop after this many nodes of the search tree. */
  readonly nodeLimit?: number;
  /** Stop after this many improving solutions. */
  readonly solutionLimit?: number;
  /** Only solutions strictly better than this count. A proof that there is none gives `infeasible`. */
  readonly cutoff?: number;
  /** A value for each column, NaN where the solver should fill one in. An infeasible start is ignored. */
  readonly start?: ArrayLike<number>;
  /** Solve the continuous relaxation. */
  readonly relax?: boolean;
  /** Hints for the solver. */
  readonly tuning?: Tuning;
  /** Called with each improving solution of a model with integers. The array is the listener's to keep. */
  readonly onIncumbent?: (values: Float64Array, objective: number) => void;
  /** Called when the bound of a model with integers improves. */
  readonly onBound?: (bound: number) => void;
  /**
   * Asked now and then during the search of a model with integers, for a solution found elsewhere: a value for each
   * column. One that is infeasible or no better than the best is ignored. A solver may never ask.
   */
  readonly pollSolution?: () => ArrayLike<number> | undefined;
  /** Asks for the `dualRay` of an infeasible linear program, and the `primalRay` of an unbounded one. */
  readonly rays?: boolean;
  /** Asks for the `ranging` of an optimal linear program. */
  readonly ranging?: boolean;
  /** Where the solve was cheap, tests its bound or its `infeasible` by solving in another way. Meant for final answers. */
  readonly confirm?: boolean;
  /** @internal Seconds for which `onBound` is not called. */
  readonly boundsAfter?: number;
  /** Called with each solution that the search comes across, improving or not. The array is the listener's to keep. */
  readonly onSolution?: (values: Float64Array, objective: number) => void;
  /** Called with each line of the solver's own log. */
  readonly onLog?: (line: string) => void;
  /** @internal Keeps this solve out of the log of the run. */
  readonly unlogged?: boolean;
}

/** How far one number of a linear program can move, the others staying put, while its optimal basis stays so. */
export interface Ranging {
  /** The least cost of each column. */
  readonly costLower: Float64Array;
  /** The greatest cost of each column. */
  readonly costUpper: Float64Array;
  /** The least value of each row's side: of the side that binds, or else of the upper one if there is one. */
  readonly sideLower: Float64Array;
  /** The greatest value of that side. */
  readonly sideUpper: Float64Array;
}

/** How one solve ended. Every figure is in the model's own units and sense. */
export interface Outcome {
  /** What was found or proved. */
  readonly status: Status;
  /** `iterations` stands for the node and solution limits. */
  readonly stoppedBy: StopReason;
  /** Infinitely bad where there is no solution. */
  readonly objective: number;
  /** Infinitely weak where there is none. For `infeasible` it is the cutoff, or infinitely strong. */
  readonly bound: number;
  /** A value for each column. Integer columns are exactly whole. */
  readonly values: Float64Array | null;
  /** For an optimal continuous model: how the objective changes with each row's right-hand side. */
  readonly duals: Float64Array | null;
  /** For an optimal continuous model: the objective's gradient less Σ duals × coefficients, by column. */
  readonly reducedCosts: Float64Array | null;
  /**
   * Farkas's proof of infeasibility: a direction y, by row, in which the duals improve without end. When minimising,
   * y is positive only on lower sides and negative only on upper ones, and Σ y × side exceeds the most that
   * Σ y × row can be within the columns' bounds. When maximising, y has the opposite sign, as duals do. Its largest
   * entry has size 1. It is missing if only the cutoff, or one range that is empty by itself, is to blame.
   */
  readonly dualRay?: Float64Array;
  /** A direction, by column, that keeps every solution feasible and improves the objective. Its largest entry has size 1. */
  readonly primalRay?: Float64Array;
  /** For an optimal linear program, if it was asked for. */
  readonly ranging?: Ranging;
  /** Nodes of the search tree. */
  readonly nodes: number;
  /** Why the solver broke off, in plain words. */
  readonly message?: string;
}

/** One number for all, or one for each. */
export type Numbers = number | ArrayLike<number>;

/** New columns. Each vector of `entries` is a column, and its indices are rows. */
export interface NewColumns {
  /** Their coefficients in the objective. */
  readonly cost: Numbers;
  /** The default is 0. */
  readonly lower?: Numbers;
  /** The default is `Infinity`. */
  readonly upper?: Numbers;
  /** Whether they must all be whole. The default is false. */
  readonly integer?: boolean;
  /** Their coefficients in the rows. */
  readonly entries: SparseMatrix;
}

/** New rows. Each vector of `entries` is a row, and its indices are columns. */
export interface NewRows {
  /** `-Infinity` where there is no such side. */
  readonly lower: Numbers;
  /** `Infinity` where there is no such side. */
  readonly upper: Numbers;
  /** Their coefficients. */
  readonly entries: SparseMatrix;
}

/** The codes of a `Basis`. */
export const basisCode = { atLower: 0, basic: 1, atUpper: 2, free: 3 } as const;

/** A simplex basis: 0 at the lower bound, 1 basic, 2 at the upper bound, 3 free and zero. */
export interface Basis {
  /** A code for each column. */
  readonly columns: Int32Array;
  /** A code for each row. */
  readonly rows: Int32Array;
}

/**
 * A model held by a solver, to be changed and solved again from a warm start. Every call is synchronous.
 * Where a call takes columns or rows, they are one index or several different ones in any order.
 */
export interface Session {
  /** The present number of columns. */
  readonly columnCount: number;
  /** The present number of rows. */
  readonly rowCount: number;
  /** Never throws for a failure of the solver: the outcome has a message and the best solution so far. */
  solve(options?: SessionOptions): Outcome;
  /** Returns the index of the first new column. */
  addColumns(columns: NewColumns): number;
  /** Returns the index of the first new row. */
  addRows(rows: NewRows): number;
  /** Later columns move down to close the gaps. */
  deleteColumns(columns: Numbers): void;
  /** Later rows move down to close the gaps. */
  deleteRows(rows: Numbers): void;
  /** Replaces the ranges of columns. */
  setBounds(columns: Numbers, lower: Numbers, upper: Numbers): void;
  /** Replaces the sides of rows. */
  setRowBounds(rows: Numbers, lower: Numbers, upper: Numbers): void;
  /** Replaces columns' coefficients in the objective. */
  setCosts(columns: Numbers, costs: Numbers): void;
  /** Makes columns whole, or continuous. */
  setInteger(columns: Numbers, integer: boolean): void;
  /** The basis of the last linear program, if there is one and the model has not changed since. */
  getBasis(): Basis | undefined;
  /** Starts the next linear program from a basis that `getBasis` gave. Only HiGHS takes one. */
  setBasis(basis: Basis): void;
  /** Frees the solver's memory, which garbage collection does not. */
  dispose(): void;
}

/** A matrix of one vector, for adding a single row or column. */
export function sparseVector(indices: ArrayLike<number>, values: Numbers): SparseMatrix {
  return {
    starts: Int32Array.of(0, indices.length),
    indices: Int32Array.from(indices),
    values: spread(values, indices.length),
  };
}

/** A fresh array of `count` numbers. */
export function spread(numbers: Numbers, count: number): Float64Array {
  if (typeof numbers === "number") return new Float64Array(count).fill(numbers);
  if (numbers.length !== count) throw new RangeError(`Expected ${count} numbers, but got ${numbers.length}.`);
  return new Float64Array(numbers);
}

/** Indices in rising order, with the numbers that go with them in the same order. */
export function sortedSelection(selection: Numbers, ...numbers: Numbers[]): [Int32Array, ...Float64Array[]] {
  const indices = typeof selection === "number" ? Int32Array.of(selection) : new Int32Array(selection);
  const arrays = numbers.map((each) => spread(each, indices.length));
  let rising = 1;
  while (rising < indices.length && indices[rising - 1] < indices[rising]) rising++;
  if (rising >= indices.length) return [indices, ...arrays];
  const order = indices.map((_, k) => k).sort((a, b) => indices[a] - indices[b]);
  return [order.map((k) => indices[k]), ...arrays.map((array) => array.map((_, k) => array[order[k]]))];
}

/** Refuses an index that is not among `count` columns or rows. */
export function checkIndices(indices: Int32Array, count: number, kind: string): void {
  const unknown = indices.find((index) => index < 0 || index >= count);
  if (unknown !== undefined) throw new InputError(`There is no ${kind} ${unknown}: the model has ${count}.`);
}

/** An outcome without a solution or a bound, to be filled in. */
export function emptyOutcome(direction: number): Outcome {
  return {
    status: "unknown",
    stoppedBy: "finished",
    objective: direction * Infinity,
    bound: -direction * Infinity,
    values: null,
    duals: null,
    reducedCosts: null,
    nodes: 0,
  };
}

/** The proof that there is no solution, or none better than the cutoff. */
export function infeasibleOutcome(direction: number, cutoff = direction * Infinity): Outcome {
  return { ...emptyOutcome(direction), status: "infeasible", bound: cutoff };
}

/** Does some work in a session of its own. */
export function withSession<Value>(
  solver: Pick<Solver, "open">,
  model: SparseModel,
  work: (session: Session) => Value,
): Value {
  const session = solver.open(model);
  try {
    return work(session);
  } finally {
    session.dispose();
  }
}

const largestInteger = 2 ** 31 - 1;

/** A limit as the 32-bit count that solvers take. */
export function asCount(limit: number): number {
  return Math.max(0, Math.min(Math.floor(limit), largestInteger));
}

/** A seed as the non-negative 32-bit number that solvers take. */
export function asSeed(seed: number): number {
  return Math.abs(seed) % largestInteger;
}
