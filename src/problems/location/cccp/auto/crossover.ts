import { indices } from "../../../../collections/arrays.js";
import type { Clusters } from "../clusters.js";

/**
 * Partition crossover. Two partitions fall into groups of clusters that cover the same points in both, and `best` takes
 * each group that `other` clusters more cheaply. Returns whether it took any.
 */
export function adoptBetterGroups(best: Clusters, other: Clusters): boolean {
  const { p } = best;
  // Nodes below p are the clusters of `best`, and the others those of `other`.
  const parents = indices(2 * p);
  const find = (start: number): number => {
    let node = start;
    while (parents[node] !== node) node = parents[node] = parents[parents[node]];
    return node;
  };
  for (let point = 0; point < best.clusterOf.length; point++) {
    parents[find(best.clusterOf[point])] = find(p + other.clusterOf[point]);
  }
  // Groups with more clusters on one side than on the other can only be taken all together.
  const surpluses = new Int32Array(2 * p);
  for (let node = 0; node < 2 * p; node++) surpluses[find(node)] += node < p ? 1 : -1;
  const uneven = indices(2 * p).filter((node) => surpluses[node] !== 0);
  for (const root of uneven) parents[root] = uneven[0];

  const gains = new Float64Array(2 * p);
  for (let cluster = 0; cluster < p; cluster++) {
    gains[find(cluster)] += best.costs[cluster] * (1 - 1e-10);
    gains[find(p + cluster)] -= other.costs[cluster];
  }
  const replaced = indices(p).filter((cluster) => gains[find(cluster)] > 0);
  const adopted = indices(p).filter((cluster) => gains[find(p + cluster)] > 0);
  for (const [k, cluster] of adopted.entries())
    for (const point of other.members[cluster]) best.move(point, replaced[k]);
  for (const cluster of replaced) best.refresh(cluster);
  return replaced.length > 0;
}
