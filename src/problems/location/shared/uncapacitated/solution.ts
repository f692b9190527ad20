import type { MethodRun } from "../../../../framework/method-run.js";
import { nearestSites } from "../../../../geometry/neighbours.js";
import { distanceFunction } from "../../../../geometry/space.js";
import type { SitingInstance, SitingSolution } from "./instance.js";

export type SitingRun = MethodRun<SitingSolution>;

/** Sends each client to its nearest open site, its own on a tie, or to −1 if it can reach none. */
export function serveNearest({ space, sameSites }: SitingInstance, sites: ArrayLike<number>): SitingSolution {
  const medians = Int32Array.from(sites).sort();
  const nearest = nearestSites(space, 1, medians);
  const distance = distanceFunction(space);
  for (const site of sameSites ? medians : []) {
    if (nearest.sites[site] >= 0 && distance(site, site) <= nearest.distances[site])
      nearest.sites[site] = site;
  }
  return { medians: Array.from(medians), assignment: Array.from(nearest.sites) };
}

/** Offers a set of sites to the run, unless it leaves a client without one. Returns whether it is the new best. */
export function offerSites(instance: SitingInstance, run: SitingRun, sites: ArrayLike<number>): boolean {
  const solution = serveNearest(instance, sites);
  return !solution.assignment.includes(-1) && run.offer(solution);
}
