import { sortByKey } from "../../../../geometry/select.js";
import { zeroTolerance } from "../../../../runtime/tolerances.js";
import type { CutPrices } from "./cut-prices.js";
import type { Groups } from "./restrictions.js";
import { rounded } from "./rows.js";

/** A shallow underestimator must tighten the bound by this share of its penalty, as it hides the penalties that the search would otherwise see. */
const lineMargin = 0.1;

/** A set of groups and what it gains. */
export interface Packing {
  readonly gain: number;
  readonly groups: Int32Array;
}

/** What one site's search looks for. */
export interface PackingGoal {
  readonly capacity: number;
  readonly minLoad: number;
  /** Only packings that gain more than this count. */
  readonly floor: number;
  /** How many of the best to keep. */
  readonly keep: number;
  /** The search gives up after this many steps. */
  readonly effort: number;
}

/**
 * The pricing problem of one site, by depth-first branch and bound: choose groups S, within the load limits and with no
 * two in conflict, to maximise
 *
 *   gain(S) = Σ_{g ∈ S} profit_g − Σ_c π_c F_c(a_c(S)),   where a_c(S) = Σ_{g ∈ S} w_cg.
 *
 * Cut c has the penalty π_c ≥ 0, the weights w_cg ≥ 0, and the rounding function F_c with remainder r (`rounded`).
 *
 * The bound on the packings S ∪ T that extend S replaces each F by a linear underestimator, in one of three ways:
 *
 * 1. F is superadditive, so F(a(S ∪ T)) ≥ F(a(S)) + Σ_{g ∈ T} F(w_g). What S pays is exact, and each further group pays
 *    what it would alone. This is weak where many small weights fill a cut, since each F(w_g) is then 0.
 * 2. F(a) ≥ a − r for all a ≥ 0: F(a) − a has period 1, and is least, at −r, where the fractional part of a is r.
 * 3. F(a) ≥ (a − r) / (1 − r) for a ≤ 1: F is 0 up to r, where the line is not above 0, and is that line from r to 1.
 *    It applies where no packing within the capacity can weigh more than 1.
 *
 * With s_c the slope of cut c's line times π_c, and L the cuts that use a line, gain(S ∪ T) is therefore at most
 *
 *   Σ_{c ∈ L} s_c r_c − Σ_{c ∉ L} π_c F_c(a_c(S)) + Σ_{g ∈ S} (profit_g − Σ_{c ∈ L} s_c w_cg) + Σ_{g ∈ T} q_g,
 *   q_g = profit_g − Σ_{c ∈ L} s_c w_cg − Σ_{c ∉ L} π_c F_c(w_cg).
 *
 * The first sum is the `intercept`, the first three are the `linearProfit` of S, and q_g is in `linearProfits`. Without
 * its conflicts and in fractions, the best T takes groups by falling q_g per unit of load: Dantzig's (1957) bound. Groups
 * with q_g ≤ 0 are taken only as far as the minimum load demands. Any L is valid, so it is chosen greedily.
 */
export class PricingKnapsack {
  /** The best packings of the last solve, best first. */
  found: Packing[] = [];
  /** Whether the last solve ran to its end. */
  complete = true;
  /** Steps so far: a clock that does not depend on the machine. */
  work = 0;

  private readonly prices: CutPrices;
  private readonly conflicts: Groups["conflicts"];
  private readonly loads: Float64Array;
  private readonly profits: Float64Array;
  /** By group: the profit less the linear underestimators of its penalties, q_g. */
  private readonly linearProfits: Float64Array;
  private readonly blocked: Int32Array;
  private readonly items: Int32Array;
  private readonly keys: Float64Array;
  private readonly chosen: Int32Array;
  private count = 0;
  private depth = 0;
  private compulsory = -1;

  // By cut: the weight packed, its penalty, and the slope of the line, which is 0 where none is used.
  private readonly filled: Float64Array;
  private readonly paid: Float64Array;
  private readonly slopes: Float64Array;
  private readonly trail: Float64Array;
  private trailSize = 0;
  /** Set by `include`: the group's true gain, and its gain as the bound counts it. */
  private addedGain = 0;
  private addedLinearProfit = 0;

  private goal: PackingGoal = { capacity: 0, minLoad: 0, floor: 0, keep: 1, effort: 0 };
  private floor = 0;
  private lastStep = 0;

  /** `loads` has the demand of each group. */
  constructor(prices: CutPrices, groups: Groups, loads: Float64Array) {
    this.prices = prices;
    this.conflicts = groups.conflicts;
    this.loads = loads;
    this.profits = new Float64Array(loads.length);
    this.linearProfits = new Float64Array(loads.length);
    this.blocked = new Int32Array(loads.length);
    this.items = new Int32Array(loads.length);
    this.keys = new Float64Array(loads.length);
    this.chosen = new Int32Array(loads.length);
    this.filled = new Float64Array(prices.count);
    this.paid = new Float64Array(prices.count);
    this.slopes = new Float64Array(prices.count);
    this.trail = new Float64Array(2 * prices.cuts.length);
  }

  clear(): void {
    this.count = 0;
    this.compulsory = -1;
  }

  add(group: number, profit: number): void {
    this.profits[group] = profit;
    this.items[this.count++] = group;
  }

  /** Adds the one group that every packing holds. */
  require(group: number, profit: number): void {
    this.profits[group] = profit;
    this.compulsory = group;
  }

  /** Returns a gain that no packing exceeds. It is the best gain if that is above the floor and the search is complete. */
  solve(goal: PackingGoal): number {
    this.goal = goal;
    this.floor = goal.floor;
    this.found = [];
    this.complete = true;
    this.slopes.fill(0);
    let intercept = 0;
    let bound = this.arrange(0);
    if (bound <= goal.floor) return bound;
    if (this.prices.count > 0) {
      intercept = this.chooseUnderestimators();
      const underestimated = intercept > 0 ? this.arrange(intercept) : bound;
      if (underestimated > bound) {
        this.slopes.fill(0);
        intercept = 0;
        this.arrange(0);
      }
      bound = Math.min(bound, underestimated);
      if (bound <= goal.floor) return bound;
    }

    this.lastStep = this.work + goal.effort;
    if (this.compulsory < 0) this.extend(0, 0, 0, intercept);
    else {
      this.include(this.compulsory);
      this.extend(0, this.loads[this.compulsory], this.addedGain, intercept + this.addedLinearProfit);
      this.exclude(this.compulsory);
    }
    return this.complete ? (this.found[0]?.gain ?? goal.floor) : bound;
  }

  /** Sorts the items by their linearised profit for a unit of load, and returns the bound on all packings. */
  private arrange(intercept: number): number {
    const { items, keys, loads, compulsory } = this;
    for (let k = 0; k < this.count; k++) {
      keys[k] = -this.setLinearProfit(items[k]) / loads[items[k]] || 0;
    }
    sortByKey(keys, items, 0, this.count);
    this.work += this.count;
    if (compulsory < 0) return intercept + this.dantzigBound(0, 0);
    return intercept + this.setLinearProfit(compulsory) + this.dantzigBound(0, loads[compulsory]);
  }

  private setLinearProfit(group: number): number {
    const { starts, cuts, weights, alone } = this.prices;
    let linearProfit = this.profits[group];
    for (let at = starts[group]; at < starts[group + 1]; at++) {
      const slope = this.slopes[cuts[at]];
      linearProfit -= slope > 0 ? slope * weights[at] : alone[at];
    }
    this.linearProfits[group] = linearProfit;
    return linearProfit;
  }

  /** Uses a line for each cut that it prices higher in the greedy packing. Returns the sum of the lines' intercepts. */
  private chooseUnderestimators(): number {
    const { starts, cuts, weights, alone, penalties, remainders, densities } = this.prices;
    const { filled, paid, items, loads, compulsory } = this;
    const { capacity } = this.goal;
    for (let k = compulsory < 0 ? 0 : -1, load = 0; k < this.count && load < capacity; k++) {
      const group = k < 0 ? compulsory : items[k];
      if (k >= 0 && this.linearProfits[group] <= 0) break;
      const part = Math.min(1, (capacity - load) / loads[group]);
      load += loads[group];
      for (let at = starts[group]; at < starts[group + 1]; at++) {
        filled[cuts[at]] += part * weights[at];
        paid[cuts[at]] += part * alone[at];
      }
    }
    let intercept = 0;
    for (let cut = 0; cut < filled.length; cut++) {
      if (filled[cut] === 0) continue;
      // F(a) ≥ a − remainder, and more steeply so where the weight cannot pass 1.
      const steep = densities[cut] * capacity <= 1 + zeroTolerance;
      const slope = steep ? penalties[cut] / (1 - remainders[cut]) : penalties[cut];
      if (slope * (filled[cut] - remainders[cut]) > paid[cut] + (steep ? 0 : lineMargin * penalties[cut])) {
        this.slopes[cut] = slope;
        intercept += slope * remainders[cut];
      }
      filled[cut] = paid[cut] = 0;
    }
    return intercept;
  }

  /** The most that the items from `first` on can add to a packing of this load, if they could be split. */
  private dantzigBound(first: number, load: number): number {
    const { items, linearProfits, loads, count } = this;
    const { capacity, minLoad } = this.goal;
    let total = 0;
    let packed = load;
    for (let k = first; k < count; k++) {
      const group = items[k];
      const linearProfit = linearProfits[group];
      const room = (linearProfit > 0 ? capacity : minLoad) - packed;
      if (linearProfit <= 0 && room <= 0) return total;
      if (loads[group] > room) return total + (linearProfit * room) / loads[group];
      total += linearProfit;
      packed += loads[group];
    }
    return packed >= minLoad ? total : -Infinity;
  }

  private extend(first: number, load: number, gain: number, linearProfit: number): void {
    const { items, loads, linearProfits, blocked, goal } = this;
    if (gain > this.floor && load >= goal.minLoad) this.keep(gain);
    for (let k = first; k < this.count; k++) {
      const group = items[k];
      if (load + loads[group] > goal.capacity || blocked[group] > 0) continue;
      if (linearProfits[group] <= 0 && linearProfit + linearProfits[group] <= this.floor) continue;
      if (linearProfit + this.dantzigBound(k, load) <= this.floor) return;
      if (++this.work > this.lastStep) this.complete = false;
      if (!this.complete) return;
      this.include(group);
      if (linearProfit + this.addedLinearProfit > this.floor || linearProfits[group] > 0) {
        this.extend(k + 1, load + loads[group], gain + this.addedGain, linearProfit + this.addedLinearProfit);
      }
      this.exclude(group);
    }
  }

  private include(group: number): void {
    const { starts, cuts, weights, penalties, remainders } = this.prices;
    const { filled, paid, slopes, trail } = this;
    let addedGain = this.profits[group];
    let addedLinearProfit = addedGain;
    let top = this.trailSize;
    for (let at = starts[group], end = starts[group + 1]; at < end; at++) {
      const cut = cuts[at];
      const before = paid[cut];
      trail[top++] = filled[cut];
      trail[top++] = before;
      filled[cut] += weights[at];
      const after = penalties[cut] * rounded(filled[cut], remainders[cut]);
      paid[cut] = after;
      addedGain -= after - before;
      addedLinearProfit -= slopes[cut] > 0 ? slopes[cut] * weights[at] : after - before;
    }
    this.trailSize = top;
    this.addedGain = addedGain;
    this.addedLinearProfit = addedLinearProfit;
    this.chosen[this.depth++] = group;
    const conflicts = this.conflicts[group];
    if (conflicts) for (const other of conflicts) this.blocked[other]++;
  }

  private exclude(group: number): void {
    const { starts, cuts } = this.prices;
    const { filled, paid, trail } = this;
    let top = this.trailSize;
    for (let at = starts[group + 1] - 1, end = starts[group]; at >= end; at--) {
      paid[cuts[at]] = trail[--top];
      filled[cuts[at]] = trail[--top];
    }
    this.trailSize = top;
    this.depth--;
    const conflicts = this.conflicts[group];
    if (conflicts) for (const other of conflicts) this.blocked[other]--;
  }

  private keep(gain: number): void {
    const { found, goal } = this;
    let place = Math.min(found.length, goal.keep - 1);
    for (; place > 0 && found[place - 1].gain < gain; place--) found[place] = found[place - 1];
    found[place] = { gain, groups: this.chosen.slice(0, this.depth) };
    if (found.length === goal.keep) this.floor = found[goal.keep - 1].gain;
  }
}
