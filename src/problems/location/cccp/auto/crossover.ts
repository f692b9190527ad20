import type { Partition } from "../../../../algorithms/local-search/partition-crossover.js";
import { partitionCrossover } from "../../../../algorithms/local-search/partition-crossover.js";
import { indices } from "../../../../collections/arrays.js";
import type { Clusters } from "../clusters.js";

/** Partition crossover in place: `best` takes the groups of clusters that `other` has more cheaply. Returns whether it took any. */
export function adoptBetterGroups(best: Clusters, other: Clusters): boolean {
  const partition = ({ clusterOf, costs }: Clusters): Partition => ({ clusters: clusterOf, costs });
  const child = partitionCrossover(partition(best), partition(other));
  if (!child) return false;
  const replaced = indices(best.p).filter((cluster) => child.inherited[cluster] >= 0);
  for (const cluster of replaced) {
    for (const point of other.members[child.inherited[cluster]]) best.move(point, cluster);
  }
  for (const cluster of replaced) best.refresh(cluster);
  return true;
}
