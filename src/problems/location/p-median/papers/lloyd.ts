import { z } from "zod";
import { total } from "../../../../collections/arrays.js";
import { defineMethod } from "../../../../framework/problem.js";
import { moveToCentroids } from "../../../../geometry/centroids.js";
import { KdTree } from "../../../../geometry/kd-tree.js";
import { SiteIndex } from "../../../../geometry/neighbours.js";
import { gatherPoints, type PointSpace, pointSpace } from "../../../../geometry/space.js";
import { isOnGlobe } from "../../shared/data.js";
import { flags, leastByKey, placesOf, randomSites } from "../../shared/site-sets.js";
import type { Costs } from "../../shared/uncapacitated/costs.js";
import { SitingIncumbent } from "../../shared/uncapacitated/incumbent.js";
import type { SitingInstance } from "../../shared/uncapacitated/instance.js";
import type { SitingRun } from "../../shared/uncapacitated/solution.js";
import { IncrementalSearch } from "../../shared/uncapacitated/swap/incremental-search.js";
import { FastInterchange } from "../../shared/uncapacitated/swap/swap-search.js";

/** The paper's settings: random starts for each client, and the radii that the greedy start keeps between two sites. */
const paper = { startsPerClient: 0.05, leastRadii: 0.8 };

export const lloyd = defineMethod({
  summary: "The discrete Lloyd algorithm, alone or alternating with swaps (Lim, Reese and Holder 2008)",
  parameters: z.object({
    variant: z
      .enum(["dla-bp", "dla-fp", "dla", "vs"])
      .default("dla-bp")
      .describe(
        "Lloyd with two best-profit or three first-profit swaps between runs, Lloyd alone, or swaps alone",
      ),
    start: z
      .enum(["multi", "greedy", "random"])
      .default("multi")
      .describe("how the first medians are chosen"),
  }),
  refusal({ space, openingCosts }: SitingInstance) {
    if (space.kind !== "points" || isOnGlobe(space)) {
      return 'Centroids need coordinates in flat space, not a distance matrix or a globe. Use method "swap".';
    }
    if (space.maxDistance !== undefined)
      return 'Centroids take no account of --max-distance. Use method "swap".';
    const unequal = openingCosts.some((cost) => cost !== openingCosts[0]);
    return unequal ? 'Centroids take no account of opening costs. Use method "swap".' : undefined;
  },
  run(instance: SitingInstance, run: SitingRun, { variant, start }): void {
    const incumbent = new SitingIncumbent(instance, run);
    const { costs } = incumbent;
    const space = costs.siting.space as PointSpace;
    const stabilise = lloydAlgorithm(incumbent, space);
    if (!incumbent.given && start === "greedy") {
      incumbent.ensureIfLarge();
      incumbent.offer(greedyStart(costs, space, run));
    }
    incumbent.ensure();
    const starts =
      !incumbent.given && start === "multi" ? Math.ceil(paper.startsPerClient * space.clientCount) : 0;
    for (let k = 0; k < starts && !run.stopped; k++)
      stabilise(randomSites(costs.required, costs.most, run.random));
    if (variant === "dla" || costs.expired()) return void stabilise(incumbent.sites);

    const search = variant === "dla-fp" ? new FastInterchange(costs) : new IncrementalSearch(costs);
    const step = (): unknown => (search instanceof FastInterchange ? search.stepFirst() : search.step());
    const swaps = { "dla-bp": 2, "dla-fp": 3, vs: Infinity }[variant];
    for (let stuck = false; !stuck && run.iterate(); ) {
      search.load(incumbent.sites);
      for (let made = 0; made < swaps && !stuck && !run.stopped; made++) stuck = !step();
      incumbent.offer(search.state.sites);
      if (!stuck) stabilise(incumbent.sites);
    }
  },
});

/**
 * Moves each median to the site nearest the centroid of its clients, until a set comes round again. Only under squared
 * distances is every step an improvement, so each is offered to the incumbent.
 */
function lloydAlgorithm(incumbent: SitingIncumbent, space: PointSpace): (start: Int32Array) => void {
  const { costs, run } = incumbent;
  const { dimension, clients, siteCount } = space;
  const { weights, mustOpen } = costs.siting;
  const tree = new KdTree(space.sites, dimension);
  const found = new Int32Array(costs.most);
  const nearestFree = (centroid: Float64Array, taken: Uint8Array): number => {
    tree.nearestInto(centroid, 0, 1, found);
    if (taken[found[0]]) tree.nearestInto(centroid, 0, found.length, found);
    return found.find((site) => !taken[site]) ?? -1;
  };
  return (start) => {
    const seen = new Set<string>();
    for (let sites = start; !seen.has(sites.join()) && !run.stopped; ) {
      seen.add(sites.join());
      const nearest = costs.rank(1, sites);
      incumbent.offer(sites, costs.opening(sites) + total(nearest.costs));
      const places = placesOf(sites, siteCount);
      const centroids = gatherPoints(space.sites, dimension, sites);
      const clusters = nearest.sites.map((site) => places[site]);
      moveToCentroids(centroids, dimension, clients, clusters, weights);
      const taken = flags(siteCount, mustOpen);
      const moved = sites.map((site, place) => {
        if (costs.required[site]) return site;
        const next = nearestFree(centroids.subarray(place * dimension, (place + 1) * dimension), taken);
        taken[next] = 1;
        return next;
      });
      sites = moved.sort();
    }
  };
}

/**
 * Takes the sites with the most demand within a radius, none too near another. The radius gives p discs the
 * area of the square around the points.
 */
function greedyStart(costs: Costs, space: PointSpace, { random }: SitingRun): Int32Array {
  const { dimension, clients, sites, siteCount } = space;
  const { weights, mustOpen } = costs.siting;
  const extents = Array.from({ length: dimension }, (_, axis) => {
    const values = clients.filter((_, k) => k % dimension === axis).sort();
    return values[values.length - 1] - values[0];
  });
  const radius = Math.max(...extents) / Math.sqrt(Math.PI * costs.most);
  const near = costs.buffer();
  const crowds = new Float64Array(siteCount);
  const aroundClient = new SiteIndex(pointSpace("euclidean", dimension, clients, sites));
  for (let client = 0; client < space.clientCount && !costs.expiredAt(client); client++) {
    const count = aroundClient.withinInto(client, radius, near.sites, near.costs);
    for (let k = 0; k < count; k++) crowds[near.sites[k]] += weights[client];
  }
  const aroundSite = new SiteIndex(pointSpace("euclidean", dimension, sites));
  const discarded = new Uint8Array(siteCount);
  // Negative keys give the order of choice; random ones fill any shortfall.
  const keys = crowds.map(() => random.next());
  const ranked = Array.from(crowds.keys()).sort((a, b) => crowds[b] - crowds[a]);
  for (const [turn, site] of [...mustOpen, ...ranked].entries()) {
    if (keys[site] < 0 || (discarded[site] && !costs.required[site])) continue;
    keys[site] = -1 / (1 + turn);
    const count = aroundSite.withinInto(site, paper.leastRadii * radius, near.sites, near.costs);
    for (let k = 0; k < count; k++) discarded[near.sites[k]] = 1;
  }
  return leastByKey(keys, costs.most);
}
