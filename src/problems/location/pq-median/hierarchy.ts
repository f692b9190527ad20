import type { Costs } from "../shared/uncapacitated/costs.js";
import type { PqSolution } from "./instance.js";

/**
 * A coherent solution as the methods change it. Each open site has a slot, the upper medians the first q, and each
 * slot is linked to the upper slot where its clients go. A forbidden pair costs its penalty whatever the weight.
 */
export class Hierarchy {
  readonly costs: Costs;
  readonly weight: number;
  readonly upperCount: number;
  /** By slot. */
  readonly sites: Int32Array;
  readonly links: Int32Array;
  /** By client, its slot. */
  readonly slots: Int32Array;
  /** The objective, as of the last call that served the clients. */
  value = Infinity;

  /** Sends each client to its nearest median, links those to suit their clients, and then serves the clients anew. */
  constructor(costs: Costs, weight: number, medians: readonly number[], upperMedians: readonly number[]) {
    const upper = new Set(upperMedians);
    this.costs = costs;
    this.weight = weight;
    this.upperCount = upper.size;
    this.sites = Int32Array.from([...upper, ...medians.filter((site) => !upper.has(site))]);
    this.links = new Int32Array(this.sites.length);
    this.slots = new Int32Array(costs.clientCount);
    this.serve();
    this.relink();
    this.serve(true);
  }

  get solution(): PqSolution {
    const { sites, links } = this;
    const slots = Array.from(this.slots);
    return {
      medians: Array.from(sites.toSorted()),
      upperMedians: Array.from(sites.slice(0, this.upperCount).sort()),
      assignment: slots.map((slot) => sites[slot]),
      upperAssignment: slots.map((slot) => sites[links[slot]]),
    };
  }

  /** Takes the links as given, from site to site. */
  serveAlong(upperSiteOf: (site: number) => number): void {
    const { sites } = this;
    this.links.set(sites.map((site) => sites.indexOf(upperSiteOf(site))));
    this.serve(true);
  }

  /** Sends each client to its nearest slot or, with `linked`, to the cheapest for both services. */
  serve(linked = false): void {
    const { sites, links, costs, weight } = this;
    const referrals = new Float64Array(this.upperCount);
    this.value = costs.opening(sites);
    for (let client = 0; client < costs.clientCount; client++) {
      for (let slot = 0; linked && slot < referrals.length; slot++)
        referrals[slot] = costs.share(client, sites[slot], 1 - weight);
      let least = Infinity;
      let nearest = Infinity;
      for (let slot = 0; slot < sites.length; slot++) {
        const own = costs.of(client, sites[slot]);
        const cost = (own < costs.feasibleBelow ? weight * own : own) + referrals[links[slot]];
        // The nearer site wins a tie, which matters when the lower level has no weight.
        if (cost > least || (cost === least && own >= nearest)) continue;
        least = cost;
        nearest = own;
        this.slots[client] = slot;
      }
      this.value += least;
    }
  }

  /** Links each slot to the upper median that costs its clients least. */
  relink(): void {
    const { sites, slots, links, upperCount, costs } = this;
    const sums = new Float64Array(sites.length * upperCount);
    for (let client = 0; client < slots.length; client++) {
      for (let upper = 0; upper < upperCount; upper++)
        sums[slots[client] * upperCount + upper] += costs.of(client, sites[upper]);
    }
    for (let slot = 0; slot < sites.length; slot++) {
      const row = slot * upperCount;
      for (let upper = 0; upper < upperCount; upper++)
        if (sums[row + upper] < sums[row + links[slot]]) links[slot] = upper;
    }
  }
}
