import { z } from "zod";
import { InputError } from "../../../../../runtime/errors.js";
import type { SessionOptions } from "../../../../../solvers/solver.js";
import type { HeuristicContext, Plan } from "../parts/context.js";

const names = z.enum(["mip", "screening", "exact"]);

/** What solves the subproblems of a matheuristic. */
export type Subsolver = z.output<typeof names>;

export const subsolverParameter = names
  .optional()
  .describe(
    "mip is the solver alone, as in the paper; screening (the default) helps it with our heuristics; exact is our branch, cut and price",
  );

export const subsolverParameters = {
  subsolver: subsolverParameter,
  screening: z.boolean().default(true).describe("false hands the compact models to the solver as they stand"),
};

export function chooseSubsolver(given: { subsolver?: Subsolver | undefined; screening: boolean }): Subsolver {
  if (given.screening) return given.subsolver ?? "screening";
  if ((given.subsolver ?? "mip") === "mip") return "mip";
  throw new InputError(
    `screening=false means subsolver=mip, but subsolver=${given.subsolver} is given too. Leave out screening.`,
  );
}

/** What became of a subproblem. */
export interface Attempt {
  /** Whether its gap was reached. */
  readonly solved: boolean;
  /** The part of its improvement that came from our heuristics, before the solver or the tree began. */
  readonly heuristicGain: number;
}

/** Solves the context's instance from a solution of it. Better solutions go to the context. */
export type Subsolve = (context: HeuristicContext, start: Plan, limits: SessionOptions) => Promise<Attempt>;

/** The size of a subproblem, known before it is built. */
interface SubproblemSize {
  readonly points: number;
  readonly clusters: number;
  readonly pairs: number;
}

/** HiGHS would not get through the first relaxation of a compact model with more pairs, if it fitted in memory at all. */
export const mostPairs = 600_000;
/** Branch, cut and price lists no pairs, but about a cluster's worth of arcs for each point. */
const mostArcs = 10_000_000;

export function canTake(subsolver: Subsolver, { points, clusters, pairs }: SubproblemSize): boolean {
  return subsolver === "exact" ? points ** 2 / clusters <= mostArcs : pairs <= mostPairs;
}
