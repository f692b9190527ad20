import type { SparseModel } from "../model/sparse.js";
import type { StopReason } from "../runtime/result.js";
import type { SessionOptions } from "./solver.js";

/** What a solver is asked to heed in one solve. The cutoff is in the units of the model that it is given. */
export interface SolverRequest
  extends Pick<
    SessionOptions,
    "timeLimit" | "gap" | "seed" | "signal" | "nodeLimit" | "solutionLimit" | "cutoff" | "tuning" | "onLog"
  > {
  /** A value for each column, NaN where there is none. It need not be feasible. */
  readonly start?: Float64Array;
}

/** What a solver says of one solve, in the units of the model that it was given. */
export interface SolverAnswer {
  /** Its claim, or the limit that stopped it. "unbounded" may also mean "infeasible or unbounded". */
  readonly status: "optimal" | "infeasible" | "unbounded" | "failed" | Exclude<StopReason, "finished">;
  /** Its best solution. Entries past the model's columns are ignored. */
  readonly values?: ArrayLike<number>;
  /** A lower bound. For "optimal" the default is the solution's objective. */
  readonly bound?: number;
  /** For a linear program. Missing or wrong ones are made good by solving the dual program. */
  readonly duals?: ArrayLike<number>;
  /** Nodes of the search tree. */
  readonly nodes?: number;
  /** Why it failed. */
  readonly message?: string;
}

/** A solver that takes a whole model each time. */
export interface SolverDefinition {
  /** For messages. */
  readonly name: string;
  /** Whether it takes convex quadratic objectives and rows. The default is false. */
  readonly quadratic?: boolean;
  /** Whether it branches on ordered sets. The default is false. */
  readonly sets?: boolean;
  /** Solves a well-scaled minimisation without names, which has at least one column and no empty range. */
  solve(model: SparseModel, request: SolverRequest): SolverAnswer;
}
