import { z } from "zod";
import { indices, total } from "../../../../collections/arrays.js";
import { defineMethod } from "../../../../framework/problem.js";
import { sortByKey } from "../../../../geometry/select.js";
import { grouped } from "../../../../io/limits.js";
import { InputError } from "../../../../runtime/errors.js";
import { flags, randomSites } from "../../shared/site-sets.js";
import { SitingIncumbent } from "../../shared/uncapacitated/incumbent.js";
import type { SitingInstance } from "../../shared/uncapacitated/instance.js";
import type { SitingRun } from "../../shared/uncapacitated/solution.js";
import { SiteLists } from "../../shared/uncapacitated/swap/site-lists.js";
import { serveFrom } from "./construction.js";
import type { Member } from "./elite-pool.js";

interface State extends Member {
  /** By client, what it pays. */
  readonly served: Float64Array;
}

/** Two stages of a beam, at eight bytes a client, stay under a gigabyte. */
const mostStoredCosts = 50_000_000;

export const beam = defineMethod({
  summary: "A dynamic programme that keeps the best few sets of each size (Hribar and Daskin 1997)",
  parameters: z.object({
    width: z.int().positive().default(100).describe("the sets kept of each size, H; 1 is greedy addition"),
    within: z
      .number()
      .nonnegative()
      .default(0.01)
      .describe("report the solutions within this fraction of the best"),
  }),
  run(instance: SitingInstance, run: SitingRun, { width, within }): void {
    const { clientCount, siteCount } = instance.space;
    const widest = Math.max(1, Math.floor(mostStoredCosts / Math.max(clientCount, siteCount)));
    if (width > widest) {
      throw new InputError(
        `A beam of width ${grouped(width)} does not fit in memory. Use at most ${grouped(widest)}.`,
      );
    }
    const incumbent = new SitingIncumbent(instance, run);
    const { costs } = incumbent;
    incumbent.ensureIfLarge();
    const lists = new SiteLists(costs, siteCount);
    const sites = instance.mustOpen.toSorted((a, b) => a - b);
    let states: State[] = [{ sites, cost: costs.total(sites), served: costs.rank(1, sites).costs }];
    const bestBySize: Record<number, number> = {};
    while (states[0].sites.length < costs.most) {
      // Once the run has to end, the best set is completed at random, and greedily too unless that is slow.
      const mustEnd = !run.iterate();
      if (run.stopped && incumbent.sites.length === 0)
        incumbent.offer(randomSites(flags(siteCount, states[0].sites), costs.most, run.random));
      if (incumbent.isLarge && costs.expired())
        return void incumbent.offer(randomSites(flags(siteCount, states[0].sites), costs.most, run.random));
      states = extend(incumbent, lists, mustEnd ? states.slice(0, 1) : states, mustEnd ? 1 : width);
      if (states[0].cost < costs.feasibleBelow) bestBySize[states[0].sites.length] = states[0].cost;
    }
    incumbent.offer(states[0].sites);

    const near = states.filter(
      ({ cost }) => cost <= states[0].cost * (1 + within) && cost < costs.feasibleBelow,
    );
    const counts = new Map<number, number>();
    for (const site of near.flatMap((state) => state.sites)) counts.set(site, (counts.get(site) ?? 0) + 1);
    Object.assign(run.details, {
      alternatives: near.map((state) => ({ medians: state.sites, objective: state.cost })),
      frequencies: [...counts]
        .sort((a, b) => b[1] - a[1] || a[0] - b[0])
        .map(([site, count]) => ({ site, id: instance.siteIds?.[site], share: count / near.length })),
      bestBySize,
    });
  },
});

/**
 * The `width` cheapest different sets that have one site more than a state, cheapest first. If the time runs out on a
 * large instance, the states stay as they are.
 */
function extend(
  { costs, run, isLarge }: SitingIncumbent,
  lists: SiteLists,
  states: State[],
  width: number,
): State[] {
  const { siteCount, siting } = costs;
  const values = new Float64Array(states.length * siteCount).fill(Infinity);
  for (const [k, { sites, cost, served }] of states.entries()) {
    if (k > 0 && run.stopped) break;
    const row = values.subarray(k * siteCount, (k + 1) * siteCount);
    for (let site = 0; site < siteCount; site++) row[site] = cost + siting.openingCosts[site];
    for (let client = 0; client < served.length; client++) {
      if (isLarge && costs.expiredAt(client)) return states;
      const { found, from, to } = lists.cheaperThan(client, served[client]);
      for (let at = from; at < to; at++) row[found.sites[at]] += found.costs[at] - served[client];
    }
    for (const site of sites) row[site] = Infinity;
  }
  if (isLarge && costs.expired()) return states;
  const order = indices(values.length);
  sortByKey(values, order, 0, order.length);
  const kept = new Map<string, State>();
  for (let rank = 0; rank < order.length && kept.size < width && values[rank] < Infinity; rank++) {
    const parent = states[Math.floor(order[rank] / siteCount)];
    const site = order[rank] % siteCount;
    const sites = [...parent.sites, site].sort((a, b) => a - b);
    const key = sites.join();
    if (kept.has(key)) continue;
    const served = serveFrom(costs, parent.served.slice(), site);
    kept.set(key, { sites, served, cost: costs.opening(sites) + total(served) });
  }
  return [...kept.values()].sort((a, b) => a.cost - b.cost);
}
