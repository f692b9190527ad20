import { total } from "../../../../collections/arrays.js";
import type { Random } from "../../../../runtime/random.js";
import { flags, randomSites } from "../../shared/site-sets.js";
import type { Costs } from "../../shared/uncapacitated/costs.js";
import type { IncrementalSearch } from "../../shared/uncapacitated/swap/incremental-search.js";

export const constructions = ["sample", "random", "rpg", "rgreedy", "pgreedy", "pworst"] as const;

/**
 * Loads the search with p sites, chosen by one of the randomised rules of Resende and Werneck (2003). If the time runs
 * out first, it has fewer.
 */
export function construct(
  rule: (typeof constructions)[number],
  search: IncrementalSearch,
  random: Random,
): void {
  const { costs } = search;
  if (rule === "random") search.load(randomSites(costs.required, costs.most, random));
  else if (rule === "sample" || rule === "pworst") search.load(grow(costs, rule, random));
  else growBySavings(search, rule, random);
}

/** These rules need the saving of every site at every step, which the search keeps up to date. */
function growBySavings(search: IncrementalSearch, rule: "rpg" | "rgreedy" | "pgreedy", random: Random): void {
  const { costs, gain, state } = search;
  const { most: p, siting } = costs;
  const fraction = random.next();
  const given = siting.mustOpen.length;
  search.load(
    randomSites(costs.required, given + (rule === "rpg" ? Math.floor(fraction * (p - given)) : 0), random),
  );
  while (state.sites.length < p && !costs.expired()) {
    const ranked = [...search.candidates.opening].sort((a, b) => gain[b] - gain[a]);
    const least = gain[ranked[ranked.length - 1]];
    let place = 0;
    if (rule === "rgreedy") place = random.below(Math.ceil((1 - fraction) * ranked.length));
    if (rule === "pgreedy")
      place = drawWeighted(
        ranked.map((site) => gain[site] - least),
        random,
      );
    search.move(ranked[place], -1);
  }
}

/** Adds the best of ⌈log₂(m/p)⌉ random sites, or the nearest site of a client drawn by how badly it is served. */
function grow(costs: Costs, rule: "sample" | "pworst", random: Random): number[] {
  const { siteCount, most: p, siting } = costs;
  const sites = [...siting.mustOpen];
  const isOpen = flags(siteCount, sites);
  const served = costs.rank(1, sites).costs;
  const anyClosed = (): number => {
    for (;;) {
      const site = random.below(siteCount);
      if (!isOpen[site]) return site;
    }
  };
  const sampled = (): number => {
    const sample = Array.from({ length: Math.max(1, Math.ceil(Math.log2(siteCount / p))) }, anyClosed);
    const values = sample.map((site) => costWith(costs, served, site));
    return sample[values.indexOf(Math.min(...values))];
  };
  const forWorst = (): number => {
    const { cheapest } = costs;
    const regrets = served.map((cost, client) => cost - cheapest.costs[client]);
    const site = cheapest.sites[drawWeighted(regrets, random)];
    return sites.length === 0 || isOpen[site] ? anyClosed() : site;
  };
  while (sites.length < p && !costs.expired()) {
    const site = rule === "sample" ? sampled() : forWorst();
    sites.push(site);
    isOpen[site] = 1;
    serveFrom(costs, served, site);
  }
  return sites;
}

/** What clients pay if a further site opens, given what they pay now, plus the opening cost of that site alone. */
function costWith(costs: Costs, served: Float64Array, site: number): number {
  let sum = costs.siting.openingCosts[site];
  for (let client = 0; client < served.length; client++) {
    sum += Math.min(served[client], costs.of(client, site));
  }
  return sum;
}

/** Lowers what clients pay to what a further site costs them. */
export function serveFrom(costs: Costs, served: Float64Array, site: number): Float64Array {
  for (let client = 0; client < served.length; client++) {
    served[client] = Math.min(served[client], costs.of(client, site));
  }
  return served;
}

/** A position, with probability in proportion to its weight, or uniformly if all are zero. */
export function drawWeighted(weights: ArrayLike<number>, random: Random): number {
  let left = random.next() * total(weights);
  for (let k = 0; k < weights.length; k++) {
    left -= weights[k];
    if (left < 0) return k;
  }
  return random.below(weights.length);
}
