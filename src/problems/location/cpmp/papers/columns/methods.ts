import { z } from "zod";
import type { MethodRun } from "../../../../../framework/method-run.js";
import { defineMethod } from "../../../../../framework/problem.js";
import { count } from "../../../shared/parameters.js";
import type { CpmpInstance, CpmpSolution } from "../../instance.js";
import { classicMethod, contextOf } from "../classic-method.js";
import { CeselliRighini } from "./ceselli-righini.js";
import { generateSurrogateColumns } from "./surrogate-columns.js";

/** The two sizes of the master that Lorena and Senne (2004) use. */
const masterSize = { least: 3000, perClient: 6.6 };
/** With more clients than this, a start from random clusters takes too long. */
const mostForRandomStart = 500;

const smoothing = (fallback: number): z.ZodDefault<z.ZodNumber> =>
  z
    .number()
    .min(0)
    .lt(1)
    .default(fallback)
    .describe("weight of the best duals so far in the prices; 0 as in the paper");

export const ceselliRighini = classicMethod({
  summary: "Branch-and-price on the set-covering model (Ceselli and Righini 2005)",
  parameters: z.object({
    branching: z
      .enum(["assignments", "variables"])
      .default("assignments")
      .describe(
        "on halves of a client's sites (strategy 2), or on sites and then on single pairs (strategy 1)",
      ),
    multiplePricing: z
      .enum(["subgradient", "exchanges", "none"])
      .default("subgradient")
      .describe("more columns at the root: from subgradient steps, by exchanging one client, or none"),
    subgradientSteps: count(100, "steps of multiple pricing after each solve at the root", 0),
    starts: count(20, "greedy solutions whose clusters start the master", 0),
    siteFixing: z.boolean().default(true).describe("open and close sites by their bounds"),
    mostColumns: count(3000, "columns in the master beyond which the worst move to the pool"),
    poolLife: count(3, "failed checks after which a pooled column is forgotten"),
    smoothing: smoothing(0),
  }),
  run(context, parameters): Promise<void> {
    const order = parameters.branching === "variables" ? "depth-first" : "diving";
    const retirement = 1 / context.instance.p;
    return new CeselliRighini(context, { ...parameters, order, retirement, heuristics: false }).solve();
  },
});

export const columnGeneration = defineMethod({
  summary: "Column generation with Lagrangean/surrogate pricing (Lorena and Senne 2004)",
  parameters: z.object({
    surrogate: z
      .boolean()
      .default(true)
      .describe("price at the best multiple of the duals, CG(t), or at the duals, CG(1)"),
    start: z
      .enum(["auto", "random", "lagrangean"])
      .default("auto")
      .describe(
        "from random clusters as in the paper, or from rough multipliers; auto takes those above 500 clients",
      ),
    startColumns: count(1000, "random clusters that start the master", 0),
    mostColumns: count(
      0,
      "columns that the master keeps; 0 for 3,000, or 6.6 for each client if that is more",
      0,
    ),
    steps: count(300, "most solves of the master"),
    tolerance: z
      .number()
      .nonnegative()
      .default(1e-6)
      .describe("stop with the master's value within this fraction of the bound"),
    smoothing: smoothing(0),
    algorithm: z.enum(["primal", "dual", "interior"]).default("primal").describe("how the master is solved"),
  }),
  run(instance: CpmpInstance, run: MethodRun<CpmpSolution>, parameters): Promise<void> {
    const { clientCount } = instance.space;
    const mostColumns =
      parameters.mostColumns || Math.max(masterSize.least, Math.round(masterSize.perClient * clientCount));
    const suited = clientCount > mostForRandomStart ? "lagrangean" : "random";
    const start = parameters.start === "auto" ? suited : parameters.start;
    return generateSurrogateColumns(contextOf(instance, run), {
      ...parameters,
      start,
      mostColumns,
      poolLife: 1,
    });
  },
});
