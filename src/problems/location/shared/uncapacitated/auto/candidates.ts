import { moveToCentroids } from "../../../../../geometry/centroids.js";
import { nearestSites } from "../../../../../geometry/neighbours.js";
import { gatherPoints, type PointSpace, pointSpace } from "../../../../../geometry/space.js";
import { leastByKey } from "../../site-sets.js";
import type { SitingIncumbent } from "../incumbent.js";
import type { DualInformation } from "./dual.js";

const tuning = {
  /** Sites open by more than this come first. The others go by their reduced costs, each times a factor from the range. */
  leastShare: 0.02,
  reducedCostNoise: [0.2, 1] as const,
  /** Sites from elsewhere make up for what a young relaxation overlooks: this share of the core, up to `most`. */
  unguided: { share: 0.25, most: 60 },
  /** Without a relaxation, the shares of the sites at the clusters' centres, near open sites, and by clients that pay much. */
  shares: { centres: 0.3, near: 0.3, regret: 0.3 },
  /** Where distances concentrate, a cluster's members are all about as near, and only the most central are of use. */
  concentratedShares: { centres: 0.8, near: 0, regret: 0.2 },
  /** Keeps the clients that lie on an open site from always being drawn first. */
  leastNearness: 1e-3,
};

/** By site, a key that is low if it should be in a core of this size. */
export function candidateKeys(
  incumbent: SitingIncumbent,
  size: number,
  dualInfo: DualInformation | undefined,
): Float64Array {
  if (!dualInfo) return localKeys(incumbent, size);
  const { random } = incumbent.run;
  const { shares, reducedCosts } = dualInfo;
  const keys = reducedCosts.map((cost, site) =>
    shares[site] > tuning.leastShare ? -shares[site] : cost * random.uniform(...tuning.reducedCostNoise),
  );
  const unguided = Math.min(size * tuning.unguided.share, tuning.unguided.most) | 0;
  for (const site of leastByKey(localKeys(incumbent, unguided), unguided))
    keys[site] = -tuning.leastShare / 2;
  return keys;
}

/** Favours sites at the centres of the clusters, near the open ones, and by clients that pay much. The rest are in random order. */
function localKeys(incumbent: SitingIncumbent, size: number): Float64Array {
  const { costs } = incumbent;
  const { random } = incumbent.run;
  const { cheapest, siting } = costs;
  const keys = new Float64Array(costs.siteCount).map(() => random.next());
  const favour = (clientKeys: Float64Array, share: number): void => {
    for (const client of leastByKey(clientKeys, Math.floor(share * size))) keys[cheapest.sites[client]] = -1;
  };
  const [first, second] = [incumbent.clientCosts(0), incumbent.clientCosts(1)];
  const { centres, near, regret } = costs.concentrated ? tuning.concentratedShares : tuning.shares;
  const perCluster = Math.round((centres * size) / incumbent.sites.length);
  if (siting.space.kind === "points" && perCluster > 0) {
    for (const site of nearestSites(clusterCentres(incumbent, siting.space), perCluster).sites)
      keys[site] = -1;
  }
  // This draws from all scales of nearness.
  favour(
    first.map((cost, client) => random.next() * (tuning.leastNearness + ((cost / second[client]) ** 2 || 0))),
    near,
  );
  favour(
    first.map((cost, client) => (1 - random.next()) / (cost - cheapest.costs[client]) ** 2),
    regret,
  );
  return keys;
}

/**
 * A centre for each of the incumbent's clusters, as the clients of a space with all sites. It is the centroid for squared
 * distances, and otherwise one step of Weiszfeld's iteration from the open site towards the geometric median.
 */
function clusterCentres(incumbent: SitingIncumbent, space: PointSpace): PointSpace {
  const { dimension, clients, metric } = space;
  const { weights } = incumbent.costs.siting;
  const paid = incumbent.clientCosts(0);
  const masses = weights.map((weight, client) => {
    if (metric === "squared") return weight;
    return paid[client] > 0 ? (weight * weight) / paid[client] : 0;
  });
  const centres = gatherPoints(space.sites, dimension, incumbent.sites);
  moveToCentroids(centres, dimension, clients, incumbent.clusters(), masses);
  return pointSpace(metric, dimension, centres, space.sites);
}
