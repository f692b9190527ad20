import { flagged } from "../costs.js";
import type { CoreState } from "./core-state.js";

/** Sites in which two solutions differ, and which can change sides together whatever happens elsewhere. */
interface Patch {
  readonly sites: number[];
  /** What taking the other solution's sites here adds to the cost and to the count, at most. */
  cost: number;
  count: number;
}

/** How far the number of sites may stray while patches are combined. */
const slack = 12;

/**
 * The best mixture of two solutions, patch by patch: a partition crossover. Two differing sites are in one patch if a
 * client moves from one to the other. With `keepCount`, the mixture has as many sites as the first solution.
 */
export function mix(state: CoreState, first: Int32Array, second: Int32Array, keepCount: boolean): number[] {
  state.load(first);
  const isOpen = state.isOpen.slice();
  const nearest = state.nearest.slice();
  const firstCost = state.firstCost.slice();
  state.load(second);
  const differs = (site: number): boolean => isOpen[site] !== state.isOpen[site];

  const leaders = Int32Array.from(isOpen, (_, site) => site);
  const leaderOf = (start: number): number => {
    let site = start;
    for (; leaders[site] !== site; site = leaders[site]) leaders[site] = leaders[leaders[site]];
    return site;
  };
  nearest.forEach((from, client) => {
    const to = state.nearest[client];
    if (differs(from) && differs(to)) leaders[leaderOf(from)] = leaderOf(to);
  });

  const patches = new Map<number, Patch>();
  for (let site = 0; site < isOpen.length; site++) {
    if (!differs(site)) continue;
    const patch = patches.get(leaderOf(site)) ?? { sites: [], cost: 0, count: 0 };
    const sign = isOpen[site] ? -1 : 1;
    patches.set(leaderOf(site), patch);
    patch.sites.push(site);
    patch.cost += sign * state.core.openingCosts[site];
    patch.count += sign;
  }
  nearest.forEach((from, client) => {
    const site = differs(from) ? from : state.nearest[client];
    const patch = differs(site) && patches.get(leaderOf(site));
    if (patch) patch.cost += state.firstCost[client] - firstCost[client];
  });

  const all = [...patches.values()];
  for (const patch of keepCount ? balancedChoice(all) : all.filter(({ cost }) => cost < 0)) {
    for (const site of patch.sites) isOpen[site] ^= 1;
  }
  return flagged(isOpen);
}

/** The cheapest patches whose counts add up to zero, by dynamic programming over the running count. */
function balancedChoice(patches: readonly Patch[]): Patch[] {
  const tables = [new Float64Array(2 * slack + 1).fill(Infinity).fill(0, slack, slack + 1)];
  for (const [k, { cost, count }] of patches.entries()) {
    tables.push(
      tables[k].map((without, at) => Math.min(without, (tables[k][at - count] ?? Infinity) + cost)),
    );
  }
  const chosen: Patch[] = [];
  for (let k = patches.length - 1, at = slack; k >= 0; k--) {
    if (tables[k + 1][at] === tables[k][at]) continue;
    chosen.push(patches[k]);
    at -= patches[k].count;
  }
  return chosen;
}
