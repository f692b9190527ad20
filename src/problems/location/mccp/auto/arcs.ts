import { nearestSites } from "../../../../geometry/neighbours.js";
import { fits, loadLimits, type MccpInstance } from "../instance.js";

/** A list is long enough to hold about this many open sites, of which one nearly always has room. */
const openSitesPerList = 20;

/** Rounds are measured in arcs scanned, so that the clock does not steer. Other steps count as about so many arcs. */
export const workOf = { visit: 3, swap: 5, knapsackItem: 10, push: 20, insertion: 50, leafPair: 5000 };

/** For each client the nearest sites that could hold it, nearest first, at `starts[client]` to `starts[client + 1]`. */
export interface Arcs {
  readonly starts: Int32Array;
  readonly clients: Int32Array;
  readonly sites: Int32Array;
  readonly costs: Float64Array;
  /** By client: no site that is missing from its list for lack of space is nearer than this. */
  readonly horizon: Float64Array;
}

export function nearArcs(instance: MccpInstance): Arcs {
  const { space, p } = instance;
  const { clientCount, siteCount } = space;
  const { width, ...near } = nearestSites(space, Math.ceil((openSitesPerList * siteCount) / p));
  const limits = loadLimits(instance);
  const starts = new Int32Array(clientCount + 1);
  const clients = new Int32Array(near.sites.length);
  const horizon = new Float64Array(clientCount).fill(Infinity);
  let count = 0;
  for (let client = 0; client < clientCount; client++) {
    if (width < siteCount) horizon[client] = near.distances[(client + 1) * width - 1];
    for (let at = client * width; at < (client + 1) * width && near.sites[at] >= 0; at++) {
      if (!fits(instance, limits, client, near.sites[at])) continue;
      clients[count] = client;
      near.sites[count] = near.sites[at];
      near.distances[count++] = near.distances[at];
    }
    starts[client + 1] = count;
  }
  return {
    starts,
    clients: clients.subarray(0, count),
    sites: near.sites.subarray(0, count),
    costs: near.distances.subarray(0, count),
    horizon,
  };
}
