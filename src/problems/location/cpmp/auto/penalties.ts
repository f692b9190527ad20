import { clusterSize } from "../size.js";
import type { Clustering } from "./clustering.js";

/** As multiples of the least rate. */
const firstRate = 6;
const highestRate = 1e12;

/** Load limits made soft: each cluster pays for a violation at its own rate, which rises while it is violated. */
export class LoadPenalties {
  private readonly state: Clustering;
  private readonly rates: Float64Array;
  private readonly meanDemand: number;
  /** Any violation counts as this much more than it is, or the search would settle just beyond the limits. */
  private readonly fixedViolation: number;
  private readonly hasLeastLoad: boolean;
  private leastRate = 0;

  constructor(state: Clustering) {
    this.state = state;
    this.rates = new Float64Array(state.medians.length);
    this.meanDemand = state.meanDemand;
    this.fixedViolation = 0.1 * this.meanDemand;
    this.hasLeastLoad = state.leastLoad > 0;
  }

  /** `unitCost` is a typical cost of one client. */
  reset(unitCost: number): void {
    // In a small cluster even a slight overload takes the move of a whole client to mend, so it must cost more.
    const lumpiness = Math.max(0.35, 4 / clusterSize(this.state.instance));
    this.leastRate = (lumpiness * unitCost) / this.meanDemand;
    this.rates.fill(firstRate * this.leastRate);
  }

  /** Moves each rate towards the one at which its cluster is violated for `share` of the time. */
  adapt(share: number, speed: number): void {
    const { rates, leastRate } = this;
    for (let cluster = 0; cluster < rates.length; cluster++) {
      const rate = rates[cluster] * (1 + speed * (Number(this.state.isViolated(cluster)) - share));
      rates[cluster] = Math.min(highestRate * leastRate, Math.max(leastRate, rate));
    }
  }

  /** Raises every rate, since among many clusters one or another would otherwise always be violated. */
  raise(factor: number): void {
    const { rates } = this;
    for (let cluster = 0; cluster < rates.length; cluster++) rates[cluster] *= factor;
  }

  /** What a cluster would pay with this excess at this site. */
  of(cluster: number, excess: number, site: number): number {
    const violation = this.hasLeastLoad ? this.state.violation(excess, site) : excess;
    return violation > 0 ? this.rates[cluster] * (violation + this.fixedViolation) : 0;
  }

  /** How much more a cluster would pay with more demand. */
  forAdding(cluster: number, demand: number): number {
    const excess = this.state.excess[cluster];
    const site = this.state.medians[cluster];
    return this.of(cluster, excess + demand, site) - this.of(cluster, excess, site);
  }

  /** The change in costs and penalties since the state's `begin`. */
  change(): number {
    const { state } = this;
    let change = state.total - state.totalBefore;
    for (let k = 0; k < state.touchedCount; k++) {
      const cluster = state.touched[k];
      change += this.of(cluster, state.excess[cluster], state.medians[cluster]);
      change -= this.of(cluster, state.excessBefore[cluster], state.medianBefore[cluster]);
    }
    return change;
  }
}
