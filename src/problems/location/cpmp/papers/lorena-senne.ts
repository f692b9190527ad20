import { z } from "zod";
import type { Method } from "../../../../framework/problem.js";
import { count, positive } from "../../shared/parameters.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { classicMethod } from "./classic-method.js";
import { mthg, searchLocally } from "./parts/alternation.js";
import { HeuristicContext } from "./parts/context.js";
import { followSubgradients } from "./parts/surrogate.js";

/** A bounding method looks for a solution once in so many steps, since it needs one only for its step length. */
const searchInterval = 25;

const stepRule = z.object({
  factor: positive(2, "the first step factor, π"),
  patience: count(30, "steps without a better bound before π is halved"),
  leastFactor: positive(0.005, "stop when π is down to this"),
});

export const lorenaSenne = classicMethod({
  summary:
    "Lagrangean/surrogate relaxation with location-allocation and interchanges (Lorena and Senne 2003)",
  parameters: stepRule.extend({
    surrogate: z.boolean().default(true).describe("scale the multipliers by a line search"),
    localSearch: z.boolean().default(true).describe("improve each assignment; without it the method is SubG"),
    maxChanges: count(3, "changes of median before the clients are assigned again"),
  }),
  async run(context, parameters) {
    // The heuristics are deterministic, and the later steps choose the same sites again and again.
    const tried = new Set<string>();
    await followSubgradients(context, {
      ...parameters,
      shortfall: "best",
      visit({ chosen }) {
        const medians = [...chosen.toSorted()];
        if (tried.size === tried.add(medians.join()).size) return true;
        if (parameters.localSearch) searchLocally(context, medians, parameters.maxChanges);
        else context.keep(mthg(context, medians));
        return true;
      },
    });
  },
});

/** A bounding method on the same loop. */
export function subgradientBound(surrogate: boolean): Method<CpmpInstance, CpmpSolution, typeof stepRule> {
  return {
    summary: `The Lagrangean${surrogate ? "/surrogate" : ""} relaxation by subgradient steps (Lorena and Senne 2003)`,
    parameters: stepRule,
    async run(instance, run, rule): Promise<void> {
      // The heuristics know no minimum load, so a solution of theirs may be infeasible.
      const context = new HeuristicContext(instance, run, (solution) => run.offerIfFeasible(solution));
      context.best = run.best && context.score(run.best);
      await followSubgradients(context, {
        ...rule,
        surrogate,
        shortfall: "best",
        visit({ chosen }) {
          if (run.iteration % searchInterval === 0) searchLocally(context, [...chosen], Infinity);
          return true;
        },
      });
    },
  };
}
