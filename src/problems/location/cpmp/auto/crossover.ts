import type { AssignmentCosts } from "./costs.js";
import type { FeasibleSolution, Solution } from "./solution.js";

/** What each cluster of a solution costs, its opening included. */
export function clusterCosts({ medians, clusters }: Solution, costs: AssignmentCosts): Float64Array {
  const totals = Float64Array.from(medians, (site) => costs.opening[site]);
  for (let client = 0; client < clusters.length; client++) {
    totals[clusters[client]] += costs.of(client, medians[clusters[client]]);
  }
  return totals;
}

export function withTotal(solution: Solution, costs: AssignmentCosts): FeasibleSolution {
  return { ...solution, total: clusterCosts(solution, costs).reduce((sum, cost) => sum + cost, 0) };
}

/**
 * Partition crossover. Clusters of two solutions that share a client or a site form parts, each of which can come
 * from either parent. Returns the cheapest child with p clusters, which is `first` itself unless it is better.
 */
export function crossover(
  first: FeasibleSolution,
  second: Solution,
  costs: AssignmentCosts,
): FeasibleSolution {
  const p = first.medians.length;
  const partOf = findParts(first, second);
  const [firstCosts, secondCosts] = [clusterCosts(first, costs), clusterCosts(second, costs)];
  // What changes, by part, when it is taken from the second parent.
  const costChange = new Float64Array(2 * p);
  const countChange = new Int32Array(2 * p);
  for (let cluster = 0; cluster < p; cluster++) {
    costChange[partOf[cluster]] -= firstCosts[cluster];
    countChange[partOf[cluster]]--;
    costChange[partOf[p + cluster]] += secondCosts[cluster];
    countChange[partOf[p + cluster]]++;
  }
  const noise = 1e-12 * first.total;
  const taken = chooseParts(costChange, countChange, noise);
  const change = costChange.reduce((sum, value, part) => sum + taken[part] * value, 0);
  if (change >= -noise) return first;

  // Clusters that stay keep their numbers, and new ones take those that fall free.
  const medians = first.medians.slice();
  const numbers = new Int32Array(p);
  for (let cluster = 0, free = 0; cluster < p; cluster++) {
    if (!taken[partOf[p + cluster]]) continue;
    while (!taken[partOf[free]]) free++;
    numbers[cluster] = free;
    medians[free++] = second.medians[cluster];
  }
  const clusters = first.clusters.map((own, client) =>
    taken[partOf[own]] ? numbers[second.clusters[client]] : own,
  );
  return { medians, clusters, total: first.total + change };
}

/** The part of each cluster of the first parent, followed by those of the second. */
function findParts(first: Solution, second: Solution): Int32Array {
  const p = first.medians.length;
  const parents = Int32Array.from({ length: 2 * p }, (_, cluster) => cluster);
  const root = (cluster: number): number => {
    let at = cluster;
    while (parents[at] !== at) at = parents[at] = parents[parents[at]];
    return at;
  };
  for (let client = 0; client < first.clusters.length; client++) {
    parents[root(p + second.clusters[client])] = root(first.clusters[client]);
  }
  const clusterAt = new Map(Array.from(first.medians, (site, cluster) => [site, cluster]));
  for (const [cluster, site] of second.medians.entries()) {
    const sharer = clusterAt.get(site);
    if (sharer !== undefined) parents[root(p + cluster)] = root(sharer);
  }
  return parents.map((_, cluster) => root(cluster));
}

/** The cheapest set of parts whose changes in the number of clusters cancel, by dynamic programming over their sum. */
function chooseParts(costChange: Float64Array, countChange: Int32Array, noise: number): Uint8Array {
  const taken = Uint8Array.from(costChange, (change, part) =>
    Number(countChange[part] === 0 && change < -noise),
  );
  const uneven = [...countChange.keys()].filter((part) => countChange[part] !== 0);
  const zero = uneven.reduce((sum, part) => sum + Math.max(0, countChange[part]), 0);
  let cheapest = new Float64Array(2 * zero + 1).fill(Infinity);
  cheapest[zero] = 0;
  const takes = uneven.map((part) => {
    const before = cheapest;
    cheapest = before.map((cost, sum) =>
      Math.min(cost, (before[sum - countChange[part]] ?? Infinity) + costChange[part]),
    );
    return Uint8Array.from(cheapest, (cost, sum) => Number(cost < before[sum]));
  });
  for (let k = uneven.length - 1, sum = zero; k >= 0; k--) {
    taken[uneven[k]] = takes[k][sum];
    if (takes[k][sum]) sum -= countChange[uneven[k]];
  }
  return taken;
}
