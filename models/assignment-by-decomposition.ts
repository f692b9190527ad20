// Generalised assignment as a plain model. Naming the rows "each job is done once" leaves a knapsack for each agent, and
// gives the bound that generalized-assignment.ts works out by hand, with a proof of optimality on top.
import { type DecompositionResult, Model, type ModelSolution, solveByBranchAndPrice, sum } from "matheur";
import type { Assignment } from "./generalized-assignment.js";

export function assignJobs({
  costs,
  weights,
  capacities,
}: Assignment): Promise<DecompositionResult<ModelSolution>> {
  const [agents, jobs] = [capacities.length, costs[0].length];
  const model = new Model("assignment");
  const gives = model.binaries("gives", [agents, jobs]);
  model.minimize(sum(agents, jobs, (a, j) => gives(a, j).times(costs[a][j])));
  const done = model.constrain("done", [jobs], (j) => sum(agents, (a) => gives(a, j)).eq(1));
  model.constrain("load", [agents], (a) =>
    sum(jobs, (j) => gives(a, j).times(weights[a][j])).le(capacities[a]),
  );
  return solveByBranchAndPrice(model, { dualize: done });
}
