import { total } from "../../collections/arrays.js";
import { UnionFind } from "../../collections/union-find.js";
import { zeroTolerance } from "../../runtime/tolerances.js";
import { chooseComponents } from "./components.js";

/** A solution that puts items into clusters, and whose cost is the sum of the clusters' costs. */
export interface Partition {
  /** By item, its cluster, numbered from 0. */
  readonly clusters: ArrayLike<number>;
  /** By cluster, what it costs. */
  readonly costs: ArrayLike<number>;
  /** By cluster, something that no two clusters of a solution may share, such as its site or its machine. */
  readonly owners?: ArrayLike<number>;
}

/** The child of two partitions. Clusters of the first parent keep their numbers. */
export interface Offspring {
  /** By item, its cluster. */
  readonly clusters: Int32Array;
  /** By cluster, the cluster of the second parent that it is, or −1 if it is the first parent's. */
  readonly inherited: Int32Array;
  /** The child's cost less the first parent's, which is below zero. */
  readonly change: number;
}

/**
 * Partition crossover, which Whitley, Hains and Howe (2009) gave for tours. Clusters of two solutions that share an item
 * or an owner form components, each of which can come from either parent. Returns the cheapest such child with as many
 * clusters as `first`, or nothing if none is cheaper than `first`. Clusters are inherited whole, so they stay feasible.
 */
export function partitionCrossover(first: Partition, second: Partition): Offspring | undefined {
  if (first.clusters.length !== second.clusters.length) {
    throw new RangeError(
      `Parents must have the same items, but have ${first.clusters.length} and ${second.clusters.length}.`,
    );
  }
  const count = first.costs.length;
  const components = findComponents(first, second);
  const costChanges = new Float64Array(count + second.costs.length);
  const countChanges = new Int32Array(costChanges.length);
  for (let node = 0; node < costChanges.length; node++) {
    costChanges[components.find(node)] += node < count ? -first.costs[node] : second.costs[node - count];
    countChanges[components.find(node)] += node < count ? -1 : 1;
  }
  const noise = zeroTolerance * Math.abs(total(first.costs));
  const taken = chooseComponents(costChanges, countChanges, { noise });
  const change = costChanges.reduce((sum, value, component) => (taken[component] ? sum + value : sum), 0);
  if (change >= -noise) return undefined;

  const isTaken = (node: number): boolean => taken[components.find(node)] === 1;
  const inherited = new Int32Array(count).fill(-1);
  const numbers = new Int32Array(second.costs.length);
  for (let cluster = 0, free = 0; cluster < numbers.length; cluster++) {
    if (!isTaken(count + cluster)) continue;
    while (!isTaken(free)) free++;
    numbers[cluster] = free;
    inherited[free++] = cluster;
  }
  const clusters = Int32Array.from(first.clusters).map((own, item) =>
    inherited[own] < 0 ? own : numbers[second.clusters[item]],
  );
  return { clusters, inherited, change };
}

/** The nodes are the clusters of the first parent, followed by those of the second. */
function findComponents(first: Partition, second: Partition): UnionFind {
  const count = first.costs.length;
  const components = new UnionFind(count + second.costs.length);
  for (let item = 0; item < first.clusters.length; item++) {
    components.union(first.clusters[item], count + second.clusters[item]);
  }
  const clusterOf = new Map(Array.from(first.owners ?? [], (owner, cluster) => [owner, cluster]));
  for (const [cluster, owner] of Array.from(second.owners ?? []).entries()) {
    const sharer = clusterOf.get(owner);
    if (sharer !== undefined) components.union(sharer, count + cluster);
  }
  return components;
}
