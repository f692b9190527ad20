import type { Knapsack } from "../../../../algorithms/knapsack/knapsack.js";
import { total } from "../../../../collections/arrays.js";
import { sortByKey } from "../../../../geometry/select.js";
import { loadTolerance } from "../../../../runtime/tolerances.js";
import type { CpmpInstance } from "../instance.js";
import { type Arcs, mostArcs } from "./arcs.js";

const tuning = {
  /** The price stops rising beyond `always` arcs and `perCluster` times those of the clusters themselves. */
  arcs: { always: 10_000, perCluster: 6 },
  /** A rise multiplies the price by `growth` and adds `step`. That and `most` are in mean multipliers per mean demand. */
  price: { growth: 1.2, step: 0.05, most: 100 },
};

/**
 * The minimum load in the Lagrangean relaxation. A site whose gainful clients fall short of it takes the least costly
 * others, in fractions. That is the dual price ν on its load, and it is valid only for arcs that reach λ + ν × demand.
 */
export class TopUp {
  /** The price that the last `fill` reached; 0 if the site had its load. */
  price = 0;

  private readonly instance: CpmpInstance;
  private readonly arcs: Arcs;
  private readonly rates: Float64Array;
  private readonly clients: Int32Array;

  constructor(instance: CpmpInstance, arcs: Arcs) {
    this.instance = instance;
    this.arcs = arcs;
    this.rates = new Float64Array(instance.space.clientCount);
    this.clients = new Int32Array(instance.space.clientCount);
  }

  /** The load that a site needs from other clients than itself. */
  need(site: number): number {
    const { minLoad, selfService, demands } = this.instance;
    return minLoad * (1 - loadTolerance) - (selfService ? demands[site] : 0);
  }

  /** Lets the price go higher, unless that takes too many arcs. The arcs must be covered again afterwards. */
  widen(multipliers: Float64Array): boolean {
    const { arcs } = this;
    const { demands, space, p } = this.instance;
    const unit = total(multipliers.map(Math.abs)) / total(demands);
    const affordable = Math.min(
      mostArcs / 2,
      tuning.arcs.always + (tuning.arcs.perCluster * space.clientCount * space.siteCount) / p,
    );
    if (arcs.count > affordable || !(arcs.loadPrice < tuning.price.most * unit)) return false;
    const before = arcs.loadPrice;
    arcs.loadPrice = tuning.price.growth * before + tuning.price.step * unit;
    // With multipliers next to zero the step underflows.
    return arcs.loadPrice > before;
  }

  /** Adds clients to a site's solved knapsack until it has its minimum load. Returns what that loses. */
  fill(site: number, multipliers: Float64Array, knapsack: Knapsack): number {
    const { arcs, rates, clients } = this;
    const { demands } = this.instance;
    let missing = this.need(site);
    let count = 0;
    for (let arc = arcs.starts[site]; arc < arcs.ends[site]; arc++) {
      const client = arcs.clients[arc];
      const loss = arcs.costs[arc] - multipliers[client];
      if (loss < 0) missing -= demands[client];
      else if (loss < arcs.loadPrice * demands[client]) {
        rates[count] = loss / demands[client];
        clients[count++] = client;
      }
    }
    this.price = 0;
    if (missing <= 0) return 0;
    sortByKey(rates, clients, 0, count);
    let lost = 0;
    for (let k = 0; k < count; k++) {
      const demand = demands[clients[k]];
      this.price = rates[k];
      lost += this.price * Math.min(demand, missing);
      if (2 * missing >= demand) knapsack.packed[knapsack.packedCount++] = clients[k];
      missing -= demand;
      if (missing <= 0) return lost;
    }
    this.price = arcs.loadPrice || Number.MIN_VALUE;
    return lost + arcs.loadPrice * missing;
  }
}
