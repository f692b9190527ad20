import { total } from "../../../../../collections/arrays.js";
import { roundingTolerance } from "../../../../../runtime/tolerances.js";
import { clusterSize } from "../../size.js";
import type { ClientSearch } from "../client-search/candidates.js";
import type { CapacityCuts } from "./cuts/capacity-cuts.js";
import { CutKnapsack } from "./cuts/cut-knapsack.js";
import { type DualState, uncovered } from "./dual-state.js";
import type { PricedKnapsack } from "./priced-knapsack.js";

const tuning = {
  /** Lest it miss an island, a sample has this share of the sites at uncovered clients, and all whose λ passes τ. */
  uncoveredSampled: 0.25,
  /** Times the root of the smoothing, this is how far a load may miss its limit. */
  precision: 0.3,
  /** A site that lies so many temperatures below the threshold is as good as closed. */
  negligible: 7,
  /** In temperatures for each client of a cluster. It is only there to part tied clients. */
  band: 0.05,
  /** A site's search is repeated at a lower price at most this often. */
  mostSearches: 8,
  /** The price then falls by these multiples of its last fall and of its likely error, as too high a one costs a search. */
  priceFall: { last: 3, error: 2 },
  /** A client of which a site takes less than this keeps its multiplier when that site's value is lowered. */
  leastShare: 1e-6,
  /** Of the surcharges that cuts put on a site's clients. */
  mostSweeps: 6,
  /** The threads take the sites in turns, so many clusters' worth at a time, unless each would get too few turns. */
  clustersPerTurn: 4,
  fewestTurns: 2,
  /** However poor they are, the best sites of so many cells for each cluster stay in the core, to hold λ in check. */
  anchorsPerCluster: 2,
  /** A cluster counts as no smaller and no larger than these multiples of the mean. */
  localSize: { least: 0.05, most: 1.3 },
};

/** Each pass shifts its sample by this part of the spacing. The golden ratio spreads the shifts most evenly. */
const sampleShift = 0.618;

/** Why a site belongs in the next core. */
const candidate = 1;
const anchor = 2;

interface PricingPlan {
  /** About so many sites of each cluster are valued. With `Infinity` all are, which gives a bound. */
  readonly sampled: number;
  /** The best site of each of so many cells for each cluster may join the core. */
  readonly cells: number;
  /** The core keeps at most so many sites, besides its anchors. */
  readonly coreSize: number;
  stop(): boolean;
}

/** The best site of a run of neighbouring sites, which ends when they make up a given part of a cluster. */
class Cell {
  best = -1;
  value = -Infinity;
  private size = 0;

  add(site: number, value: number): void {
    if (value > this.value) [this.best, this.value] = [site, value];
  }

  /** Returns the best site if the cell is now full, and then starts a new one; otherwise −1. */
  grow(part: number): number {
    this.size += part;
    if (this.size < 1) return -1;
    const { best } = this;
    [this.best, this.value, this.size] = [-1, -Infinity, 0];
    return best;
  }
}

/** Values the sites outside the core too, straight from the distances. That gives the bound, and the next core. */
export class SitePricing {
  /** The core's sites, in the search's order. */
  core: Int32Array = new Int32Array(0);
  private readonly state: DualState;
  private readonly search: ClientSearch;
  private readonly knapsack: PricedKnapsack;
  private readonly cuts: CapacityCuts;
  private readonly underCuts: CutKnapsack;
  private readonly marks: Float64Array;
  private readonly inCore: Uint8Array;
  /** By thread, the multipliers as `lowerMultipliers` has left them. */
  private readonly lowered: Float64Array[];
  private passes = 0;

  constructor(state: DualState, search: ClientSearch, knapsack: PricedKnapsack, cuts: CapacityCuts) {
    this.cuts = cuts;
    this.underCuts = new CutKnapsack(cuts, knapsack, "mean");
    this.state = state;
    this.search = search;
    this.knapsack = knapsack;
    this.marks = state.team.floats(state.values.length);
    this.lowered = Array.from({ length: state.team.size }, () => state.team.floats(state.multipliers.length));
    this.inCore = state.required.slice();
  }

  /** Prices at the mean multipliers. Returns the bound, which is −Infinity for a sample, or nothing if it was stopped. */
  run(plan: PricingPlan): number | undefined {
    const { team, instance, meanMultipliers, values } = this.state;
    const { siteOrder } = this.search;
    const { p } = instance;
    const cutoff = this.core.length < p ? -Infinity : values[this.state.mostValuable(this.core, p)[p - 1]];
    if (team.meet()) return undefined;
    this.lowered[team.index].set(meanMultipliers);
    this.search.prepare(this.lowered[team.index]);
    const turn = Math.ceil(
      siteOrder.length / Math.max(p / tuning.clustersPerTurn, tuning.fewestTurns * team.size),
    );
    let stopped = false;
    for (let from = team.index * turn; from < siteOrder.length && !stopped; from += team.size * turn) {
      stopped = !this.walk(siteOrder.subarray(from, from + turn), cutoff, plan);
    }
    this.passes++;
    if (team.meet(stopped)) return undefined;

    this.mergeLowered();
    if (team.meet()) return undefined;
    const best = this.state.mostValuable(siteOrder, p);
    const worth = best.reduce((sum, site) => sum + values[site], this.cuts.constant);
    const paid = total(meanMultipliers);
    this.renewCore(best, plan.coreSize);
    if (team.meet()) return undefined;
    const roundingError = roundingTolerance * (Math.abs(paid) + Math.abs(worth));
    return plan.sampled < Infinity ? -Infinity : paid - worth - roundingError;
  }

  /** Values some neighbouring sites, exactly only where they might matter, and marks the best. Returns false if stopped. */
  private walk(sites: Int32Array, cutoff: number, plan: PricingPlan): boolean {
    const { state, marks, knapsack, inCore } = this;
    const { values, prices, instance } = state;
    const { clientCount, siteCount } = instance.space;
    const meanSize = siteCount / instance.p;
    const { least, most } = tuning.localSize;
    const floor = state.threshold - tuning.negligible * state.temperature;
    const ceiling = this.passes > 0 ? Math.max(cutoff, state.threshold) : Infinity;
    const [cell, wideCell] = [new Cell(), new Cell()];
    let [price, size] = [prices[sites[0]], meanSize];
    let due = (this.passes * sampleShift) % 1;
    for (const site of sites) {
      marks[site] = 0;
      due += plan.sampled / size;
      if (instance.sameSites && state.coverage[site] < uncovered)
        due += tuning.uncoveredSampled + Math.abs(state.multipliers[site] / state.temperature);
      if (due >= 1 || inCore[site]) {
        due = due < Infinity ? due % 1 : 0;
        if (inCore[site] && this.passes > 0) price = prices[site];
        const matters = inCore[site] ? -Infinity : Math.min(cutoff, Math.max(floor, cell.value));
        values[site] = this.value(site, price, matters);
        price = prices[site] = knapsack.price;
        size = Math.max(
          least * meanSize,
          Math.min(most * meanSize, (knapsack.count * siteCount) / clientCount),
        );
        if (!inCore[site]) cell.add(site, values[site]);
        wideCell.add(site, values[site]);
        if (!inCore[site] && values[site] > ceiling) {
          this.lowerMultipliers(values[site] - ceiling);
          values[site] = this.value(site, price, ceiling);
          price = prices[site] = knapsack.price;
        }
      } else values[site] = -Infinity;
      const isLast = site === sites[sites.length - 1];
      const best = cell.grow(isLast ? 1 : plan.cells / size);
      if (best >= 0) marks[best] ||= candidate;
      const anchored = wideCell.grow(isLast ? 1 : tuning.anchorsPerCluster / size);
      if (anchored < 0) continue;
      marks[anchored] = anchor;
      if (plan.stop()) return false;
    }
    return true;
  }

  /** An upper bound on a site's value, from a guess at its price. It is close unless it is below `cutoff`. */
  private value(site: number, guess: number, cutoff: number): number {
    const { knapsack, underCuts, search, state } = this;
    const band = (tuning.band * state.temperature) / clusterSize(state.instance);
    for (let searches = 1, price = guess, step = 0; ; searches++) {
      knapsack.begin(site, band, tuning.precision * Math.sqrt(state.smoothing));
      search.gather(site, price, knapsack);
      underCuts.clear();
      underCuts.list();
      underCuts.fit(price);
      if (knapsack.tryPrice(price) < cutoff) return knapsack.value;
      // The items are complete for any price from this one upwards.
      const isLast = price <= knapsack.lowestPrice || searches === tuning.mostSearches;
      if (knapsack.imbalance >= 0 || isLast) {
        const value = underCuts.solve(tuning.mostSweeps, price, cutoff);
        if (isLast || value < cutoff || knapsack.price > price || knapsack.imbalance >= 0) return value;
      }
      step = tuning.priceFall.last * step + tuning.priceFall.error * knapsack.priceError;
      price = price > 0 ? Math.max(0, price + step) : price + step;
    }
  }

  /**
   * Lowers the multipliers of the last site's clients by `excess` in all. The bound loses that
   * once, where it would have lost it at each of the many sites that share those clients. No other site's value rises by it.
   */
  private lowerMultipliers(excess: number): void {
    const { knapsack } = this;
    const { clients, count } = knapsack;
    const multipliers = this.lowered[this.state.team.index];
    let gains = 0;
    for (let k = 0; k < count; k++) gains += Math.abs(multipliers[clients[k]]) * knapsack.share(k);
    for (let k = 0; k < count && gains > 0; k++) {
      if (knapsack.share(k) < tuning.leastShare) continue;
      multipliers[clients[k]] -= Math.min(1, excess / gains) * Math.abs(multipliers[clients[k]]);
    }
  }

  /** Each value was found under multipliers no lower than the least of all threads, so it holds for those. */
  private mergeLowered(): void {
    const { team, multipliers, meanMultipliers } = this.state;
    const [first, end] = team.range(multipliers.length);
    for (const lowered of this.lowered) {
      for (let client = first; client < end; client++) {
        if (lowered[client] >= meanMultipliers[client]) continue;
        meanMultipliers[client] = lowered[client];
        multipliers[client] = Math.min(multipliers[client], lowered[client]);
      }
    }
  }

  private renewCore(best: Int32Array, size: number): void {
    const { state, marks, inCore } = this;
    const { siteOrder } = this.search;
    const floor = state.threshold - tuning.negligible * state.temperature;
    const eligible = siteOrder.filter((site) => (inCore[site] || marks[site]) && state.values[site] > floor);
    inCore.fill(0);
    for (const site of this.state.mostValuable(eligible, size)) inCore[site] = 1;
    for (const site of best) inCore[site] = 1;
    this.core = siteOrder.filter((site) => inCore[site] || marks[site] === anchor);
    for (const site of this.core) inCore[site] = 1;
  }
}
