import { Knapsack } from "../../../../algorithms/knapsack/knapsack.js";
import type { DualFunction } from "../../../../algorithms/lagrangean/dual-ascent.js";
import { selectByKey } from "../../../../geometry/select.js";
import { loadLimits, type MccpInstance } from "../instance.js";
import { type Arcs, workOf } from "./arcs.js";

/** What a node of the tree has decided about a site. */
export const undecided = 0;
export const opened = 1;
export const closed = 2;

/**
 * The Lagrangean function that relaxes the assignment rows: L(λ) = Σᵢ λᵢ + the p least site values, where a site's
 * value is the least Σᵢ (dᵢⱼ − λᵢ) over the sets of clients that it can hold. Each client counts only against the type
 * that it needs most, which leaves a knapsack for each site and type, and is exact where clients have one type.
 */
export class MccpRelaxation implements DualFunction {
  /** A multiplier stays within its client's list of arcs, so the missing arcs cannot matter. */
  readonly upper: Float64Array;
  readonly primalSize: number;
  /** By site. At most p are opened, and at least p are not closed. */
  states: Uint8Array;
  /** By site, as of the last evaluation. */
  readonly values: Float64Array;
  /** The worst value among the undecided sites that were chosen, and the best among those that were not. */
  worstChosen = 0;
  bestUnchosen = 0;
  /** Arcs scanned so far: a measure of time that does not depend on the clock. */
  work = 0;

  private readonly instance: MccpInstance;
  private readonly arcs: Arcs;
  private readonly limits: Float64Array;
  private readonly knapsack: Knapsack;
  private readonly typeOf: Int32Array;
  private readonly weightOf: Float64Array;
  /** By site and type: the load of the arcs that it takes, and the first of them in a linked list. */
  private readonly loads: Float64Array;
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly keys: Float64Array;
  private readonly order: Int32Array;

  constructor(instance: MccpInstance, arcs: Arcs) {
    const { space, types, demands } = instance;
    this.instance = instance;
    this.arcs = arcs;
    this.upper = arcs.horizon;
    this.primalSize = space.siteCount;
    this.states = new Uint8Array(space.siteCount);
    this.values = new Float64Array(space.siteCount);
    this.limits = loadLimits(instance);
    this.knapsack = new Knapsack(space.clientCount);
    this.typeOf = mostNeededTypes(instance);
    this.weightOf = Float64Array.from(this.typeOf, (type, client) => demands[client * types + type]);
    this.loads = new Float64Array(this.limits.length);
    this.first = new Int32Array(this.limits.length);
    this.next = new Int32Array(arcs.sites.length);
    this.keys = new Float64Array(space.siteCount);
    this.order = new Int32Array(space.siteCount);
  }

  evaluate(multipliers: Float64Array, subgradient: Float64Array, chosen: Float64Array): number {
    const { types } = this.instance;
    const { first, next, values, loads, limits } = this;
    const { clients } = this.arcs;
    let value = this.gather(multipliers);
    for (let group = 0; group < loads.length; group++) {
      if (loads[group] > limits[group]) this.repack(group, multipliers);
    }
    this.choose(chosen);
    subgradient.fill(1);
    for (let site = 0; site < chosen.length; site++) {
      if (chosen[site] === 0) continue;
      value += values[site];
      for (let group = site * types; group < (site + 1) * types; group++) {
        for (let arc = first[group]; arc >= 0; arc = next[arc]) subgradient[clients[arc]]--;
      }
    }
    return value;
  }

  /** Gives each site all its arcs that pay, whatever its capacity. Returns Σᵢ λᵢ. */
  private gather(multipliers: Float64Array): number {
    const { types } = this.instance;
    const { starts, sites, costs } = this.arcs;
    const { first, next, values, loads, states, typeOf, weightOf } = this;
    values.fill(0);
    loads.fill(0);
    first.fill(-1);
    let total = 0;
    let scanned = workOf.visit * multipliers.length + loads.length;
    for (let client = 0; client < multipliers.length; client++) {
      const multiplier = multipliers[client];
      total += multiplier;
      for (let arc = starts[client], end = starts[client + 1]; arc < end && costs[arc] < multiplier; arc++) {
        scanned++;
        const site = sites[arc];
        if (states[site] === closed) continue;
        const group = site * types + typeOf[client];
        values[site] += costs[arc] - multiplier;
        loads[group] += weightOf[client];
        next[arc] = first[group];
        first[group] = arc;
      }
    }
    this.work += scanned;
    return total;
  }

  /** Cuts an overfull list down to its best packing. */
  private repack(group: number, multipliers: Float64Array): void {
    const { clients, costs } = this.arcs;
    const { first, next, knapsack } = this;
    let profit = 0;
    knapsack.clear();
    for (let arc = first[group]; arc >= 0; arc = next[arc]) {
      profit += multipliers[clients[arc]] - costs[arc];
      knapsack.add(arc, multipliers[clients[arc]] - costs[arc], this.weightOf[clients[arc]]);
      this.work += workOf.knapsackItem;
    }
    knapsack.solve(this.limits[group]);
    this.values[Math.floor(group / this.instance.types)] += profit - knapsack.upperBound;
    first[group] = -1;
    for (let k = 0; k < knapsack.packedCount; k++) {
      next[knapsack.packed[k]] = first[group];
      first[group] = knapsack.packed[k];
    }
  }

  private choose(chosen: Float64Array): void {
    const { states, values, keys, order } = this;
    let wanted = this.instance.p;
    let count = 0;
    for (let site = 0; site < states.length; site++) {
      chosen[site] = Number(states[site] === opened);
      wanted -= chosen[site];
      if (states[site] !== undecided) continue;
      keys[count] = values[site];
      order[count++] = site;
    }
    if (wanted < count) selectByKey(keys, order, wanted, 0, count);
    this.bestUnchosen = wanted < count ? keys[wanted] : Infinity;
    this.worstChosen = -Infinity;
    for (let rank = 0; rank < wanted; rank++) {
      chosen[order[rank]] = 1;
      this.worstChosen = Math.max(this.worstChosen, keys[rank]);
    }
  }
}

/** By client, the type of which it needs the largest share of all capacity. */
function mostNeededTypes({ space, types, demands, capacities }: MccpInstance): Int32Array {
  const totals = new Float64Array(types);
  for (const [at, capacity] of capacities.entries()) totals[at % types] += capacity;
  return Int32Array.from({ length: space.clientCount }, (_, client) => {
    const shares = totals.map((total, type) => demands[client * types + type] / total || 0);
    return shares.indexOf(shares.reduce((a, b) => Math.max(a, b)));
  });
}
