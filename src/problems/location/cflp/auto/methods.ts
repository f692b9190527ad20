import { z } from "zod";
import type { MethodRun } from "../../../../framework/method-run.js";
import { defineMethod } from "../../../../framework/problem.js";
import { AssignmentCosts, CpmpIncumbent } from "../../cpmp/index.js";
import type { CflpInstance, CflpSolution } from "../instance.js";
import { search } from "./search.js";
import { findBound } from "./start.js";

type CflpRun = MethodRun<CflpSolution>;

const part = (meaning: string): z.ZodDefault<z.ZodBoolean> => z.boolean().default(true).describe(meaning);

export const auto = defineMethod({
  summary: "Lagrangean bound, dives that open, close and swap sites, annealing, and branching on sites",
  parameters: z.object({
    sites: part("search over the sets of open sites by Lagrangean dives"),
    regions: part("improve regions of the best solution by the CPMP's operators"),
    proof: part("branch on the sites of the whole instance"),
  }),
  parallel: true,
  run: search,
});

const prove = (instance: CflpInstance, run: CflpRun): Promise<void> =>
  search(instance, run, { sites: false, regions: false, proof: true });

export const exact = defineMethod({
  summary:
    "Lagrangean branch and bound on the sites, and branch, cut and price at the leaves: proves optimality or infeasibility",
  parameters: z.object({}),
  run: prove,
});

export const autoBound = defineMethod({
  summary: "The Lagrangean bound, raised by branching on the sites",
  parameters: z.object({}),
  run: prove,
});

export const lagrangeanBound = defineMethod({
  summary: "A knapsack for each site and one for the total capacity, maximised by the volume algorithm",
  parameters: z.object({}),
  run(instance: CflpInstance, run: CflpRun): void {
    findBound(instance, run, new CpmpIncumbent(run, new AssignmentCosts(instance)), true);
  },
});
