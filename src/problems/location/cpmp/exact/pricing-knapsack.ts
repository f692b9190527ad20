import { sortByKey } from "../../../../geometry/select.js";
import type { CompletionTable } from "./completion-table.js";
import type { CutPrices } from "./cut-prices.js";
import type { Groups } from "./restrictions.js";
import { rounded } from "./rows.js";
import { Underestimators } from "./underestimators.js";

const tuning = {
  /**
   * A search that is not over after so many steps for each item begins again, with a bound that so many more subgradient
   * steps have tightened. Most end in the first stage.
   */
  stages: [
    { tightenings: 0, steps: 3 },
    { tightenings: 8, steps: 30 },
    { tightenings: 24, steps: Infinity },
  ],
  /** The first step aims this multiple of the way to the floor. A step that fails multiplies that by `shrink`. */
  aim: { first: 1.5, shrink: 0.7 },
  /** A step of the search takes about as long as this many entries of a completion table. */
  entriesPerStep: 50,
};

/** A long search reads the clock whenever these bits of its count of steps are 0. */
const clockMask = 0xffff;

/** A set of groups and what it gains. */
export interface Packing {
  readonly gain: number;
  readonly groups: Int32Array;
}

/** What one site's search looks for. */
interface PackingGoal {
  readonly capacity: number;
  readonly minLoad: number;
  /** Only packings that gain more than this count. */
  readonly floor: number;
  /** How many of the best to keep. */
  readonly keep: number;
}

/**
 * The pricing problem of one site, by depth-first branch and bound: choose groups S, within the load limits and with no
 * two in conflict, to maximise
 *
 *   gain(S) = Σ_{g ∈ S} profit_g − Σ_c π_c F_c(a_c(S)),   where a_c(S) = Σ_{g ∈ S} w_cg.
 *
 * Cut c has the penalty π_c ≥ 0, the weights w_cg ≥ 0, and the rounding function F_c. `Underestimators` bounds what the
 * packings S ∪ T pay by a part that S decides and a charge for each group of T. So gain(S ∪ T) is at most the
 * `linearProfit` of S plus Σ_{g ∈ T} q_g, where q_g, in `linearProfits`, is the profit less the charge. Without its
 * conflicts, the best T is a plain knapsack, which Dantzig's (1957) bound or a `CompletionTable` estimates. Once the search
 * is past the last member of a cut, it counts what the cut truly costs.
 */
export class PricingKnapsack {
  /** The best packings of the last solve, best first. */
  found: Packing[] = [];
  /** Whether the last solve ran to its end. */
  complete = true;
  /** Steps so far: a clock that does not depend on the machine. */
  work = 0;
  /** What a unit of capacity was worth in the latest bound. */
  price = 0;

  private readonly prices: CutPrices;
  private readonly lines: Underestimators;
  private readonly table: CompletionTable;
  private hasTable = false;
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

  // By cut: the weight packed, and its penalty.
  private readonly filled: Float64Array;
  private readonly paid: Float64Array;
  /** By position, the first of the cuts with a line that have no member from there on, or −1; and by cut, the next. */
  private readonly firstEnded: Int32Array;
  private readonly nextEnded: Int32Array;
  private readonly trail: Float64Array;
  private trailSize = 0;
  /** Set by `include`: the group's true gain, and its gain as the bound counts it. */
  private addedGain = 0;
  private addedLinearProfit = 0;

  private goal: PackingGoal = { capacity: 0, minLoad: 0, floor: 0, keep: 1 };
  private floor = 0;
  /** The floor rises to the gain of the packing in this place. */
  private places = 1;
  private lastStep = 0;
  private stop = (): boolean => false;

  /** `loads` has the demand of each group. */
  constructor(prices: CutPrices, groups: Groups, loads: Float64Array, table: CompletionTable) {
    this.prices = prices;
    this.lines = new Underestimators(prices);
    this.table = table;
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
    this.firstEnded = new Int32Array(loads.length + 1);
    this.nextEnded = new Int32Array(prices.count);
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
  solve(goal: PackingGoal, steps: number, stop: () => boolean): number {
    this.stop = stop;
    const end = this.work + steps;
    this.goal = goal;
    this.floor = goal.floor;
    this.places = goal.keep;
    this.found = [];
    this.lines.clear();
    let bound = this.arrange();
    this.complete = true;
    if (bound <= goal.floor) return bound;
    let [least, aim] = [bound, tuning.aim.first];
    for (const stage of tuning.stages) {
      for (let k = 0; k < stage.tightenings && this.prices.count > 0 && least > this.floor; k++) {
        this.weighGreedy();
        this.lines.step(goal.capacity, aim * (bound - this.floor));
        bound = this.arrange();
        if (bound > least) aim *= tuning.aim.shrink;
        least = Math.min(least, bound);
      }
      this.complete = true;
      if (least <= this.floor) break;
      if (goal.minLoad === 0) this.dropHopeless(bound - this.floor);
      this.search(Math.min(end - this.work, stage.steps * (this.count + 1)));
      if (this.complete || this.work >= end) break;
      // Runners-up are not worth a long search.
      this.floor = this.found[0]?.gain ?? this.floor;
      this.places = 1;
    }
    // Once items are dropped, the bound holds only for the packings above the floor.
    return this.complete ? (this.found[0]?.gain ?? goal.floor) : least;
  }

  private search(steps: number): void {
    const { compulsory, lines, table, goal } = this;
    this.listEnds();
    const tableSteps = Math.ceil(table.size(this.count, goal.capacity) / tuning.entriesPerStep);
    this.hasTable = goal.capacity > 0 && goal.capacity < Infinity && 2 * tableSteps < steps;
    if (this.hasTable) {
      table.fill(
        this.items.subarray(0, this.count),
        { profits: this.linearProfits, loads: this.loads },
        goal,
      );
      this.work += tableSteps;
    }
    this.lastStep = this.work + steps;
    if (compulsory < 0) this.extend(0, 0, 0, lines.intercept);
    else {
      this.include(compulsory);
      this.extend(0, this.loads[compulsory], this.addedGain, lines.intercept + this.addedLinearProfit);
      this.exclude(compulsory);
    }
  }

  /** Sorts the items by their linearised profit for a unit of load, and returns the bound on all packings. */
  private arrange(): number {
    const { items, keys, loads, compulsory, lines, linearProfits, profits } = this;
    for (let k = 0; k < this.count; k++) {
      const group = items[k];
      linearProfits[group] = profits[group] - lines.charge(group);
      keys[k] = -linearProfits[group] / loads[group] || 0;
    }
    sortByKey(keys, items, 0, this.count);
    this.work += this.count;
    const load = compulsory < 0 ? 0 : loads[compulsory];
    this.price = 0;
    for (let k = 0, room = this.goal.capacity - load; k < this.count && room >= 0; k++) {
      room -= loads[items[k]];
      if (room < 0) this.price = Math.max(0, -keys[k]);
    }
    const own = compulsory < 0 ? 0 : profits[compulsory] - lines.charge(compulsory);
    return lines.intercept + own + this.dantzigBound(0, load);
  }

  /** Shows the underestimators the packing that attains Dantzig's bound. */
  private weighGreedy(): void {
    const { items, loads, compulsory, lines } = this;
    const { capacity, minLoad } = this.goal;
    let load = compulsory < 0 ? 0 : loads[compulsory];
    if (compulsory >= 0) lines.weigh(compulsory, 1);
    for (let k = 0; k < this.count; k++) {
      const room = (this.linearProfits[items[k]] > 0 ? capacity : minLoad) - load;
      if (room <= 0) return;
      lines.weigh(items[k], Math.min(1, room / loads[items[k]]));
      load += loads[items[k]];
    }
  }

  /** Drops the items that would lower Dantzig's bound by its whole lead over the floor. */
  private dropHopeless(lead: number): void {
    const { items, loads, linearProfits, price } = this;
    let kept = 0;
    for (let k = 0; k < this.count; k++) {
      if (price * loads[items[k]] - linearProfits[items[k]] < lead) items[kept++] = items[k];
    }
    this.count = kept;
  }

  private listEnds(): void {
    const { lines, firstEnded, nextEnded, items } = this;
    const { starts, cuts } = this.prices;
    firstEnded.fill(-1, 0, this.count + 1);
    if (lines.count === 0) return;
    // `nextEnded` first holds each cut's position.
    for (let k = 0; k < lines.count; k++) nextEnded[lines.cuts[k]] = 0;
    for (let k = 0; k < this.count; k++) {
      for (let at = starts[items[k]]; at < starts[items[k] + 1]; at++) nextEnded[cuts[at]] = k + 1;
    }
    for (let k = 0; k < lines.count; k++) {
      const cut = lines.cuts[k];
      if (lines.shares[cut] === 0) continue;
      const position = nextEnded[cut];
      nextEnded[cut] = firstEnded[position];
      firstEnded[position] = cut;
    }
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

  private extend(first: number, load: number, gain: number, before: number): void {
    const { items, loads, blocked, goal, firstEnded, nextEnded, filled, paid, hasTable } = this;
    const { shares, slopes } = this.lines;
    const { remainders } = this.prices;
    if (gain > this.floor && load >= goal.minLoad) this.keep(gain);
    for (let k = first, linearProfit = before; k < this.count; k++) {
      for (let cut = firstEnded[k]; cut >= 0; cut = nextEnded[cut])
        linearProfit -= shares[cut] * paid[cut] - slopes[cut] * (filled[cut] - remainders[cut]);
      const group = items[k];
      const fuller = load + loads[group];
      if (fuller > goal.capacity || blocked[group] > 0) continue;
      if (linearProfit + (hasTable ? this.table.bound(k, load) : this.dantzigBound(k, load)) <= this.floor)
        return;
      const rest = hasTable ? this.table.bound(k + 1, fuller) : this.linearProfits[group] > 0 ? Infinity : 0;
      if (linearProfit + this.linearProfits[group] + rest <= this.floor) continue;
      if (++this.work > this.lastStep || ((this.work & clockMask) === 0 && this.stop()))
        this.complete = false;
      if (!this.complete) return;
      this.include(group);
      if (linearProfit + this.addedLinearProfit + rest > this.floor)
        this.extend(k + 1, fuller, gain + this.addedGain, linearProfit + this.addedLinearProfit);
      this.exclude(group);
    }
  }

  private include(group: number): void {
    const { starts, cuts, weights, penalties, remainders } = this.prices;
    const { filled, paid, trail } = this;
    const { shares, slopes } = this.lines;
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
      addedLinearProfit -= slopes[cut] * weights[at] + (1 - shares[cut]) * (after - before);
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
    found.splice(found.findLastIndex((packing) => packing.gain >= gain) + 1, 0, {
      gain,
      groups: this.chosen.slice(0, this.depth),
    });
    if (found.length > goal.keep) found.pop();
    this.floor = found[this.places - 1]?.gain ?? this.floor;
  }
}
