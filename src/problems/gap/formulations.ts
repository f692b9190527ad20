import { type DecodedModel, Model, sum } from "matheur";
import type { GapInstance, GapSolution } from "./instance.js";

export function standardModel(instance: GapInstance): DecodedModel<GapSolution> {
  const { agents, jobs, costs, weights, capacities } = instance;
  const model = new Model("gap");
  const assign = model.binaries("assign", [agents, jobs]);

  const total = sum(agents, jobs, (i, j) => assign(i, j).times(costs[i * jobs + j]));
  if (instance.maximize) model.maximize(total);
  else model.minimize(total);
  model.constrain("done", [jobs], (j) => sum(agents, (i) => assign(i, j)).eq(1));
  model.constrain("load", [agents], (i) =>
    sum(jobs, (j) => assign(i, j).times(weights[i * jobs + j])).le(capacities[i]),
  );

  return {
    model,
    decode(solution): GapSolution {
      const assignment = new Array<number>(jobs).fill(-1);
      for (const [arc, value] of assign.within(solution.columns).entries()) {
        if (value > 0.5) assignment[arc % jobs] = Math.floor(arc / jobs);
      }
      return { assignment };
    },
    encode({ assignment }): Float64Array {
      const values = new Float64Array(model.columnCount);
      for (const [j, i] of assignment.entries()) values[assign(i, j).column] = 1;
      return values;
    },
  };
}
