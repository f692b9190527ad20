import type { Random } from "../../../../runtime/random.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { type Fit, withBudget } from "../fit.js";
import { Basket, none } from "./basket.js";
import { Neighbourhood } from "./neighbourhood.js";
import { createSelection, type Selection, type SelectionRules, segmentsAt } from "./selection.js";
import { Shortlist } from "./shortlist.js";

const tuning = {
  /** How many exchanges, and how many changes of segment, are given exact weights in each step. */
  shortlisted: { exchanges: 10, switches: 4 },
  /** For how many moves, at most, an asset that has left stays out, and one that has entered stays in for each holding. */
  tenure: { out: 10, in: 0.15 },
  /** A walk ends after this many moves without a new best of its own. */
  movesPerWalk: 400,
  /** The next one begins by swapping up to this share of the holdings, with so many tries for each swap. */
  perturbationShare: 0.3,
  triesPerSwap: 5,
  /** After this many fruitless walks from one base, the search restarts. */
  walksPerBase: 15,
};

/** Tabu search over the assets held, with exact weights after every move. */
export class TabuSearch {
  readonly basket: Basket;
  private readonly random: Random;
  private readonly neighbourhood: Neighbourhood;
  private readonly exchanges = new Shortlist(tuning.shortlisted.exchanges);
  private readonly switches = new Shortlist(tuning.shortlisted.switches);
  private readonly tabu: { until: Int32Array; now: number; aspiration: number };
  /** The best basket since the last fresh start, from which walks set out. */
  private base: Int32Array;
  private baseValue = Infinity;
  private walkValue = Infinity;
  private idleMoves = 0;
  private idleWalks = 0;

  /** The start must allow feasible weights. */
  constructor(selection: Selection, start: ArrayLike<number>, random: Random) {
    this.basket = new Basket(selection, start);
    this.random = random;
    this.neighbourhood = new Neighbourhood(this.basket);
    this.tabu = { until: new Int32Array(selection.fit.size), now: 0, aspiration: 0 };
    this.base = Int32Array.from(start);
    this.updateRecords();
  }

  /** Makes one move, or begins a new walk. */
  step(): void {
    this.tabu.now++;
    if (this.idleMoves >= tuning.movesPerWalk || this.basket.value === Infinity || !this.exchange())
      this.beginWalk();
    while (this.basket.value < Infinity && this.switchSegments());
    this.updateRecords();
  }

  private updateRecords(): void {
    const { value } = this.basket;
    this.idleMoves++;
    if (!improves(value, this.walkValue)) return;
    this.walkValue = value;
    this.idleMoves = 0;
    if (!improves(value, this.baseValue)) return;
    this.baseValue = value;
    this.base = this.basket.snapshot();
    this.idleWalks = 0;
  }

  /** Makes the best allowed move on the shortlist, even a worsening one. Returns whether there was one. */
  private exchange(): boolean {
    const { basket, tabu, exchanges } = this;
    const { assetOf } = basket.selection;
    const { assets } = basket.regression;
    const record = this.walkValue - roundingTolerance * Math.abs(this.walkValue);
    tabu.aspiration = record - basket.value;
    this.neighbourhood.listExchanges(exchanges, tabu);
    let best = none;
    let bestValue = Infinity;
    for (let k = 0; k < exchanges.length && basket.value + exchanges.estimates[k] < bestValue; k++) {
      const slot = exchanges.slots[k];
      const segment = exchanges.segments[k];
      const isTabu =
        (slot !== none && tabu.until[assets[slot]] > tabu.now) ||
        (segment !== none && tabu.until[assetOf[segment]] > tabu.now);
      const value = basket.evaluate(slot, segment, isTabu ? Math.min(record, bestValue) : bestValue);
      if (value === Infinity) continue;
      best = k;
      bestValue = value;
    }
    if (best !== none) this.move(exchanges.slots[best], exchanges.segments[best]);
    return best !== none;
  }

  private move(slot: number, segment: number): void {
    const { basket, tabu, random } = this;
    const outsiders = basket.selection.fit.size - basket.held;
    if (slot !== none) {
      const longest = Math.min(tuning.tenure.out, outsiders / 2);
      tabu.until[basket.regression.assets[slot]] = tabu.now + 2 + random.below(longest);
    }
    if (segment !== none) {
      tabu.until[basket.selection.assetOf[segment]] =
        tabu.now + 2 + random.below(tuning.tenure.in * basket.held);
    }
    basket.apply(slot, segment);
  }

  /** Makes the first improving change of one or two segments. Returns whether there was one. */
  private switchSegments(): boolean {
    const { basket } = this;
    const { estimates, slots, segments } = this.switches;
    const gain = roundingTolerance * Math.abs(basket.value);
    this.neighbourhood.listSwitches(this.switches);
    for (let a = 0; a < this.switches.length && estimates[a] < -gain; a++) {
      for (let b = a; b < this.switches.length; b++) {
        if (b > a && (slots[a] === slots[b] || estimates[a] + estimates[b] >= -gain)) continue;
        const also = b > a ? segments[b] : none;
        const before = basket.value;
        if (basket.evaluate(none, segments[a], before - gain, also) === Infinity) continue;
        basket.apply(none, segments[a], also);
        return basket.value < before;
      }
    }
    return false;
  }

  /** Returns to the base and swaps some assets at random; after many fruitless walks, swaps them all and forgets the base. */
  beginWalk(): void {
    const { basket, random } = this;
    const { assetOf, forced } = basket.selection;
    const { assets, slotOf } = basket.regression;
    basket.load(this.base);
    this.tabu.until.fill(0);
    this.walkValue = Infinity;
    this.idleMoves = 0;
    let swaps = 2 + random.below(tuning.perturbationShare * basket.held);
    if (++this.idleWalks > tuning.walksPerBase) {
      swaps = 2 * basket.held;
      this.baseValue = Infinity;
    }
    for (let tries = tuning.triesPerSwap * swaps; tries > 0 && swaps > 0 && basket.held > 0; tries--) {
      const slot = random.below(basket.held);
      const segment = random.below(assetOf.length);
      if (forced[assets[slot]] || slotOf[assetOf[segment]] !== none) continue;
      if (basket.evaluate(slot, segment, Infinity) === Infinity) continue;
      this.move(slot, segment);
      swaps--;
    }
  }
}

/** A tabu search on a fit, from a feasible portfolio given as the weights of all assets. */
export function beginSearch(
  fit: Fit,
  rules: SelectionRules,
  start: ArrayLike<number>,
  random: Random,
): TabuSearch {
  const selection = createSelection(rules.fullyInvested ? withBudget(fit) : fit, rules);
  return new TabuSearch(selection, segmentsAt(selection, start), random);
}

/** Whether a value is below the best by more than rounding. */
export function improves(value: number, best: number): boolean {
  return value + roundingTolerance * Math.abs(value) < best;
}
