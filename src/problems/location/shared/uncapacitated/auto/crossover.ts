import { chooseComponents } from "../../../../../algorithms/local-search/components.js";
import { indices } from "../../../../../collections/arrays.js";
import { UnionFind } from "../../../../../collections/union-find.js";
import { flagged, placesOf } from "../../site-sets.js";
import type { CoreState } from "./core-state.js";

/** How far the number of sites may stray while components are combined: `least`, and `walks` times a random walk's way. */
const imbalance = { least: 12, walks: 2 };

/**
 * Partition crossover on sites. Two sites in which the solutions differ are in one component if a client moves from one
 * to the other. With `keepCount`, the child has as many sites as the first solution.
 */
export function crossover(
  state: CoreState,
  first: Int32Array,
  second: Int32Array,
  keepCount: boolean,
): number[] {
  state.load(first);
  const isOpen = state.isOpen.slice();
  const nearest = state.nearest.slice();
  const firstCost = state.firstCost.slice();
  state.load(second);
  const differs = (site: number): boolean => isOpen[site] !== state.isOpen[site];

  const components = new UnionFind(isOpen.length);
  nearest.forEach((from, client) => {
    const to = state.nearest[client];
    if (differs(from) && differs(to)) components.union(to, from);
  });

  // Components are numbered by their first sites. Taking one from the second solution adds at most its cost change.
  const differing = indices(isOpen.length).filter(differs);
  const roots = [...new Set(differing.map((site) => components.find(site)))];
  const numbers = placesOf(roots, isOpen.length);
  const componentOf = (site: number): number => numbers[components.find(site)];
  const costChanges = new Float64Array(roots.length);
  const countChanges = new Int32Array(roots.length);
  for (const site of differing) {
    const sign = isOpen[site] ? -1 : 1;
    costChanges[componentOf(site)] += sign * state.core.openingCosts[site];
    if (keepCount) countChanges[componentOf(site)] += sign;
  }
  nearest.forEach((from, client) => {
    const site = differs(from) ? from : state.nearest[client];
    if (differs(site)) costChanges[componentOf(site)] += state.firstCost[client] - firstCost[client];
  });

  const uneven = countChanges.filter((change) => change !== 0).length;
  const maxImbalance = imbalance.least + Math.floor(imbalance.walks * Math.sqrt(uneven));
  const taken = chooseComponents(costChanges, countChanges, { maxImbalance });
  for (const site of differing) isOpen[site] ^= taken[componentOf(site)];
  return flagged(isOpen);
}
