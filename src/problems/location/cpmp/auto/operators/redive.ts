import { indices } from "../../../../../collections/arrays.js";
import { sortByKey } from "../../../../../geometry/select.js";
import { CpmpRelaxation } from "../../lagrangean/relaxation.js";
import { clusterSize } from "../../size.js";
import { locateAndAllocate } from "../allocation/location-allocation.js";
import { dive, diversifyingNoise } from "../start/dive.js";
import { assignNearest, suitsAllocation } from "../start/start.js";
import { polish } from "./anneal.js";
import { type Job, type Operator, suitsFineSearch } from "./operator.js";
import { boundRegion } from "./region-bound.js";

const tuning = {
  /** Wider than annealing's, since a dive moves all medians at once. */
  regionSize: { clusters: 14, clients: 300, growth: 0.3 },
  /** With no more clients to a cluster than this, packing decides more than the choice of medians. */
  smallCluster: 8,
  /** The relaxation sees this many sites for each median, unless the region has under `sitesMargin` times as many. */
  sitesPerMedian: 20,
  sitesMargin: 1.5,
  /** Added to each site's share, so that one which the relaxation never opens can still be drawn. */
  leastShare: 0.002,
};

/** Chooses the region's medians afresh by a dive in its own relaxation, and anneals briefly. */
export const redive: Operator = {
  regionSize: tuning.regionSize,
  suits: (instance) => clusterSize(instance) > tuning.smallCluster && suitsFineSearch(instance),
  improve(job) {
    const { region, costs, current } = job;
    const { instance } = region;
    const { limits, random } = job.run;
    const relaxation = new CpmpRelaxation(instance, promisingSites(job));
    const ascent = boundRegion(relaxation, job, current.total);
    if (!ascent) return current;
    const late = (): boolean => limits.expired;
    const medians = dive(instance, relaxation, ascent, { random, noise: diversifyingNoise, stop: late });
    const nearest = assignNearest(instance, medians);
    const start = suitsAllocation(instance)
      ? locateAndAllocate(instance, costs, nearest, { late, stop: late }).solution
      : nearest;
    return polish(job, start, ascent.average);
  },
};

/** Among large clusters, only the present medians and a few sites for each, drawn by how far they are open. */
function promisingSites({ region, current, dualInfo, run }: Job): Int32Array | undefined {
  const count = tuning.sitesPerMedian * region.instance.p;
  if (region.sites.length <= tuning.sitesMargin * count) return undefined;
  const keys = dualInfo.openShares.map((share) => -(share + tuning.leastShare) * run.random.next());
  for (const site of current.medians) keys[site] = -Infinity;
  const order = indices(keys.length);
  sortByKey(keys, order, 0, keys.length);
  return order.slice(0, count);
}
