import { z } from "zod";
import { solveOnce } from "../../../../algorithms/neighbourhood-search/model-search.js";
import { indexList } from "../../../../collections/arrays.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { defineMethod } from "../../../../framework/problem.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import type { Outcome, SessionOptions } from "../../../../solvers/solver.js";
import type { Portfolio } from "../../shared/portfolio.js";
import { supportOf } from "../../shared/vectors.js";
import { buildRiskAverse, type Variant } from "../formulations.js";
import { noPortfolio, type RiskAverseInstance } from "../instance.js";

export const outerApproximation = defineMethod({
  summary: "Binaries for a growing set of assets, and one for all others (Lejeune and Samatlı-Paç 2010)",
  parameters: z.object({
    variant: z
      .enum(["oac", "oaa"])
      .default("oac")
      .describe("oac first solves on the relaxation's assets, for a cutoff"),
  }),
  async run(instance: RiskAverseInstance, run: MethodRun<Portfolio>, { variant }) {
    const solver = await run.loadSolver();
    const solve = (scope: Variant, options: SessionOptions): Outcome & { support: number[] } => {
      const { model, weight, decode } = buildRiskAverse(instance, scope);
      const keep = (values: Float64Array): void => void run.offerIfFeasible(decode(values));
      const limits = { ...run.limits.nested(), seed: run.seed, gap: run.gap };
      const outcome = solveOnce(run, solver, model.compile(), { ...limits, onIncumbent: keep, ...options });
      if (outcome.values && !options.relax) keep(outcome.values);
      const positions = outcome.values
        ? weight.within(outcome.values).map((value) => value - roundingTolerance)
        : [];
      return { ...outcome, support: supportOf(positions) };
    };

    const relaxed = solve({}, { relax: true, onIncumbent: undefined });
    if (relaxed.status === "infeasible" && !run.best) return run.prove("infeasible", noPortfolio);
    run.tighten(relaxed.bound);
    const counted = new Set(relaxed.support);
    if (variant === "oac" && counted.size > 0 && !run.stopped) {
      solve({ assets: [...counted] }, run.limits.nested(run.limits.remaining / 2));
    }
    while (run.iterate()) {
      const cutoff = variant === "oac" && run.best ? run.objective : undefined;
      const tighten = (bound: number): void => void run.tighten(Math.min(bound, run.objective));
      const { status, bound, support, stoppedBy, message } = solve(
        { counted: [...counted] },
        { cutoff, onBound: tighten },
      );
      if (status === "infeasible" && !run.best) return run.prove("infeasible", noPortfolio);
      tighten(bound);
      Object.assign(run.details, { iterations: run.iteration, binaries: counted.size + 1 });
      // A solver that gives up names no assets to add. The whole model is left, whose tree can branch past the trouble.
      const wanted = message ? indexList(instance.tracking.size) : support;
      if (wanted.every((asset) => counted.has(asset))) return run.note(stoppedBy, message);
      for (const asset of wanted) counted.add(asset);
      await run.limits.yieldToEvents();
    }
  },
});
