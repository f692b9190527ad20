import { total } from "../../../../../collections/arrays.js";
import { sampleOfClients } from "../core.js";
import type { Costs } from "../costs.js";
import type { SitingIncumbent } from "../incumbent.js";

const tuning = {
  /** A first multiplier lies this far from a client's cheapest open site towards its second. */
  firstMultiplier: 0.3,
  /** A client whose nearby sites all cost the same gets this share of the mean scale. */
  leastScale: 0.1,
  /**
   * Where distances concentrate, a scale is `stretch` times the rise in cost that brings `growth` times as many sites into
   * reach, and `extra` more. In the plane this comes to about the cost of the third open site.
   */
  concentration: { stretch: 2, growth: 4, extra: 4 },
};

/** Where the dual starts. */
interface FirstMultipliers {
  readonly multipliers: Float64Array;
  /** By client, how widely its costs at the nearby sites differ. */
  readonly scale: Float64Array;
  /** A client's scale as a share of the cost of its third open site. It is 1 unless distances concentrate. */
  readonly contrast: number;
}

export function firstMultipliers(incumbent: SitingIncumbent): FirstMultipliers {
  const { costs } = incumbent;
  const { dearest } = costs;
  const cheapest = costs.cheapest.costs;
  const [first, second, third] = ([0, 1, 2] as const).map((rank) => incumbent.clientCosts(rank));
  // With under three sites in reach, the furthest of them has to stand in for the third.
  const spread = dearest.map((limit, client) => {
    const ranked = [third[client], second[client], 2 * first[client], limit];
    return (ranked.find((cost) => cost <= limit) ?? limit) - cheapest[client];
  });
  const { concentrated } = costs;
  const contrast = concentrated ? contrastOf(costs, first, spread) : 1;
  const typical = (total(spread) || total(dearest)) / spread.length || 1;
  // Where distances concentrate, a client at an open site has no other site for a long way, and is worth as much as the rest.
  const usual = total(first) / (total(spread) || 1);
  const multipliers = first.map((cost, client) => {
    const lifted = concentrated && cost === 0 ? Math.min(second[client], usual * spread[client]) : cost;
    const served = Math.min(lifted, dearest[client]);
    return served + tuning.firstMultiplier * Math.min(second[client] - served, contrast * spread[client]);
  });
  return {
    multipliers,
    scale: spread.map((size) => contrast * (size || tuning.leastScale * typical)),
    contrast,
  };
}

/** Judged on a sample of the clients. */
function contrastOf(costs: Costs, first: Float64Array, spread: Float64Array): number {
  const { stretch, growth, extra } = tuning.concentration;
  const row = costs.buffer();
  const ratios: number[] = [];
  for (const client of sampleOfClients(costs)) {
    if (!(first[client] > 0 && spread[client] > 0)) continue;
    const rank = growth * costs.cheaperInto(client, first[client], row, costs.sample.index) + extra;
    const found = costs.sample.index.nearestInto(client, rank, row.sites, row.costs);
    const rise = costs.siting.weights[client] * row.costs[found - 1] - first[client];
    if (rise > 0) ratios.push(rise / spread[client]);
  }
  return Math.min(1, stretch * (Float64Array.from(ratios).sort()[ratios.length >> 1] ?? 1));
}
