import { z } from "zod";
import { localBranching } from "../../../../algorithms/neighbourhood-search/local-branching.js";
import { adoptResult, driverOptions } from "../../../../framework/driver-runs.js";
import { chooseFormulation } from "../../../../framework/formulation.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { defineMethod } from "../../../../framework/problem.js";
import { count } from "../../shared/parameters.js";
import { buildCompact } from "../formulations/compact.js";
import { formulations } from "../formulations/index.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { capclust } from "./parts/alternation.js";
import { HeuristicContext } from "./parts/context.js";
import { randomMedians } from "./parts/medians.js";

const { strong, weak } = formulations;
/** Runs of the heuristic of Mulvey and Beck that look for a start. */
const randomStarts = 20;
/** The default radius where only medians count: two swaps. */
const medianRadius = 4;

export const localBranchingMethod = defineMethod({
  summary: "Local branching on the compact model (Fischetti and Lodi 2003)",
  usesFormulation: true,
  parameters: z.object({
    binaries: z.enum(["medians", "all"]).default("medians").describe("the variables whose flips are counted"),
    radius: z.int().min(1).optional().describe("how many may flip; by default 4 medians, or 20 of all"),
    diversifications: count(5, "jumps to a worse solution before the solver gets the rest of the problem", 0),
    stepTimeLimit: z
      .number()
      .positive()
      .optional()
      .describe("seconds a neighbourhood; by default a tenth of the limit"),
  }),
  async run(instance: CpmpInstance, run: MethodRun<CpmpSolution>, { binaries, radius, ...rule }) {
    const formulation = chooseFormulation({ strong, weak }, instance, run.formulation);
    if (run.best === undefined) {
      // A start that misses a minimum load is dropped, and the solver finds its own.
      const context = new HeuristicContext(instance, run, (solution) => run.offerIfFeasible(solution));
      for (let start = 0; start < randomStarts && !run.stopped; start++)
        capclust(context, randomMedians(context));
    }
    const { model, open, decode, encode } = buildCompact(instance, { strong: formulation === strong });
    const result = await localBranching(model, {
      ...driverOptions(run),
      ...rule,
      ...(binaries === "medians" ? { binaries: open, radius: radius ?? medianRadius } : { radius }),
      solver: await run.loadSolver(),
      start: run.best && encode?.(run.best),
      root: false,
      onSolution: ({ columns }) => run.offerIfFeasible(decode(columns)),
    });
    adoptResult(run, result);
  },
});
