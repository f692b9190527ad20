import { mean } from "../../../../collections/arrays.js";
import { SiteIndex } from "../../../../geometry/neighbours.js";
import type { Random } from "../../../../runtime/random.js";
import { fractionality } from "../../../../runtime/tolerances.js";
import { type Share, scatter } from "../cluster.js";
import type { CpmpInstance } from "../instance.js";
import { clusterSize } from "../size.js";
import type { MasterSolution } from "./master.js";
import type { Pair } from "./restrictions.js";
import { atLeast, atMost, type Count } from "./rows.js";
import { Support } from "./support.js";

const tuning = {
  /** An area has at most this many medians' worth of sites, and areas grow around at most so many clients. */
  widestArea: 12,
  mostCentres: 400,
  /** The order in which the remembered splits (0), areas (1), pairs (2) and single sites (3) get a trial. */
  turns: [0, 1, 2, 0, 1, 2, 0, 1, 3],
  /** A value nearer than this to a whole number makes a poor area, and gives a pseudocost that is mostly noise. */
  leastFraction: { area: 0.1, pseudocost: 0.05 },
  /** Added to the straddling of an area and to the relative demand of a client, so that neither decides a score alone. */
  damping: 0.3,
  /** The score of a split that was tried before is multiplied by this, as it competes on its pseudocosts instead. */
  repeatFactor: 0.3,
  /** A split needs no new trial if its value has changed by less than this. */
  sameValue: 0.015,
};

/** A quantity that is whole in every solution: the medians among some sites, or whether two clients share one. */
type Disjunction = { readonly key: string } & (
  | { readonly sites: Int32Array }
  | { readonly first: number; readonly second: number }
);

/** A disjunction, its fractional value in the master, and a guess at how much branching on it would gain. */
export interface Split {
  readonly disjunction: Disjunction;
  readonly value: number;
  readonly score: number;
  /** From an earlier trial at much the same value. Far from the decisions since then, the master is as it was. */
  readonly rises?: readonly number[];
}

export type Decision = Count | Pair;

/** Rounding down, and rounding up. */
export function decisions({ disjunction, value }: Split): [Decision, Decision] {
  if ("sites" in disjunction) {
    return [atMost(disjunction.sites, Math.floor(value)), atLeast(disjunction.sites, Math.ceil(value))];
  }
  const { first, second } = disjunction;
  return [
    { first, second, together: false },
    { first, second, together: true },
  ];
}

/** What is known of a disjunction: its last trial, and its pseudocosts. */
interface Tried {
  readonly disjunction: Disjunction;
  readonly value: number;
  readonly rises: readonly number[];
  /** The mean rise of the bound for each unit by which a value was rounded down and up. */
  readonly rates: readonly [number, number];
}

/** Proposes splits for strong branching, and remembers how they fared. */
export class BranchingCandidates {
  private readonly instance: CpmpInstance;
  private readonly random: Random;
  private readonly index: SiteIndex;
  private readonly history = new Map<string, Tried>();

  constructor(instance: CpmpInstance, random: Random) {
    this.instance = instance;
    this.random = random;
    this.index = new SiteIndex(instance.space);
  }

  /** Up to `count` splits: those that did best before, areas that few clients straddle, and pairs. */
  propose(solution: MasterSolution, node: { implies(decision: Decision): boolean }, count: number): Split[] {
    const { shares, noise } = solution;
    const { clientCount, siteCount } = this.instance.space;
    const open = new Float64Array(siteCount);
    for (const { cluster, value } of shares) open[cluster.site] += value;
    const support = new Support(solution, clientCount);
    const together = pairValues(support);
    const remembered = [...this.history.values()].map((tried): Split => {
      const { disjunction, rates, rises } = tried;
      const value =
        "sites" in disjunction
          ? disjunction.sites.reduce((sum, site) => sum + open[site], 0)
          : (together.get(disjunction.first * clientCount + disjunction.second) ?? 0);
      if (Math.abs(value - tried.value) < tuning.sameValue)
        return { disjunction, value, score: rises[0] * rises[1], rises };
      const part = value - Math.floor(value);
      return { disjunction, value, score: rates[0] * part * rates[1] * (1 - part) };
    });
    const usable = (splits: Split[]): Split[] =>
      splits.filter(({ value }) => fractionality(value) > 2 * noise).sort((a, b) => a.score - b.score);
    const isOpen = (split: Split): boolean => !decisions(split).some((decision) => node.implies(decision));
    const unchanged = usable(remembered.filter(({ rises }) => rises));
    const taken = new Set(unchanged.map(({ disjunction }) => disjunction.key));
    const changed = remembered.filter(({ rises }) => !rises);
    const lists = [changed, this.areas(shares, open), this.pairs(together), singleSites(open)].map(usable);
    const bestKnown = unchanged.findLast(isOpen);
    const chosen = bestKnown ? [bestKnown] : [];
    for (let turn = 0; chosen.length < count && lists.some((list) => list.length > 0); turn++) {
      const split = lists[tuning.turns[turn % tuning.turns.length]].pop();
      if (!split || taken.has(split.disjunction.key) || !isOpen(split)) continue;
      taken.add(split.disjunction.key);
      chosen.push(split);
    }
    return chosen;
  }

  /** Notes by how much the bound rose on each side. */
  learn({ disjunction, value }: Split, rises: readonly number[]): void {
    const part = value - Math.floor(value);
    if (fractionality(value) < tuning.leastFraction.pseudocost) return;
    const rates: [number, number] = [rises[0] / part, rises[1] / (1 - part)];
    const known = this.history.get(disjunction.key)?.rates ?? rates;
    this.history.set(disjunction.key, {
      disjunction,
      value,
      rises,
      rates: [(known[0] + rates[0]) / 2, (known[1] + rates[1]) / 2],
    });
  }

  /** The sites nearest to a client, out to the middle of a gap between the sites that the master uses. */
  private areas(shares: readonly Share[], open: Float64Array): Split[] {
    const { clientCount, siteCount } = this.instance.space;
    const size = clusterSize(this.instance);
    const bySite = Array.from(open, (): Share[] => []);
    for (const share of shares) bySite[share.cluster.site].push(share);
    const reach = Math.min(siteCount, Math.ceil((tuning.widestArea * siteCount) / this.instance.p));
    const sites = new Int32Array(reach);
    const distances = new Float64Array(reach);
    const served = new Float64Array(clientCount);
    const best = new Map<number, Split & { margin: number }>();
    for (const centre of this.random.sample(clientCount, Math.min(clientCount, tuning.mostCentres))) {
      const found = this.index.nearestInto(centre, reach, sites, distances);
      served.fill(0);
      let [value, straddle, hash, last] = [0, 0, 0, -1];
      for (let k = 0; k < found; k++) {
        if (open[sites[k]] === 0) continue;
        const margin = last < 0 ? 0 : distances[k] - distances[last];
        if (fractionality(value) > tuning.leastFraction.area && margin > (best.get(hash)?.margin ?? 0)) {
          let end = last + 1;
          while (distances[end] < distances[last] + margin / 2) end++;
          const disjunction = { key: `${centre}+${end}`, sites: sites.slice(0, end) };
          const score = (fractionality(value) * Math.sqrt(margin)) / (tuning.damping + straddle / size);
          best.set(hash, { disjunction, value, margin, score: score * this.novelty(disjunction) });
        }
        value += open[sites[k]];
        hash += scatter(sites[k]);
        last = k;
        for (const { cluster, value: share } of bySite[sites[k]]) {
          for (const client of cluster.clients) {
            straddle += fractionality(served[client] + share) - fractionality(served[client]);
            served[client] += share;
          }
        }
      }
    }
    return [...best.values()];
  }

  /** Heavy clients decide the most about the clusters around them. */
  private pairs(together: Map<number, number>): Split[] {
    const { demands, space } = this.instance;
    const meanDemand = mean(demands) || 1;
    return Array.from(together, ([pair, value]) => {
      const [first, second] = [Math.floor(pair / space.clientCount), pair % space.clientCount];
      const disjunction = { key: `${first}&${second}`, first, second };
      const weight =
        (tuning.damping + demands[first] / meanDemand) * (tuning.damping + demands[second] / meanDemand);
      return { disjunction, value, score: value * (1 - value) * weight * this.novelty(disjunction) };
    });
  }

  private novelty({ key }: Disjunction): number {
    return this.history.has(key) ? tuning.repeatFactor : 1;
  }
}

function singleSites(open: Float64Array): Split[] {
  return Array.from(open, (value, site) => ({
    disjunction: { key: `${site}`, sites: Int32Array.of(site) },
    value,
    score: fractionality(value),
  }));
}

/** How much each two clients are together in the fractional clusters, by first × clients + second. */
function pairValues({ members, values, starts }: Support): Map<number, number> {
  const together = new Map<number, number>();
  members.forEach((clients, set) => {
    for (let second = 1; second < clients.length; second++) {
      for (let first = 0; first < second; first++) {
        const pair = clients[first] * (starts.length - 1) + clients[second];
        together.set(pair, (together.get(pair) ?? 0) + values[set]);
      }
    }
  });
  return together;
}
