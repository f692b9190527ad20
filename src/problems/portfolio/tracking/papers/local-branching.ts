import { z } from "zod";
import {
  localBranching,
  type NeighbourhoodRule,
} from "../../../../algorithms/neighbourhood-search/local-branching.js";
import type { RegionState } from "../../../../algorithms/neighbourhood-search/regions.js";
import { adoptResult, driverOptions } from "../../../../framework/driver-runs.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { defineMethod } from "../../../../framework/problem.js";
import { sum } from "../../../../model/expression.js";
import type { InvestedInstance } from "../../shared/invested/instance.js";
import { buildInvested } from "../../shared/invested/model.js";
import { beginInvested } from "../../shared/invested/programme.js";
import { padded, partSolver, searchAroundBest } from "../../shared/neighbourhoods.js";
import type { Portfolio } from "../../shared/portfolio.js";
import { supportOf } from "../../shared/vectors.js";
import { GeneticAlgorithm, geneticParameters, refuseUnequalWeights } from "./genetic.js";

const branchingParameters = z.object({
  candidates: z
    .int()
    .min(1)
    .default(100)
    .describe("stocks in each subproblem; with all of them the search is exact"),
  stepTimeLimit: z.number().positive().optional().describe("seconds for each subproblem (default: no limit)"),
});

export const localBranchingMethod = defineMethod({
  summary: "Local branching on the stocks held: the second stage of Strub and Trautmann (2018) alone",
  parameters: branchingParameters,
  async run(instance: InvestedInstance, run: MethodRun<Portfolio>, parameters) {
    if (!run.best) await beginInvested(instance, run);
    await branchFromBest(instance, run, parameters);
  },
});

export const twoStage = defineMethod({
  summary: "The genetic algorithm, then local branching (Strub and Trautmann 2018)",
  parameters: geneticParameters.extend(branchingParameters.shape),
  refusal: refuseUnequalWeights,
  async run(instance: InvestedInstance, run: MethodRun<Portfolio>, parameters) {
    const { limits } = run;
    const algorithm = new GeneticAlgorithm(instance, run, parameters);
    let generations = 0;
    for (; generations < parameters.generations && !run.stopped; generations++) {
      // Unlike the paper, this keeps half of the time for the second stage.
      if (!limits.repeatable && limits.elapsed > limits.timeLimit / 2) break;
      algorithm.breed();
      await limits.yieldToEvents();
    }
    run.details.generations = generations;
    run.details.firstStage = run.objective;
    await branchFromBest(instance, run, parameters);
  },
});

async function branchFromBest(
  instance: InvestedInstance,
  run: MethodRun<Portfolio>,
  { candidates, stepTimeLimit = Infinity }: z.output<typeof branchingParameters>,
): Promise<void> {
  const { stocks } = instance.market;
  if (!run.best || run.stopped) return;
  const solve = await partSolver(run, stepTimeLimit);
  const first = buildInvested(instance, supportOf(run.best.weights));
  if (instance.limits.minWeight > 0) first.model.constrain("kept", sum(first.held).eq(first.held.size));
  solve(first);
  if (run.stopped) return;
  // Each failure moves on to the next ring of flips: 1 or 2, then 3 or 4, until none is left.
  if (stocks <= candidates)
    return branchOnAll(instance, run, { radius: 2, radiusStep: 2, diversify: false, stepTimeLimit });

  const odds = new Float64Array(stocks).fill(1);
  // Where the holdings alone fill the subproblem, it still needs some newcomers.
  const size = Math.max(candidates, Math.min(instance.limits.holdings, stocks) + 1);
  function* flipLimits(state: RegionState<Portfolio>): Iterable<number> {
    for (;;) yield 2 + state.failures;
  }
  await searchAroundBest(run, flipLimits, (most, { solution: { weights }, objective }) => {
    const chosen = padded(supportOf(weights), size, odds, run.random);
    const part = buildInvested(instance, chosen);
    const flips = sum(chosen, (i) => (weights[i] > 0 ? part.held(i).negated().plus(1) : part.held(i)));
    part.model.constrain("flips", flips.between(1, most));
    solve(part, { cutoff: objective });
  });
}

async function branchOnAll(
  instance: InvestedInstance,
  run: MethodRun<Portfolio>,
  rule: NeighbourhoodRule,
): Promise<void> {
  const { model, held, decode, encode } = buildInvested(instance);
  const result = await localBranching(model, {
    ...driverOptions(run),
    ...rule,
    binaries: held,
    solver: await run.loadSolver(),
    start: encode(run.best as Portfolio),
    root: false,
    onSolution: ({ columns }) => run.offerIfFeasible(decode(columns)),
  });
  adoptResult(run, result);
}
