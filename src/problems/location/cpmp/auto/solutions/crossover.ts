import {
  type Partition,
  partitionCrossover,
} from "../../../../../algorithms/local-search/partition-crossover.js";
import { total } from "../../../../../collections/arrays.js";
import type { AssignmentCosts } from "./costs.js";
import type { FeasibleSolution, Solution } from "./solution.js";

/** What each cluster of a solution costs, its opening included. */
function clusterCosts({ medians, clusters }: Solution, costs: AssignmentCosts): Float64Array {
  const totals = Float64Array.from(medians, (site) => costs.opening[site]);
  for (let client = 0; client < clusters.length; client++) {
    totals[clusters[client]] += costs.of(client, medians[clusters[client]]);
  }
  return totals;
}

export function withTotal(solution: Solution, costs: AssignmentCosts): FeasibleSolution {
  return { ...solution, total: total(clusterCosts(solution, costs)) };
}

/** The cheapest child of a partition crossover, which is `first` itself unless there is a better one. */
export function crossover(
  first: FeasibleSolution,
  second: Solution,
  costs: AssignmentCosts,
): FeasibleSolution {
  const partition = (parent: Solution): Partition => ({
    clusters: parent.clusters,
    costs: clusterCosts(parent, costs),
    owners: parent.medians,
  });
  const child = partitionCrossover(partition(first), partition(second));
  if (!child) return first;
  const medians = child.inherited.map((other, cluster) =>
    other < 0 ? first.medians[cluster] : second.medians[other],
  );
  return { medians, clusters: child.clusters, total: first.total + child.change };
}
