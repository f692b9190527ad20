import { Allocation } from "./allocation.js";
import { improveByExchanges } from "./exchanges.js";
import { assignByRegret, assignInOrder } from "./greedy.js";
import { type Recentring, recentre } from "./medians.js";
import { beats, type Plan, type Setting } from "./setting.js";

/** Cooper's location-allocation: assigns clients and moves medians in turn, for as long as the solution improves. */
export function alternate(
  setting: Setting,
  medians: readonly number[],
  assign: (medians: readonly number[]) => Plan | undefined,
  rule: Recentring = {},
): Plan | undefined {
  let best: Plan | undefined;
  for (let current = medians; ; ) {
    const assigned = assign(current);
    const plan = assigned && recentre(setting, assigned, rule);
    if (!beats(plan, best)) return best;
    best = plan;
    setting.keep(best);
    if (setting.run.stopped || !beats(plan, assigned)) return best;
    current = best.solution.medians;
  }
}

/** CAPCLUST (Mulvey and Beck 1984) from given medians: greedy assignment in order of regret, re-centring, then swaps. */
export function capclust(setting: Setting, medians: readonly number[]): Plan | undefined {
  const settled = alternate(setting, medians, (fixed) =>
    assignInOrder(new Allocation(setting, fixed), "regret").plan(),
  );
  const plan = settled && improveByExchanges(allocationOf(setting, settled), { swaps: true }).plan();
  setting.keep(plan);
  return plan;
}

/** A solution in the form in which clients can be moved. */
export function allocationOf(setting: Setting, { solution }: Plan): Allocation {
  const allocation = new Allocation(setting, solution.medians);
  const clusterAt = new Map(solution.medians.map((site, cluster) => [site, cluster]));
  for (const client of allocation.movable)
    allocation.move(client, clusterAt.get(solution.assignment[client]) as number);
  return allocation;
}

/** MTHG (Martello and Toth 1981): assignment by regret, then improving transfers. */
export function mthg(setting: Setting, medians: readonly number[]): Plan | undefined {
  return improveByExchanges(assignByRegret(new Allocation(setting, medians)), { transfers: true }).plan();
}

/** The location-allocation and interchange-transfer heuristics of Lorena and Senne (2003) in turn, until neither improves. */
export function searchLocally(setting: Setting, medians: readonly number[], mostChanges: number): void {
  const rule = { mostChanges, keepCapacity: true };
  let plan = alternate(setting, medians, (fixed) => mthg(setting, fixed), rule);
  while (plan && !setting.run.stopped) {
    const start = plan.solution.medians;
    const exchanged = improveByExchanges(allocationOf(setting, plan), {
      transfers: true,
      swaps: true,
    }).plan();
    if (!beats(exchanged, plan)) return;
    plan = alternate(setting, start, (fixed) => (fixed === start ? exchanged : mthg(setting, fixed)), rule);
  }
}
