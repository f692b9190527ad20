import { indices } from "../../../../../collections/arrays.js";
import { Growing } from "../../../../../collections/growing.js";
import { selectByKey } from "../../../../../geometry/select.js";
import { clusterSize } from "../../size.js";
import type { ClientSearch } from "../client-search/candidates.js";
import type { CapacityCuts } from "./cuts/capacity-cuts.js";
import { CutKnapsack } from "./cuts/cut-knapsack.js";
import { type DualState, uncovered } from "./dual-state.js";
import type { Columns } from "./fractional-solution.js";
import type { PricedKnapsack } from "./priced-knapsack.js";

const tuning = {
  /** The threads take the core's sites in turns, so many at a time. */
  sitesPerTurn: 64,
  /**
   * A site lists the clients that would gain if costs were this share lower, and multipliers some strides higher. Among
   * dense points only the strides give a margin, and with too few the ascent diverges. Early strides are long, and
   * in large clusters the clients move more alike, so there fewer do.
   */
  costMargin: 0.1,
  strides: { timesSmoothing: 1.2, smallCluster: 40, fewest: 5, most: 30, ifUncovered: 3 },
  /** In temperatures, shared among a cluster's clients. Narrower would make a step overshoot at the cluster's rim. */
  band: 1,
  /** Times the root of the smoothing, this is how far a load may miss its limit. Values then err by a small part of τ. */
  precision: 0.5,
  /** A site that lies so many temperatures below the threshold adds nothing that matters to any client's coverage. */
  negligible: 9,
  /** Over the surcharges of cuts, in the first step after a listing and in each later one. */
  sweeps: { first: 3, later: 1 },
  /** In the fractional solution, neighbouring sites count as one until they are this far open. Smaller shares of a client count as 0. */
  leastColumn: 0.03,
  leastShare: 0.02,
};

/** The arcs of all threads together: those that the sites share evenly, and more for the first that need them. */
const mostArcs = { shared: 24_000_000, reserve: 4_000_000 };

/** One thread's share of the core's sites, each with the clients that it may take in the next few steps. */
export class CoreArcs {
  sites: Int32Array = new Int32Array(0);
  private readonly state: DualState;
  private readonly knapsack: PricedKnapsack;
  /** The site at a place of `sites` has the arcs from `starts[place]` up to `starts[place + 1]`. */
  private starts = new Int32Array(1);
  private readonly clients = new Growing(Int32Array);
  private readonly costs = new Growing(Float32Array);
  /** By arc, how much of its client the site took when it was last valued. */
  private readonly shares = new Growing(Float32Array);
  private isValued = new Uint8Array(0);
  private readonly cuts: CapacityCuts;
  private readonly underCuts: CutKnapsack;
  /** Like `starts`, for the groups of `underCuts`. */
  private groupStarts = new Int32Array(1);
  /** Whether the sites have been valued since they were listed, and so have their surcharges. */
  private isCharged = false;
  /** By cut, this thread's part of Σ max(0, a − r) in the last `cover`. */
  excesses = new Float64Array(0);

  constructor(state: DualState, knapsack: PricedKnapsack, cuts: CapacityCuts) {
    this.state = state;
    this.cuts = cuts;
    this.underCuts = new CutKnapsack(cuts, knapsack, "present");
    this.knapsack = knapsack;
  }

  /** Returns the multipliers up to which the lists are complete, at the present prices. */
  list(core: Int32Array, search: ClientSearch): Float64Array {
    const { knapsack, clients, costs } = this;
    const { team, multipliers, meanMultipliers, strides, coverage, prices } = this.state;
    const raised = new Float64Array(multipliers.length);
    const { timesSmoothing, fewest, most, smallCluster } = tuning.strides;
    const scale =
      search.marginScale * Math.min(1, Math.sqrt(smallCluster / clusterSize(this.state.instance)));
    const margin = Math.max(fewest, Math.min(most, (timesSmoothing * scale) / this.state.smoothing));
    // The prices may be those of either multipliers.
    for (let client = 0; client < raised.length; client++)
      raised[client] =
        Math.max(multipliers[client], meanMultipliers[client]) +
        margin * strides[client] * (coverage[client] < uncovered ? tuning.strides.ifUncovered : 1);
    this.cuts.allowRise(raised);
    search.prepare(raised, 1 - tuning.costMargin * search.marginScale);
    this.sites = core.filter((_, k) => Math.floor(k / tuning.sitesPerTurn) % team.size === team.index);
    this.starts = new Int32Array(this.sites.length + 1);
    this.isValued = new Uint8Array(this.sites.length);
    this.groupStarts = new Int32Array(this.sites.length + 1);
    this.isCharged = false;
    this.underCuts.clear();
    const fairShare = mostArcs.shared / core.length;
    const reserve = mostArcs.reserve / team.size;
    clients.length = costs.length = this.shares.length = 0;
    for (const [place, site] of this.sites.entries()) {
      search.gather(site, prices[site], knapsack);
      // Short lists leave their room to those of crowds of tied clients, which must not be cut.
      const longest = Math.floor(fairShare * (place + 1) + reserve - clients.length);
      const kept = knapsack.count > longest ? this.mostGainful(prices[site], longest) : undefined;
      for (let k = 0; k < Math.min(knapsack.count, longest); k++) {
        const item = kept ? kept[k] : k;
        clients.push(knapsack.clients[item]);
        costs.push(raised[knapsack.clients[item]] - knapsack.profits[item]);
      }
      this.starts[place + 1] = clients.length;
      if (kept) {
        this.load(place);
        knapsack.clients.set(clients.data.subarray(this.starts[place], clients.length));
      }
      this.underCuts.list();
      this.groupStarts[place + 1] = this.underCuts.groupCount;
    }
    this.shares.repeat(0, clients.length);
    return raised;
  }

  /** Finds the value and the price of each site at the present multipliers, and the clients that it takes. */
  value(): void {
    const { knapsack, underCuts, sites, starts, groupStarts } = this;
    const { values, prices, bonuses, threshold, temperature, required, instance } = this.state;
    const floor = threshold - tuning.negligible * temperature;
    const band = (tuning.band * temperature) / clusterSize(instance);
    const shares = this.shares.data;
    const precision = tuning.precision * Math.sqrt(this.state.smoothing);
    for (let place = 0; place < sites.length; place++) {
      const site = sites[place];
      knapsack.begin(site, band, precision);
      this.load(place);
      underCuts.resume(groupStarts[place], groupStarts[place + 1]);
      if (!this.isCharged) underCuts.fit(prices[site]);
      const matters = knapsack.tryPrice(prices[site]) + bonuses[site] > floor || required[site] === 1;
      values[site] =
        (matters
          ? underCuts.solve(this.isCharged ? tuning.sweeps.later : tuning.sweeps.first)
          : knapsack.value) + bonuses[site];
      prices[site] = knapsack.price;
      this.isValued[place] = Number(matters);
      if (matters) knapsack.writeShares(shares, starts[place]);
    }
    this.isCharged = true;
  }

  /** Covers each site's clients as far as it is open. Its size is the sum of their `scales`. Returns what that costs. */
  cover(scales: Float64Array): number {
    const { state, sites, starts } = this;
    const coverage = state.coverageParts[state.team.index];
    const mass = state.massParts[state.team.index];
    const clients = this.clients.data;
    const costs = this.costs.data;
    const shares = this.shares.data;
    let cost = 0;
    this.excesses = new Float64Array(this.cuts.all.length);
    for (let place = 0; place < sites.length; place++) {
      const open = this.isValued[place] ? state.share(sites[place]) : 0;
      if (open < Math.exp(-tuning.negligible)) continue;
      const end = starts[place + 1];
      let size = 0;
      let paid = 0;
      for (let arc = starts[place]; arc < end; arc++) {
        size += shares[arc] * scales[clients[arc]];
        paid += shares[arc] * costs[arc];
      }
      for (let arc = starts[place]; arc < end; arc++) {
        const client = clients[arc];
        const served = open * shares[arc];
        coverage[client] += served;
        mass[client] += served * size;
      }
      cost += open * paid;
      if (this.groupStarts[place + 1] > this.groupStarts[place]) this.addExcesses(place, open);
    }
    return cost;
  }

  /** This thread's part of the fractional solution, with few columns: of a run of barely open sites, one stands for all. */
  columns(): Columns {
    const { sites, starts } = this;
    const { openShares } = this.state;
    const [opens, ends] = [new Growing(Float64Array), new Growing(Int32Array)];
    const [clients, shares] = [new Growing(Int32Array), new Growing(Float32Array)];
    const chosen = new Growing(Int32Array);
    const add = (place: number, open: number): void => {
      for (let arc = starts[place]; arc < starts[place + 1]; arc++) {
        if (this.shares.data[arc] < tuning.leastShare) continue;
        clients.push(this.clients.data[arc]);
        shares.push(this.shares.data[arc]);
      }
      chosen.push(sites[place]);
      opens.push(open);
      ends.push(clients.length);
    };
    ends.push(0);
    for (let place = 0, best = -1, run = 0; place < sites.length; place++) {
      const open = this.isValued[place] ? openShares[sites[place]] : 0;
      if (open >= tuning.leastColumn) add(place, open);
      else if (open > 0) {
        if (best < 0 || open > openShares[sites[best]]) best = place;
        run += open;
        if (run < tuning.leastColumn) continue;
        add(best, run);
        [best, run] = [-1, 0];
      }
    }
    return {
      sites: chosen.view(),
      opens: opens.view(),
      starts: ends.view(),
      clients: clients.view(),
      shares: shares.view(),
    };
  }

  private addExcesses(place: number, open: number): void {
    const { demands } = this.state.instance;
    const loads = this.knapsack.demands;
    const clients = this.clients.data;
    const shares = this.shares.data;
    for (let arc = this.starts[place], item = 0; arc < this.starts[place + 1]; arc++)
      loads[item++] = shares[arc] * demands[clients[arc]];
    this.underCuts.addExcesses(
      this.groupStarts[place],
      this.groupStarts[place + 1],
      open,
      loads,
      this.excesses,
    );
  }

  private mostGainful(price: number, count: number): Int32Array {
    const { profits, demands, count: found } = this.knapsack;
    const items = indices(found);
    const losses = profits.slice(0, found).map((profit, item) => price * demands[item] - profit);
    selectByKey(losses, items, count, 0, found);
    return items;
  }

  private load(place: number): void {
    const { profits, demands } = this.knapsack;
    const { multipliers, instance } = this.state;
    const allDemands = instance.demands;
    const clients = this.clients.data;
    const costs = this.costs.data;
    const from = this.starts[place];
    const count = this.starts[place + 1] - from;
    for (let k = 0; k < count; k++) {
      const client = clients[from + k];
      profits[k] = multipliers[client] - costs[from + k];
      demands[k] = allDemands[client];
    }
    this.knapsack.count = count;
  }
}
