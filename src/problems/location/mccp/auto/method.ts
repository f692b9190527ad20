import { z } from "zod";
import { stepOptions } from "../../../../algorithms/neighbourhood-search/model-search.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { solveFormulation } from "../../../../framework/model-methods/solver-methods.js";
import { defineMethod } from "../../../../framework/problem.js";
import { formulations } from "../formulations.js";
import { greedySolution } from "../greedy.js";
import type { MccpInstance, MccpSolution } from "../instance.js";
import { SwapAnnealing } from "./annealing.js";
import { nearArcs } from "./arcs.js";
import { MccpTree } from "./branching.js";

const tuning = {
  /** Rounds grow from about a millisecond of annealing to a few seconds, in arcs scanned. */
  firstWork: 2e5,
  mostWork: 4e8,
  /** With other threads to anneal, the first keeps to the proof once a round has this much work. */
  openingWork: 4e7,
  /** The tree's work for each unit of the annealing's. */
  treeShare: 2,
  /** The solver is asked only after the annealing has had this much. */
  solverWork: 5e6,
  /** The most coefficients with which the solver can be expected to prove an optimum, and to find any solution. */
  mostCoefficients: { proof: 3e4, solution: 2e6 },
};

export const auto = defineMethod({
  summary: "Annealing by swaps of sites, a Lagrangean bound, and branch and bound over the sites",
  parameters: z.object({}),
  parallel: true,
  async run(instance: MccpInstance, run: MethodRun<MccpSolution>): Promise<void> {
    const { limits, team } = run;
    const start = run.best ?? greedySolution(instance);
    run.offerIfFeasible(start);
    const arcs = nearArcs(instance);
    const annealing = new SwapAnnealing(instance, arcs, run, start);
    const tree = team.index === 0 ? new MccpTree(instance, arcs, run) : undefined;
    const size = formulations.strong.size?.(instance) ?? 0;
    // The Lagrangean bound sees one type of each client, so the solver's is stronger where clients have several.
    const prefersSolver = size < tuning.mostCoefficients.proof && hasMixedDemands(instance);
    for (let work = tuning.firstWork; run.iterate(); work = Math.min(2 * work, tuning.mostWork)) {
      if (!tree || team.size === 1 || work < tuning.openingWork) annealing.cool(work);
      // Without a solution the ascent has no target, so it only gives a first bound.
      if (run.best) await tree?.advance(tuning.treeShare * work);
      else tree?.ascend(() => !run.stopped && run.bound === -Infinity);
      if (
        tree &&
        work > tuning.solverWork &&
        !run.stopped &&
        (run.best ? prefersSolver : size < tuning.mostCoefficients.solution)
      ) {
        const options = stepOptions(run, { stepTimeLimit: Math.max(1, limits.elapsed) });
        await solveFormulation(formulations.strong, instance, run, {
          ...options,
          solutionLimit: run.best ? undefined : 1,
        });
      }
      run.shareBest();
      await limits.yieldToEvents();
    }
  },
});

export const lagrangean = defineMethod({
  summary: "A knapsack for each site and type, by the volume algorithm",
  parameters: z.object({}),
  run(instance: MccpInstance, run: MethodRun<MccpSolution>): void {
    new MccpTree(instance, nearArcs(instance), run).ascend(() => run.iterate());
  },
});

function hasMixedDemands({ types, demands }: MccpInstance): boolean {
  for (let at = 0; at < demands.length; at += types) {
    if (demands.subarray(at, at + types).filter((demand) => demand > 0).length > 1) return true;
  }
  return false;
}
