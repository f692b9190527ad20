import { Growing } from "../../../../../../collections/growing.js";
import { zeroTolerance } from "../../../../../../runtime/tolerances.js";
import type { PricedKnapsack } from "../priced-knapsack.js";
import type { CapacityCuts } from "./capacity-cuts.js";

const tuning = {
  /** The search for a shift of a price has so many trials. Until it has a bracket, its step grows by `growth`. */
  mostTrials: 14,
  growth: 4,
  /** A group's load may miss the remainder by this share of what the whole load may miss its limit by. */
  precision: 0.5,
};

/**
 * A site's knapsack under cuts. A group is those of its items that are in one cut. The cut's penalty π max(0, a − r) is at
 * least β (a − r) for any β from 0 to π. So with a surcharge β on the group's demand and a credit of β r, the plain
 * knapsack's value is an upper bound, which the surcharges lower one at a time. It holds the groups of many sites.
 */
export class CutKnapsack {
  /** Whether the penalties are the running means. */
  private readonly usesMeans: boolean;
  private readonly cuts: CapacityCuts;
  private readonly knapsack: PricedKnapsack;
  /** By group: its cut, β / π, and where its items begin. */
  private readonly cutOf = new Growing(Int32Array);
  private readonly charged = new Growing(Float64Array);
  private readonly starts = new Growing(Int32Array);
  private readonly items = new Growing(Int32Array);
  /** By cut, while a site is listed: the demand of its items, and their number or the place of the next. */
  private demands = new Float64Array(0);
  private places = new Int32Array(0);
  /** The present site has the groups from `first` up to `end`. */
  private first = 0;
  private end = 0;

  constructor(cuts: CapacityCuts, knapsack: PricedKnapsack, penalties: "present" | "mean") {
    this.cuts = cuts;
    this.knapsack = knapsack;
    this.usesMeans = penalties === "mean";
  }

  get groupCount(): number {
    return this.cutOf.length;
  }

  clear(): void {
    this.cutOf.length = this.charged.length = this.starts.length = this.items.length = 0;
    this.first = this.end = 0;
    this.starts.push(0);
    if (this.places.length >= this.cuts.all.length) return;
    this.demands = new Float64Array(this.cuts.all.length);
    this.places = new Int32Array(this.cuts.all.length);
  }

  /** Adds the groups of the knapsack's items that can pass their remainder, and turns to them, without any surcharge. */
  list(): void {
    const { knapsack, demands, places, items } = this;
    const { all, starts, memberships } = this.cuts;
    if (all.length === 0) return;
    const met: number[] = [];
    for (let item = 0; item < knapsack.count; item++) {
      const client = knapsack.clients[item];
      for (let at = starts[client]; at < starts[client + 1]; at++) {
        if (places[memberships[at]]++ === 0) met.push(memberships[at]);
        demands[memberships[at]] += knapsack.demands[item];
      }
    }
    this.first = this.groupCount;
    for (const cut of met.sort((a, b) => a - b)) {
      const count = places[cut];
      places[cut] = demands[cut] > all[cut].remainder ? items.length : -1;
      if (places[cut] < 0) continue;
      items.repeat(0, count);
      this.starts.push(items.length);
      this.cutOf.push(cut);
      this.charged.push(0);
    }
    this.end = this.groupCount;
    const listed = items.data;
    for (let item = 0; item < knapsack.count; item++) {
      const client = knapsack.clients[item];
      for (let at = starts[client]; at < starts[client + 1]; at++)
        if (places[memberships[at]] >= 0) listed[places[memberships[at]]++] = item;
    }
    for (const cut of met) places[cut] = demands[cut] = 0;
  }

  /** Turns to the groups of a site whose items the knapsack has just been given, and applies their last surcharges. */
  resume(first: number, end: number): void {
    this.first = first;
    this.end = end;
    for (let group = first; group < end; group++)
      this.surcharge(group, this.charged.data[group] * this.penalty(group));
  }

  /** Finds first surcharges for a price that stays as it is. */
  fit(price: number): void {
    for (let group = this.first; group < this.end; group++)
      this.recharge(group, this.shiftWithin(group, price));
  }

  /** Like the knapsack's own `solve`, with up to so many sweeps over the surcharges. Ends early below `cutoff`. */
  solve(sweeps: number, floor = this.knapsack.lowestPrice, cutoff = -Infinity): number {
    const { knapsack } = this;
    knapsack.solve(floor);
    for (let sweep = 0, moved = true; sweep < sweeps && moved && knapsack.value >= cutoff; sweep++) {
      moved = false;
      for (let group = this.first; group < this.end; group++) moved = this.balance(group, floor) || moved;
    }
    return knapsack.value;
  }

  /** Adds to each cut's Σ max(0, a − r) the part of a site that is so far open, and takes these `loads` of its items. */
  addExcesses(first: number, end: number, open: number, loads: Float64Array, excesses: Float64Array): void {
    for (let group = first; group < end; group++) {
      const charged = this.charged.data[group];
      if (charged === 0) continue;
      let load = 0;
      for (let at = this.starts.data[group]; at < this.starts.data[group + 1]; at++)
        load += loads[this.items.data[at]];
      excesses[this.cutOf.data[group]] += open * charged * (load - this.remainder(group));
    }
  }

  /**
   * Prices a group so that it takes the remainder, and the other items so that they take the rest of the capacity, as far
   * as the penalty lets those prices differ. Among tied items, moving one of them at a time would stall.
   */
  private balance(group: number, floor: number): boolean {
    const { knapsack } = this;
    const { price } = knapsack;
    const within = this.shiftWithin(group, price);
    if (within === 0) return false;
    const rest = knapsack.limit - this.remainder(group);
    const surcharge = this.charged.data[group] * this.penalty(group) + within;
    // Across a price of 0 the other limit would count.
    const lowest = price < 0 ? floor : Math.max(0, floor);
    const highest = price < 0 ? 0 : Infinity;
    const outside = this.shiftUntil(
      (shift) => knapsack.loadAt(price + shift) - this.load(group, price + shift) - rest,
      within > 0 ? Math.max(lowest - price, surcharge - this.penalty(group)) : 0,
      within > 0 ? 0 : Math.min(highest - price, surcharge),
    );
    this.recharge(group, within - outside);
    knapsack.tryPrice(Math.max(floor, price + outside));
    knapsack.solve(floor);
    return true;
  }

  /** The change of a group's surcharge that brings its load nearest to the remainder. */
  private shiftWithin(group: number, price: number): number {
    const penalty = this.penalty(group);
    if (penalty === 0) {
      this.charged.data[group] = Number(this.load(group, price) > this.remainder(group));
      return 0;
    }
    const surcharge = this.charged.data[group] * penalty;
    const remainder = this.remainder(group);
    return this.shiftUntil(
      (shift) => this.load(group, price + shift) - remainder,
      -surcharge,
      penalty - surcharge,
    );
  }

  /** Where a falling function is about 0, searched from 0 within a range. */
  private shiftUntil(surplusAt: (shift: number) => number, least: number, most: number): number {
    const { band, limit, precision } = this.knapsack;
    const tolerance = tuning.precision * precision * limit;
    let near = 0;
    let nearSurplus = surplusAt(0);
    const end = nearSurplus > 0 ? Math.max(0, most) : Math.min(0, least);
    if (Math.abs(nearSurplus) <= tolerance || end === 0) return 0;
    let far = 0;
    let farSurplus = 0;
    let shift = 0;
    let step = band / this.knapsack.demands[0] || band;
    for (let trial = 0; trial < tuning.mostTrials; trial++, step *= tuning.growth) {
      if (farSurplus === 0) shift = step < Math.abs(end) ? Math.sign(end) * step : end;
      else if (trial & 1) shift = (near + far) / 2;
      else shift = (near * farSurplus - far * nearSurplus) / (farSurplus - nearSurplus);
      const surplus = surplusAt(shift);
      if (Math.abs(surplus) <= tolerance) break;
      if (surplus * nearSurplus < 0) {
        far = shift;
        farSurplus = surplus;
      } else if (shift === end) break;
      else {
        near = shift;
        nearSurplus = surplus;
      }
    }
    return shift;
  }

  private load(group: number, price: number): number {
    const { profits, demands, band } = this.knapsack;
    const items = this.items.data;
    let load = 0;
    for (let at = this.starts.data[group], end = this.starts.data[group + 1]; at < end; at++) {
      const demand = demands[items[at]];
      const gain = profits[items[at]] - price * demand;
      load += demand * (Math.abs(gain + band) - Math.abs(gain - band) + 2 * band);
    }
    return load / (4 * band);
  }

  private recharge(group: number, change: number): void {
    if (change === 0) return;
    const before = this.charged.data[group];
    const share = before + change / this.penalty(group);
    this.charged.data[group] = share < zeroTolerance ? 0 : share > 1 - zeroTolerance ? 1 : share;
    this.surcharge(group, (this.charged.data[group] - before) * this.penalty(group));
  }

  private surcharge(group: number, amount: number): void {
    if (amount === 0) return;
    const { profits, demands } = this.knapsack;
    const items = this.items.data;
    for (let at = this.starts.data[group], end = this.starts.data[group + 1]; at < end; at++)
      profits[items[at]] -= amount * demands[items[at]];
    this.knapsack.credit += amount * this.remainder(group);
  }

  private penalty(group: number): number {
    const cut = this.cuts.all[this.cutOf.data[group]];
    return this.usesMeans ? cut.meanPenalty : cut.penalty;
  }

  private remainder(group: number): number {
    return this.cuts.all[this.cutOf.data[group]].remainder;
  }
}
