import { total } from "../../../../collections/arrays.js";
import { SiteIndex } from "../../../../geometry/neighbours.js";
import type { CpmpInstance } from "../instance.js";

const tuning = {
  /** The cluster sizes that are tried grow by about this factor. */
  sizeGrowth: 1.3,
  /** The largest is what a typical capacity allows, within these multiples of the sites for each median. */
  largestSize: { least: 1.2, most: 2.5 },
  /** θ is found to this share, in at most so many steps. Until it is bracketed, each divides it by `descent`. */
  bisection: { precision: 0.01, mostSteps: 40, descent: 8 },
};

/**
 * A first guess at the multipliers (after Mettu and Plaxton 2003). If a median costs θ, a client pays its share of
 * the cheapest cluster around itself: the least (θ + its k nearest distances) / k. θ is such that p medians result.
 * Once `expired` says so, the remaining clients are taken to lie like the last.
 */
export function firstMultipliers(instance: CpmpInstance, expired = (): boolean => false): Float64Array {
  const { space, p, demands, weighted } = instance;
  const { clientCount, siteCount } = space;
  const sizes = trialSizes(instance);
  const sums = distanceSums(instance, sizes, expired);
  const shares = new Float64Array(clientCount);

  /** Fills in the shares at this price, and returns how many medians they pay for. */
  const mediansAt = (price: number): number => {
    let medians = 0;
    for (let client = 0; client < clientCount; client++) {
      let size = 1;
      shares[client] = Infinity;
      for (let k = 0; k < sizes.length; k++) {
        const share = (price + sums[client * sizes.length + k]) / sizes[k];
        if (share > shares[client]) break;
        shares[client] = share;
        size = sizes[k];
      }
      // Sizes count sites, and each stands for clientCount / siteCount clients.
      medians += siteCount / clientCount / size;
    }
    return medians;
  };
  let low = 0;
  let high = sums.reduce((most, sum) => (sum < Infinity ? Math.max(most, sum) : most), 0);
  const { precision, mostSteps, descent } = tuning.bisection;
  for (let step = 0; step < mostSteps && high - low > precision * low; step++) {
    const middle = low > 0 ? Math.sqrt(low * high) : high / descent;
    if (mediansAt(middle) > p) low = middle;
    else high = middle;
  }
  mediansAt(high);
  return shares.map((share, client) => (share < Infinity ? share * (weighted ? demands[client] : 1) : 0));
}

/** From one site up to as many as a typical capacity allows, within limits that keep the guess cheap and p in reach. */
function trialSizes({ space, p, demands, capacities }: CpmpInstance): number[] {
  const usual = space.siteCount / p;
  const fitting = total(capacities) / total(demands) || 0;
  const largest = Math.min(
    space.siteCount,
    Math.ceil(
      Math.max(tuning.largestSize.least * usual, Math.min(tuning.largestSize.most * usual, fitting)),
    ) + 1,
  );
  const sizes = [largest];
  while (sizes[0] > 1) sizes.unshift(Math.floor(sizes[0] / tuning.sizeGrowth));
  return sizes;
}

/** By client and size, the sum of the distances to that many nearest sites; `Infinity` if it has fewer. */
function distanceSums(
  { space }: CpmpInstance,
  sizes: readonly number[],
  expired: () => boolean,
): Float64Array {
  const largest = sizes[sizes.length - 1];
  const index = new SiteIndex(space);
  const [sites, distances] = [new Int32Array(largest), new Float64Array(largest)];
  const sums = new Float64Array(space.clientCount * sizes.length).fill(Infinity);
  for (let client = 0, found = 0; client < space.clientCount; client++) {
    if (client === 0 || !expired()) found = index.nearestInto(client, largest, sites, distances);
    for (let count = 1, k = 0, sum = 0; count <= found; count++) {
      sum += distances[count - 1];
      if (count === sizes[k]) sums[client * sizes.length + k++] = sum;
    }
  }
  return sums;
}
