import type { Random } from "../../../../../runtime/random.js";
import type { Core } from "../core.js";
import { flagged } from "../costs.js";

const negligible = 1e-6;

/**
 * Opens each site of a core with the probability of its share, such that every area gets about as many sites as its
 * shares add up to. This is the local pivotal method (Grafström, Lundström and Schelin 2012): two neighbours in one
 * client's list gamble for their shares until one has all or nothing.
 */
export function roundShares(core: Core, shares: Float64Array, random: Random): number[] {
  const { starts, members } = core;
  const left = shares.slice();
  const undecided = (site: number): boolean => left[site] > negligible && left[site] < 1 - negligible;
  /** Returns the site that may still be undecided. */
  const duel = (holder: number, challenger: number): number => {
    if (holder < 0 || !undecided(holder)) return challenger;
    const pot = left[holder] + left[challenger];
    const odds = pot < 1 ? left[holder] / pot : (1 - left[challenger]) / (2 - pot);
    const [winner, loser] = random.next() < odds ? [holder, challenger] : [challenger, holder];
    left[winner] = Math.min(1, pot);
    left[loser] = pot - left[winner];
    return pot < 1 ? winner : loser;
  };
  const clients = random.sample(core.reach.length, core.reach.length);
  for (const depth of [0.5, 1, 2, Infinity]) {
    for (const client of clients) {
      let holder = -1;
      for (let k = starts[client], passed = 0; k < starts[client + 1]; k++) {
        passed += shares[members[k]];
        if (passed > depth + 0.05) break;
        if (undecided(members[k])) holder = duel(holder, members[k]);
      }
    }
  }
  for (let site = 0, holder = -1; site < left.length; site++)
    if (undecided(site)) holder = duel(holder, site);
  return flagged(left.map(Math.round));
}
