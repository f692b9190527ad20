import { distanceFunction, type PointSpace } from "../../../../../geometry/space.js";
import type { Random } from "../../../../../runtime/random.js";
import { zeroTolerance } from "../../../../../runtime/tolerances.js";
import { clustersOf, type HeuristicContext, type Plan } from "./context.js";

/** The sites that must be open, and others at random. */
export function randomMedians(
  context: HeuristicContext,
  given: readonly number[] = context.instance.mustOpen,
): number[] {
  const { p, space } = context.instance;
  const medians = new Set(given);
  for (const site of context.run.random.sample(space.siteCount, space.siteCount)) {
    if (medians.size < p && context.canOpen(site)) medians.add(site);
  }
  return [...medians];
}

/** Above any squared distance, and yet finite when summed. */
const beyondAnyDistance = 1e200;

/** k-means++ (Arthur and Vassilvitskii 2007): each median is drawn in proportion to its squared distance from the others. */
export function spreadMedians(context: HeuristicContext): number[] {
  const { instance, run, clientCount } = context;
  const distance = distanceFunction(instance.space);
  const medians: number[] = [];
  const weights = new Float64Array(clientCount).map((_, site) =>
    context.canOpen(site) ? beyondAnyDistance : 0,
  );
  while (medians.length < instance.p && !run.limits.expired) {
    const site = instance.mustOpen[medians.length] ?? drawInProportion(run.random, weights);
    if (site < 0) break;
    medians.push(site);
    weights[site] = 0;
    for (let client = 0; client < clientCount; client++) {
      const length = distance(client, site);
      if (length * length < weights[client]) weights[client] = length * length;
    }
  }
  return randomMedians(context, medians);
}

/** An index drawn in proportion to its weight, or −1 if all are zero. */
function drawInProportion(random: Random, weights: Float64Array): number {
  let left = 0;
  for (let k = 0; k < weights.length; k++) left += weights[k];
  left *= random.next();
  for (let k = 0; k < weights.length; k++) {
    left -= weights[k];
    if (left < 0) return k;
  }
  return -1;
}

export interface Recentring {
  /** Stop after this many improvements, each the first that is found (Lorena and Senne 2003). */
  readonly mostChanges?: number;
  /** A new median must have at least the capacity of the old one, not just enough for the load. */
  readonly keepCapacity?: boolean;
  /** Try only the member nearest to the centroid (Gnägi and Baumann 2021). */
  readonly approximate?: boolean;
}

/** A cluster with more members than this takes long enough for the clock to be read first. */
const slowCluster = 200;

/** Moves each median to the member from which its cluster is served most cheaply. */
export function recentre(context: HeuristicContext, plan: Plan, rule: Recentring = {}): Plan {
  const { instance, limits, homes } = context;
  const { space, demands } = instance;
  const open = new Set(plan.solution.medians);
  const assignment = [...plan.solution.assignment];
  const medians: number[] = [];
  let changesLeft = rule.mostChanges ?? Infinity;
  for (const [median, members] of clustersOf(plan.solution)) {
    let best = median;
    if (!context.required.has(median) && !(members.length > slowCluster && context.run.limits.expired)) {
      const load = members.reduce((total, client) => total + demands[client], 0);
      const approximate = rule.approximate && space.kind === "points" && members.length > 0;
      let least = clusterCost(context, members, median, Infinity);
      for (const client of approximate ? [nearestToCentroid(space, members)] : members) {
        const site = homes[client];
        if (changesLeft === 0) break;
        if (site < 0 || open.has(site) || limits[site] < (rule.keepCapacity ? limits[best] : load)) continue;
        const cost = clusterCost(context, members, site, least);
        if (cost >= least * (1 - zeroTolerance)) continue;
        least = cost;
        best = site;
        changesLeft--;
      }
    }
    open.delete(median);
    open.add(best);
    medians.push(best);
    for (const client of members) assignment[client] = best;
  }
  return context.score({ medians, assignment });
}

/** Gives up once the cost reaches `enough`. */
function clusterCost(
  { cost, instance }: HeuristicContext,
  members: readonly number[],
  site: number,
  enough: number,
): number {
  let total = instance.openingCosts[site];
  for (let k = 0; k < members.length && total < enough; k++) total += cost(members[k], site);
  return total;
}

function nearestToCentroid({ clients, dimension }: PointSpace, members: readonly number[]): number {
  const offsets = new Float64Array(members.length);
  for (let axis = 0; axis < dimension; axis++) {
    const mean =
      members.reduce((total, client) => total + clients[client * dimension + axis], 0) / members.length;
    for (const [k, client] of members.entries())
      offsets[k] += (clients[client * dimension + axis] - mean) ** 2;
  }
  return members[offsets.reduce((best, offset, k) => (offset < offsets[best] ? k : best), 0)];
}
