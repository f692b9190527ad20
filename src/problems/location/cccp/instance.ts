import type { PointSpace } from "../../../geometry/space.js";
import { type CpmpInstance, type CpmpSolution, createCpmp } from "../cpmp/index.js";
import type { LocationData } from "../shared/data.js";
import { refuse } from "../shared/validate.js";

/**
 * Split the points into exactly p clusters within one capacity, at the least total distance to their centroids.
 * It is also the CPMP on the same points, whose solutions are this problem's, at another cost.
 */
export interface CccpInstance extends CpmpInstance {
  readonly space: PointSpace;
}

export interface CccpSolution {
  /** The cluster of each point, from 0 to p − 1. */
  readonly assignment: readonly number[];
}

export function createCccp(data: LocationData): CccpInstance {
  const { space, capacities } = data;
  if (space.kind !== "points")
    refuse(data, 'Centroids need coordinates, not distances. Give points, or solve "cpmp".');
  if (space.metric === "haversine" || space.metric === "geo") {
    refuse(
      data,
      "Centroids need a plane, and these are longitudes and latitudes. Project them, or give --metric euclidean.",
    );
  }
  if (!data.sameSites || data.mustOpen?.length || data.openingCosts?.some((cost) => cost > 0)) {
    refuse(
      data,
      'A centre is a centroid, so there are no sites to open, require or pay for. Leave them out, or solve "cpmp".',
    );
  }
  if (data.maxDistance !== undefined) {
    refuse(
      data,
      'A maximum distance holds between a client and a site, and a centroid is no site. Leave it out, or solve "cpmp", whose centres are points.',
    );
  }
  if (data.minLoad) refuse(data, 'A minimum load needs problem "cpmp".');
  if (data.weighted || space.metric === "manhattan" || space.metric === "squared") {
    const term = data.weighted ? "weighted" : space.metric;
    refuse(
      data,
      `Distances to centroids are plain Euclidean ones, not ${term}. Leave that out, or solve "cpmp".`,
    );
  }
  if (capacities?.some((capacity) => capacity !== capacities[0])) {
    refuse(data, "The capacities differ, but all clusters have the same. Give --capacity.");
  }
  const euclidean: PointSpace = { ...space, metric: "euclidean" };
  return { ...createCpmp({ ...data, selfService: true, weighted: false, minLoad: 0 }), space: euclidean };
}

/** The clusters of a CPMP solution, numbered in the order of its medians. */
export function fromMedians({ medians, assignment }: CpmpSolution): CccpSolution {
  const clusterAt = new Map(medians.map((site, cluster) => [site, cluster]));
  return { assignment: assignment.map((site) => clusterAt.get(site) as number) };
}
