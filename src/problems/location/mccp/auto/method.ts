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

/** Rounds grow from about a millisecond of annealing to a few seconds. */
const firstWork = 2e5;
const mostWork = 4e8;
/** The solver is asked only after the annealing has had this much. */
const solverWork = 5e6;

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
    const prefersSolver = size < 3e4 && hasMixedDemands(instance);
    for (let work = firstWork; run.iterate(); work = Math.min(2 * work, mostWork)) {
      // With company, the first thread keeps to the proof once the opening rounds are over.
      if (!tree || team.size === 1 || work < mostWork / 10) annealing.cool(work);
      if (run.best) await tree?.advance(2 * work);
      else tree?.ascend(() => !run.stopped && run.bound === -Infinity);
      if (tree && work > solverWork && !run.stopped && (run.best ? prefersSolver : size < 2e6)) {
        const options = stepOptions(run, { stepTimeLimit: Math.max(1, limits.elapsed) });
        await solveFormulation(formulations.strong, instance, run, {
          ...options,
          solutionLimit: run.best ? undefined : 1,
        });
      }
      run.shareBest();
      await limits.breathe();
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
