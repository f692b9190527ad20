import type { SparseModel } from "../../model/sparse.js";
import type { Run } from "../../runtime/run.js";
import type { Tuning } from "../../solvers/solver.js";
import type { SubproblemOptions, SubproblemOutcome } from "./subproblem.js";

/** What searches a subproblem: the solver's own tree, or our bare one. */
export type Engine = "solver" | "bare";

/** Effort is stated in seconds. These rough rates turn it into counts, where the clock must not steer. */
export const rates = {
  /** The solver's nodes of a subproblem in a second. */
  nodes: 100,
  /** Coefficients that our own loops visit in a second. */
  coefficients: 1e8,
  /** Coefficients of a linear program that is solved again, from its last basis, in a second. */
  resolved: 2e6,
  /** Seconds that the smallest solve takes. */
  call: 0.002,
  /** Coefficients of the whole model that are reduced to a subproblem in a second. */
  reduced: 3e7,
  /** Coefficients of a subproblem that the solver takes through its root node in a second. */
  root: 2e4,
} as const;

/** Our own loops read the clock after so many coefficients, about each millisecond. */
export const workBetweenChecks = 1e5;

/** A subproblem is wanted for its solutions, so HiGHS is spared what mainly serves a proof. */
const subproblemTuning: Tuning = {
  highs: {
    mip_detect_symmetry: false,
    mip_pscost_minreliable: 0,
    mip_allow_restart: false,
    mip_heuristic_run_feasibility_jump: false,
    mip_heuristic_run_root_reduced_cost: false,
  },
};

/** The options that hold the solve of a subproblem to about so many seconds. */
export function subproblemLimits(run: Run<unknown>, seconds: number): SubproblemOptions {
  return {
    ...run.limits.nested(seconds),
    nodeLimit: run.limits.repeatable ? Math.ceil(rates.nodes * seconds) : undefined,
    seed: run.random.nextSeed(),
    tuning: subproblemTuning,
    heuristic: true,
  };
}

/** How long a subproblem may have taken, judged by its size and its nodes. The bare tree counts its own work. */
export function estimatedSeconds(
  whole: SparseModel,
  { coefficients, nodes }: SubproblemOutcome,
  engine: Engine,
): number {
  const opening = rates.call + whole.rows.values.length / rates.reduced;
  if (engine === "bare") return opening;
  return opening + (Math.min(1, nodes + 0.1) * coefficients) / rates.root + nodes / rates.nodes / 2;
}

/** A run without a time limit, or one that the clock must not steer, is planned as if it had this one. */
const usualSeconds = 60;

/** The length of run that shares of the time are taken of. */
export function plannedSeconds({ limits }: Run<unknown>): number {
  return limits.repeatable || limits.timeLimit === Infinity ? usualSeconds : limits.timeLimit;
}
