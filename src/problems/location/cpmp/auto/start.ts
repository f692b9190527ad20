import { nearestSites } from "../../../../geometry/neighbours.js";
import type { Random } from "../../../../runtime/random.js";
import type { CpmpInstance } from "../instance.js";
import { CpmpRelaxation } from "../relaxation.js";
import { Annealer } from "./annealer.js";
import { ascend, type Guidance, guidanceOf } from "./ascent.js";
import { Balancer } from "./balancer.js";
import { Clustering } from "./clustering.js";
import { Coarse } from "./coarsen.js";
import { Costs } from "./costs.js";
import { dive } from "./dive.js";
import { firstMultipliers } from "./first-multipliers.js";
import type { Layout } from "./layout.js";
import { clusterSize, distanceEffort, moveCount } from "./size.js";

/** A good layout, which may still break a load limit, and the guidance that led to it. */
export interface Start {
  readonly layout: Layout;
  readonly guidance: Guidance;
}

export interface StartPlan {
  readonly random: Random;
  /** Randomness in the choice of medians. */
  readonly noise: number;
  /** Whether the phase that should end after this share of the start's time is overdue. */
  late(share: number): boolean;
  onBound?(bound: number): void;
  /** Shown a rough layout ahead of the final one. */
  onLayout?(layout: Layout): void;
}

/** Above this many clients to a cluster, location-allocation settles a layout faster than annealing does. */
const largeCluster = 30;
const mostDirectArcs = 1_500_000;
const groupsPerCluster = 12;

/** Whether the relaxation of the whole instance is too slow to wait for, and a coarse one much faster. */
export function needsCoarsening(instance: CpmpInstance): boolean {
  const { space, p } = instance;
  const slow = (space.clientCount * space.siteCount) / p > mostDirectArcs || distanceEffort(space) > 2e9;
  return slow && clusterSize(instance) > 2 * groupsPerCluster;
}

/** Bounds the instance, dives for medians, and settles the clients around them. */
export function startDirectly(instance: CpmpInstance, costs: Costs, plan: StartPlan): Start {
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
  const guidance = guidanceOf(relaxation, ascent);
  const medians = dive(instance, relaxation, ascent, { noise, random, stop: () => plan.late(0.7) });
  const layout = assignNearest(instance, medians);
  if (clusterSize(instance) > largeCluster)
    return { layout: balance(instance, costs, layout, plan).layout, guidance };
  const annealer = new Annealer(instance, costs, random);
  annealer.favour(guidance.openShares);
  const schedule = {
    moves: moveCount(instance, 30),
    hot: 0.15,
    cold: 0.02,
    hurry: () => plan.late(1),
  };
  return { layout: annealer.run(layout, schedule) ?? annealer.state.snapshot(), guidance };
}

/** Starts on a likeness of the instance with few clients to a cluster, and refines that by location-allocation. */
export function startCoarsely(
  instance: CpmpInstance,
  costs: Costs,
  plan: StartPlan,
  groups = groupsPerCluster,
): Start {
  const coarse = new Coarse(instance, costs, instance.p * groups, plan.random);
  const rough = startDirectly(coarse.instance, new Costs(coarse.instance), {
    random: plan.random,
    noise: plan.noise,
    late: (share) => plan.late(0.6 * share),
  });
  const lifted = coarse.liftLayout(rough.layout);
  plan.onLayout?.(lifted);
  const { layout, prices } = balance(instance, costs, lifted, plan);
  return {
    layout,
    guidance: coarse.liftGuidance(rough.guidance, (client) => prices[layout.clusters[client]]),
  };
}

/** Location-allocation until it stalls. Also returns each cluster's price of capacity. */
export function balance(
  instance: CpmpInstance,
  costs: Costs,
  start: Layout,
  plan: Pick<StartPlan, "late">,
): { layout: Layout; prices: Float64Array } {
  const state = new Clustering(instance, costs);
  state.load(start);
  const balancer = new Balancer(state);
  for (let round = 0, last = Infinity; round < 40 && !plan.late(1) && balancer.round(); round++) {
    if (round > 2 && Math.abs(last - state.total) < 2e-5 * state.total) break;
    last = state.total;
  }
  balancer.harden();
  return { layout: state.snapshot(), prices: balancer.prices };
}

/** Each client at its nearest median, whatever the loads. */
export function assignNearest({ space, selfService }: CpmpInstance, medians: Int32Array): Layout {
  const clusterAt = new Map(Array.from(medians, (site, cluster) => [site, cluster]));
  const clusters = nearestSites(space, 1, medians).sites.map((site) => clusterAt.get(site) ?? 0);
  if (selfService) for (const [site, cluster] of clusterAt) clusters[site] = cluster;
  return { medians, clusters };
}
