import { nearestSites } from "../../../../geometry/neighbours.js";
import type { Random } from "../../../../runtime/random.js";
import type { CpmpInstance } from "../instance.js";
import { ascend, type DualInformation, dualInformationOf } from "../lagrangean/ascent.js";
import { firstMultipliers } from "../lagrangean/first-multipliers.js";
import { CpmpRelaxation } from "../lagrangean/relaxation.js";
import { clusterSize, distanceEffort, moveCount } from "../size.js";
import { AggregatedInstance } from "./aggregation.js";
import { Annealer } from "./annealer.js";
import { Balancer } from "./balancer.js";
import { Clustering } from "./clustering.js";
import { AssignmentCosts } from "./costs.js";
import { dive } from "./dive.js";
import type { Solution } from "./solution.js";

/** A good solution, which may still break a load limit, and the dual information that led to it. */
export interface Start {
  readonly solution: Solution;
  readonly dualInfo: DualInformation;
}

export interface StartPlan {
  readonly random: Random;
  /** Randomness in the choice of medians. */
  readonly noise: number;
  /** Whether the phase that should end after this share of the start's time is overdue. */
  late(share: number): boolean;
  onBound?(bound: number): void;
  /** Shown a rough solution ahead of the final one. */
  onSolution?(solution: Solution): void;
}

/** Above this many clients to a cluster, location-allocation settles a solution faster than annealing does. */
const largeCluster = 30;
const mostDirectArcs = 1_500_000;
const groupsPerCluster = 12;

/** Whether the relaxation of the whole instance is too slow to wait for, and an aggregated one much faster. */
export function needsAggregation(instance: CpmpInstance): boolean {
  const { space, p } = instance;
  const slow = (space.clientCount * space.siteCount) / p > mostDirectArcs || distanceEffort(space) > 2e9;
  return slow && clusterSize(instance) > 2 * groupsPerCluster;
}

/** Bounds the instance, dives for medians, and settles the clients around them. */
export function startDirectly(instance: CpmpInstance, costs: AssignmentCosts, plan: StartPlan): Start {
  const { random, noise } = plan;
  const relaxation = new CpmpRelaxation(instance);
  const ascent = ascend(relaxation, firstMultipliers(instance), {
    factor: 0.05,
    patience: 4,
    leastFactor: 2e-4,
    stop({ value }) {
      plan.onBound?.(value);
      return plan.late(0.5);
    },
  });
  plan.onBound?.(ascent.value);
  const dualInfo = dualInformationOf(relaxation, ascent);
  const medians = dive(instance, relaxation, ascent, { noise, random, stop: () => plan.late(0.7) });
  const solution = assignNearest(instance, medians);
  if (clusterSize(instance) > largeCluster)
    return { solution: balance(instance, costs, solution, plan).solution, dualInfo };
  const annealer = new Annealer(instance, costs, random);
  annealer.favour(dualInfo.openShares);
  const schedule = {
    moves: moveCount(instance, 30),
    hot: 0.15,
    cold: 0.02,
    pastDeadline: () => plan.late(1),
  };
  return { solution: annealer.run(solution, schedule) ?? annealer.state.snapshot(), dualInfo };
}

/** Starts on an aggregated instance with few clients to a cluster, and refines that by location-allocation. */
export function startAggregated(
  instance: CpmpInstance,
  costs: AssignmentCosts,
  plan: StartPlan,
  groups = groupsPerCluster,
): Start {
  const aggregated = new AggregatedInstance(instance, costs, instance.p * groups, plan.random);
  const rough = startDirectly(aggregated.instance, new AssignmentCosts(aggregated.instance), {
    random: plan.random,
    noise: plan.noise,
    late: (share) => plan.late(0.6 * share),
  });
  const lifted = aggregated.liftSolution(rough.solution);
  plan.onSolution?.(lifted);
  const { solution, prices } = balance(instance, costs, lifted, plan);
  return {
    solution,
    dualInfo: aggregated.liftDualInformation(rough.dualInfo, (client) => prices[solution.clusters[client]]),
  };
}

/** Location-allocation until it stalls. Also returns each cluster's price of capacity. */
export function balance(
  instance: CpmpInstance,
  costs: AssignmentCosts,
  start: Solution,
  plan: Pick<StartPlan, "late">,
): { solution: Solution; prices: Float64Array } {
  const state = new Clustering(instance, costs);
  state.load(start);
  const balancer = new Balancer(state);
  for (let round = 0, last = Infinity; round < 40 && !plan.late(1) && balancer.round(); round++) {
    if (round > 2 && Math.abs(last - state.total) < 2e-5 * state.total) break;
    last = state.total;
  }
  balancer.restoreFeasibility();
  return { solution: state.snapshot(), prices: balancer.prices };
}

/** Each client at its nearest median, whatever the loads. */
export function assignNearest({ space, selfService }: CpmpInstance, medians: Int32Array): Solution {
  const clusterAt = new Map(Array.from(medians, (site, cluster) => [site, cluster]));
  const clusters = nearestSites(space, 1, medians).sites.map((site) => clusterAt.get(site) ?? 0);
  if (selfService) for (const [site, cluster] of clusterAt) clusters[site] = cluster;
  return { medians, clusters };
}
