import { Allocation } from "./allocation.js";
import { beats, type HeuristicContext, type Plan } from "./context.js";
import { improveByExchanges } from "./exchanges.js";
import { assignByRegret, assignInOrder } from "./greedy.js";
import { type Recentring, recentre } from "./medians.js";

/** Cooper's location-allocation: assigns clients and moves medians in turn, for as long as the solution improves. */
export function alternate(
  context: HeuristicContext,
  medians: readonly number[],
  assign: (medians: readonly number[]) => Plan | undefined,
  rule: Recentring = {},
): Plan | undefined {
  let best: Plan | undefined;
  for (let current = medians; ; ) {
    const assigned = assign(current);
    const plan = assigned && recentre(context, assigned, rule);
    if (!beats(plan, best)) return best;
    best = plan;
    context.keep(best);
    if (context.run.stopped || !beats(plan, assigned)) return best;
    current = best.solution.medians;
  }
}

/** CAPCLUST (Mulvey and Beck 1984) from given medians: greedy assignment in order of regret, re-centring, then swaps. */
export function capclust(context: HeuristicContext, medians: readonly number[]): Plan | undefined {
  const settled = alternate(context, medians, (fixed) =>
    assignInOrder(new Allocation(context, fixed), "regret").plan(),
  );
  const plan = settled && improveByExchanges(allocationOf(context, settled), { swaps: true }).plan();
  context.keep(plan);
  return plan;
}

/** A solution in the form in which clients can be moved. */
function allocationOf(context: HeuristicContext, { solution }: Plan): Allocation {
  const allocation = new Allocation(context, solution.medians);
  const clusterAt = new Map(solution.medians.map((site, cluster) => [site, cluster]));
  for (const client of allocation.movable)
    allocation.move(client, clusterAt.get(solution.assignment[client]) as number);
  return allocation;
}

/** MTHG (Martello and Toth 1981): assignment by regret, then improving transfers. */
export function mthg(context: HeuristicContext, medians: readonly number[]): Plan | undefined {
  return improveByExchanges(assignByRegret(new Allocation(context, medians)), { transfers: true }).plan();
}

/** The location-allocation and interchange-transfer heuristics of Lorena and Senne (2003) in turn, until neither improves. */
export function searchLocally(
  context: HeuristicContext,
  medians: readonly number[],
  mostChanges: number,
): void {
  const rule = { mostChanges, keepCapacity: true };
  let plan = alternate(context, medians, (fixed) => mthg(context, fixed), rule);
  while (plan && !context.run.stopped) {
    const start = plan.solution.medians;
    const exchanged = improveByExchanges(allocationOf(context, plan), {
      transfers: true,
      swaps: true,
    }).plan();
    if (!beats(exchanged, plan)) return;
    plan = alternate(context, start, (fixed) => (fixed === start ? exchanged : mthg(context, fixed)), rule);
  }
}
