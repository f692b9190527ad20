import type { Random } from "../../../../../runtime/random.js";
import { integralityTolerance } from "../../../../../runtime/tolerances.js";
import { flagged } from "../../site-sets.js";
import type { Core } from "../core.js";

const tuning = {
  /** Each pass pairs off the sites at the head of every list whose shares add up to this, so near ones meet first. */
  depths: [0.5, 1, 2, Infinity],
  /** Shares are approximate, so a pass takes this much more. */
  slack: 0.05,
};

/**
 * Opens each site of a core with the probability of its share, such that every area gets about as many sites as its
 * shares add up to. This is the local pivotal method (Grafström, Lundström and Schelin 2012): two neighbours in one
 * client's list pool their shares, and one of them, at random, gets all that it can hold or nothing.
 */
export function roundShares(core: Core, shares: Float64Array, random: Random): number[] {
  const { starts, members } = core;
  const left = shares.slice();
  const undecided = (site: number): boolean =>
    left[site] > integralityTolerance && left[site] < 1 - integralityTolerance;
  /** Returns the site that may still be undecided. */
  const duel = (holder: number, challenger: number): number => {
    if (holder < 0 || !undecided(holder)) return challenger;
    const pooled = left[holder] + left[challenger];
    const odds = pooled < 1 ? left[holder] / pooled : (1 - left[challenger]) / (2 - pooled);
    const [winner, loser] = random.next() < odds ? [holder, challenger] : [challenger, holder];
    left[winner] = Math.min(1, pooled);
    left[loser] = pooled - left[winner];
    return pooled < 1 ? winner : loser;
  };
  const clients = random.sample(core.reach.length, core.reach.length);
  for (const depth of tuning.depths) {
    for (const client of clients) {
      let holder = -1;
      for (let k = starts[client], passed = 0; k < starts[client + 1]; k++) {
        passed += shares[members[k]];
        if (passed > depth + tuning.slack) break;
        if (undecided(members[k])) holder = duel(holder, members[k]);
      }
    }
  }
  for (let site = 0, holder = -1; site < left.length; site++)
    if (undecided(site)) holder = duel(holder, site);
  return flagged(left.map(Math.round));
}
