import type { CpmpSolution } from "../instance.js";

/** A solution in the form that searches pass around. It may break capacities. */
export interface Layout {
  /** The site of each cluster. */
  readonly medians: Int32Array;
  /** The cluster of each client. */
  readonly clusters: Int32Array;
}

/** A layout that keeps the load limits, and its cost. */
export interface Found extends Layout {
  readonly total: number;
}

export function toSolution({ medians, clusters }: Layout): CpmpSolution {
  const assignment = new Array<number>(clusters.length);
  for (let client = 0; client < clusters.length; client++) assignment[client] = medians[clusters[client]];
  return { medians: Array.from(medians.toSorted()), assignment };
}

export function toLayout({ medians, assignment }: CpmpSolution): Layout {
  const clusterAt = new Map(medians.map((site, cluster) => [site, cluster]));
  return {
    medians: Int32Array.from(medians),
    clusters: Int32Array.from(assignment, (site) => clusterAt.get(site) ?? -1),
  };
}
