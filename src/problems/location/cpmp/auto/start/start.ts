import { nearestSites } from "../../../../../geometry/neighbours.js";
import type { Random } from "../../../../../runtime/random.js";
import type { CpmpInstance } from "../../instance.js";
import { ascend, type DualInformation, dualInformationOf, stepsFromGuess } from "../../lagrangean/ascent.js";
import { firstMultipliers } from "../../lagrangean/first-multipliers.js";
import { CpmpRelaxation } from "../../lagrangean/relaxation.js";
import { clusterSize, distanceEffort, hasEqualDemands } from "../../size.js";
import { type AllocationPlan, locateAndAllocate } from "../allocation/location-allocation.js";
import { Annealer, coolSchedule } from "../annealing/annealer.js";
import { AssignmentCosts } from "../solutions/costs.js";
import type { Solution } from "../solutions/solution.js";
import { AggregatedInstance } from "./aggregation.js";
import { dive } from "./dive.js";

/** A good solution, which may still break a load limit, and the dual information that led to it. */
export interface Start {
  readonly solution: Solution;
  readonly dualInfo: DualInformation;
  /** By cluster, the price of its capacity, where the start of an aggregated instance can pass that on. */
  readonly prices?: Float64Array;
}

/** How to aggregate. By default there are few groups, and their instance starts directly. */
export interface Aggregation {
  /** For each median. */
  readonly groups?: number;
  /** For the grouping alone, which threads that go on together must have in common. */
  readonly random?: Random;
  start?(instance: CpmpInstance, costs: AssignmentCosts, plan: StartPlan): Start;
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

const tuning = {
  /** Above this many clients to a cluster, location-allocation settles a solution faster than annealing does. */
  largeCluster: 30,
  /** The relaxation is too slow with more arcs, or with more multiplications to find them in many dimensions. */
  mostDirectArcs: 1_500_000,
  mostDistanceEffort: 2e9,
  /** The clients of an aggregated instance for each median. */
  groupsPerCluster: 12,
  /** The shares of the start's time by which the ascent, the dive and all work on an aggregated instance end. */
  deadlines: { ascent: 0.5, dive: 0.7, aggregated: 0.6, allocation: 1.8 },
};

/** Whether location-allocation settles new medians better than annealing does. With equal demands its assignment is exact. */
export function suitsAllocation(instance: CpmpInstance): boolean {
  return clusterSize(instance) > tuning.largeCluster || hasEqualDemands(instance);
}

/** Whether the volume algorithm over all arcs is too slow to wait for. */
export function isRelaxationSlow({ space, p }: CpmpInstance): boolean {
  return (
    (space.clientCount * space.siteCount) / p > tuning.mostDirectArcs ||
    distanceEffort(space) > tuning.mostDistanceEffort
  );
}

/** Whether that is so, and an aggregated instance is much faster. */
export function needsAggregation(instance: CpmpInstance): boolean {
  return isRelaxationSlow(instance) && clusterSize(instance) > 2 * tuning.groupsPerCluster;
}

/** Bounds the instance, dives for medians, and settles the clients around them. */
export function startDirectly(instance: CpmpInstance, costs: AssignmentCosts, plan: StartPlan): Start {
  const { random, noise } = plan;
  const relaxation = new CpmpRelaxation(instance);
  const ascent = ascend(relaxation, firstMultipliers(instance), {
    ...stepsFromGuess,
    stop({ value }) {
      plan.onBound?.(value);
      return plan.late(tuning.deadlines.ascent);
    },
  });
  plan.onBound?.(ascent.value);
  const dualInfo = dualInformationOf(relaxation, ascent);
  const medians = dive(instance, relaxation, ascent, {
    noise,
    random,
    stop: () => plan.late(tuning.deadlines.dive),
  });
  const solution = assignNearest(instance, medians);
  if (suitsAllocation(instance))
    return { ...locateAndAllocate(instance, costs, solution, allocationPlan(plan)), dualInfo };
  const annealer = new Annealer(instance, costs, random);
  annealer.favour(dualInfo.openShares);
  const schedule = { ...coolSchedule(instance), pastDeadline: () => plan.late(1) };
  return { solution: annealer.run(solution, schedule) ?? annealer.state.snapshot(), dualInfo };
}

/** Starts on an aggregated instance with few clients to a cluster, and refines that by location-allocation. */
export function startAggregated(
  instance: CpmpInstance,
  costs: AssignmentCosts,
  plan: StartPlan,
  { groups = tuning.groupsPerCluster, random = plan.random, start = startDirectly }: Aggregation = {},
): Start {
  const aggregated = new AggregatedInstance(instance, costs, Math.round(instance.p * groups), random);
  const rough = start(aggregated.instance, new AssignmentCosts(aggregated.instance), {
    random: plan.random,
    noise: plan.noise,
    late: (share) => plan.late(tuning.deadlines.aggregated * share),
    onSolution: plan.onSolution && ((solution) => plan.onSolution?.(aggregated.liftSolution(solution))),
  });
  const lifted = aggregated.liftSolution(rough.solution);
  plan.onSolution?.(lifted);
  const { solution, prices } = locateAndAllocate(instance, costs, lifted, {
    ...allocationPlan(plan),
    prices: rough.prices && aggregated.liftPrices(rough.prices),
  });
  return {
    solution,
    dualInfo: aggregated.liftDualInformation(rough.dualInfo, (client) => prices[solution.clusters[client]]),
  };
}

function allocationPlan(plan: StartPlan): AllocationPlan {
  return { late: () => plan.late(1), stop: () => plan.late(tuning.deadlines.allocation) };
}

/** Each client at its nearest median, whatever the loads. */
export function assignNearest({ space, selfService }: CpmpInstance, medians: Int32Array): Solution {
  const clusterAt = new Map(Array.from(medians, (site, cluster) => [site, cluster]));
  const clusters = nearestSites(space, 1, medians).sites.map((site) => clusterAt.get(site) ?? 0);
  if (selfService) for (const [site, cluster] of clusterAt) clusters[site] = cluster;
  return { medians, clusters };
}
