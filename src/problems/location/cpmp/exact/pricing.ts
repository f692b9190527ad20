import { type Cluster, ClusterSet } from "../cluster.js";
import { type CpmpInstance, loadLimits, loadTolerance } from "../instance.js";
import { Arcs } from "../lagrangean/arcs.js";
import { CutPrices } from "./cut-prices.js";
import { type Packing, PricingKnapsack } from "./pricing-knapsack.js";
import type { Groups, Restrictions } from "./restrictions.js";
import type { Cut, Row } from "./rows.js";

/** The steps that a site's search gets at first. Nearly all end well within them. */
export const firstEffort = 2000;
/** The clock is read after a site that took more steps than this. */
const slowSite = 1000;

/** What to price. */
export interface PricingRequest {
  /** Of the clients, the number of medians, and then the rows. */
  readonly duals: Float64Array;
  readonly rows: readonly Row[];
  readonly restrictions: Restrictions;
  /** Clusters are wanted if their reduced cost is below this. */
  readonly cutoff: number;
  readonly perSite: number;
  readonly most: number;
  /** Steps that one site's search may take. */
  readonly effort: number;
}

export interface Priced {
  /** The cheapest in reduced cost. */
  readonly clusters: Cluster[];
  /** The Lagrangean bound, which is valid under the restrictions even if pricing is not complete. */
  readonly bound: number;
  /** The least by which the bound rises if a site is open. */
  readonly openingIncreases: Float64Array;
  /** Whether every site was searched to the end. */
  readonly complete: boolean;
  readonly steps: number;
}

/** Finds the clusters of least reduced cost under all of an instance's rules, cuts and branching decisions. */
export class Pricing {
  private readonly instance: CpmpInstance;
  private readonly paused: () => boolean;
  private readonly made = new ClusterSet();
  private readonly arcs: Arcs;
  private readonly capacities: Float64Array;

  constructor(instance: CpmpInstance, paused: () => boolean) {
    this.instance = instance;
    this.paused = paused;
    this.arcs = new Arcs(instance, Infinity);
    this.capacities = loadLimits(instance);
  }

  price(request: PricingRequest): Priced {
    const { duals, restrictions, effort } = request;
    const { clientCount, siteCount } = this.instance.space;
    const { constant, siteRewards, cuts } = this.readRows(request);
    const { groups } = restrictions;
    const values = this.valueGroups(duals, groups, new CutPrices(cuts, groups, this.instance.demands));
    const { knapsack } = values;
    const minLoad = this.instance.minLoad * (1 - loadTolerance);
    const reducedCosts = new Float64Array(siteCount).fill(Infinity);
    const candidates: { site: number; packing: Packing; reducedCost: number }[] = [];
    let complete = true;
    let expired = false;
    for (let site = 0; site < siteCount; site++) {
      if (restrictions.closed[site] || !this.addItems(values, site)) continue;
      const base = this.instance.openingCosts[site] - siteRewards[site] - duals[clientCount];
      const before = knapsack.work;
      const gain = knapsack.solve({
        capacity: this.capacities[site],
        minLoad,
        floor: base - request.cutoff,
        keep: request.perSite,
        effort: expired ? 0 : effort,
      });
      reducedCosts[site] = base - gain;
      complete &&= knapsack.complete;
      if (knapsack.work - before > slowSite) expired ||= this.paused();
      for (const packing of knapsack.found)
        candidates.push({ site, packing, reducedCost: base - packing.gain });
    }

    const best = reducedCosts.toSorted().subarray(0, this.instance.p);
    const last = best[best.length - 1];
    candidates.sort((a, b) => a.reducedCost - b.reducedCost);
    return {
      clusters: candidates
        .slice(0, request.most)
        .map(({ site, packing }) => this.build(site, packing, groups)),
      bound: best.reduce((sum, reducedCost) => sum + reducedCost, constant),
      openingIncreases: reducedCosts.map((reducedCost) => Math.max(0, reducedCost - last)),
      complete,
      steps: knapsack.work,
    };
  }

  /** Splits the duals into their value on the right-hand sides, what they pay each site, and the priced cuts. */
  private readRows({ duals, rows }: PricingRequest): {
    constant: number;
    siteRewards: Float64Array;
    cuts: { cut: Cut; dual: number }[];
  } {
    const { clientCount, siteCount } = this.instance.space;
    let constant = this.instance.p * duals[clientCount];
    for (let client = 0; client < clientCount; client++) constant += duals[client];
    const siteRewards = new Float64Array(siteCount);
    const cuts: { cut: Cut; dual: number }[] = [];
    for (const [k, row] of rows.entries()) {
      const dual = duals[clientCount + 1 + k];
      if (!(dual > 0)) continue;
      constant += dual * row.least;
      if (row.kind === "cut") cuts.push({ cut: row, dual });
      else for (const site of row.sites) siteRewards[site] += dual * row.sign;
    }
    return { constant, siteRewards, cuts };
  }

  private valueGroups(duals: Float64Array, groups: Groups, prices: CutPrices): GroupValues {
    const { demands } = this.instance;
    const loads = new Float64Array(demands.length);
    const worth = prices.rewards.slice();
    for (let client = 0; client < demands.length; client++) {
      loads[groups.of[client]] += demands[client];
      worth[groups.of[client]] += duals[client];
    }
    // A group pays for itself only where the member that names it does, since no cost is negative.
    const reach = worth.map((value, group) => value - prices.leastPenalties[group]);
    this.arcs.cover(reach);
    return { groups, loads, worth, reach, knapsack: new PricingKnapsack(prices, groups, loads) };
  }

  /** Gives the knapsack the groups that a site might take. Returns false if the site cannot open. */
  private addItems(values: GroupValues, site: number): boolean {
    const { groups, loads, worth, reach, knapsack } = values;
    const { selfService, minLoad } = this.instance;
    const own = selfService ? groups.of[site] : -1;
    const room = this.capacities[site] - (selfService ? loads[own] : 0);
    knapsack.clear();
    if (selfService) {
      const cost = this.groupCost(groups, own, site);
      if (room < 0 || cost === Infinity) return false;
      knapsack.require(own, worth[own] - cost);
    }
    // A minimum load can call for clients that bring no gain.
    const everyone = minLoad > 0;
    const { starts, ends, clients, costs } = this.arcs;
    const end = everyone ? loads.length : ends[site];
    for (let arc = everyone ? 0 : starts[site]; arc < end; arc++) {
      const group = everyone ? arc : clients[arc];
      if (!everyone && costs[arc] >= reach[group]) continue;
      if (groups.of[group] !== group || group === own || loads[group] > room) continue;
      const cost = this.groupCost(groups, group, site);
      if (cost < (everyone ? Infinity : reach[group])) knapsack.add(group, worth[group] - cost);
    }
    return true;
  }

  private groupCost({ next }: Groups, group: number, site: number): number {
    let cost = 0;
    for (let member = group; member >= 0; member = next[member]) cost += this.arcs.cost(member, site);
    return cost;
  }

  private build(site: number, packing: Packing, groups: Groups): Cluster {
    const clients: number[] = [];
    let cost = this.instance.openingCosts[site];
    for (const group of packing.groups) {
      cost += this.groupCost(groups, group, site);
      for (let member = group; member >= 0; member = groups.next[member]) clients.push(member);
    }
    return this.made.intern({ site, clients: Int32Array.from(clients).sort(), cost });
  }
}

/** The groups of clients at one set of duals. */
interface GroupValues {
  readonly groups: Groups;
  readonly loads: Float64Array;
  /** What a group earns before its cost and its penalties. */
  readonly worth: Float64Array;
  /** The cost beyond which a group cannot improve a cluster. */
  readonly reach: Float64Array;
  readonly knapsack: PricingKnapsack;
}
