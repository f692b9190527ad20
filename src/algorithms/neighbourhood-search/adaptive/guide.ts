import type { Domain } from "../propagation/domain.js";

/** A solution of the relaxation, and by how much it misses the rows, where that is known. */
export interface Answer {
  readonly values: Float64Array;
  readonly violation: number;
}

/** The linear relaxation, kept warm so that a dive can solve it again and again. */
export interface Guide {
  /** Whether its solutions are optimal. */
  readonly exact: boolean;
  /** A value this near to a whole number counts as whole. */
  readonly tolerance: number;
  /** Goes back to the solution without any decisions, and returns it. */
  rewind(): Float64Array;
  /** Solves with the domain's bounds on the integer columns. Returns nothing if the time is too short. */
  solveWithin(domain: Domain, seconds: number): Answer | undefined;
  dispose(): void;
}
