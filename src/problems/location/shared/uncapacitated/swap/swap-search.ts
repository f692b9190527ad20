import type { Costs } from "../costs.js";
import { NearestTwo } from "./nearest-two.js";
import type { SiteLists } from "./site-lists.js";

/** Opens one site and closes another. Either may be −1. */
export interface Move {
  opening: number;
  closing: number;
  saving: number;
}

/** The sites that a move may open and close, each in rising order. */
export interface Candidates {
  readonly opening: readonly number[];
  readonly closing: readonly number[];
}

/** The best of the moves that it is shown. Near ties go to the lowest sites, so that rounding does not decide them. */
export class BestMove implements Move {
  opening = -1;
  closing = -1;
  saving = -Infinity;
  readonly tolerance: number;

  constructor(tolerance: number) {
    this.tolerance = tolerance;
  }

  consider(opening: number, closing: number, saving: number): void {
    if (saving < this.saving - this.tolerance) return;
    const earlier = opening < this.opening || (opening === this.opening && closing < this.closing);
    if (saving <= this.saving + this.tolerance && !earlier) return;
    this.opening = opening;
    this.closing = closing;
    this.saving = saving;
  }

  get improves(): boolean {
    return this.saving > this.tolerance;
  }
}

/** The best move of each kind. */
export interface Survey {
  readonly add: BestMove;
  readonly drop: BestMove;
  readonly swap: BestMove;
}

/** Best-improvement local search (Teitz and Bart 1968). Its implementations differ in speed, never in their moves. */
export abstract class SwapSearch {
  readonly state: NearestTwo;
  readonly costs: Costs;

  constructor(costs: Costs, nearby?: SiteLists) {
    this.costs = costs;
    this.state = new NearestTwo(costs, nearby);
  }

  load(sites: ArrayLike<number>): void {
    this.state.load(sites);
  }

  move(opening: number, closing: number): void {
    this.state.move(opening, closing);
  }

  /** Every closed site, and every open one that may close. */
  get candidates(): Candidates {
    const { isOpen } = this.state;
    const { required } = this.costs;
    const opening: number[] = [];
    const closing: number[] = [];
    for (let site = 0; site < isOpen.length; site++) {
      if (!isOpen[site]) opening.push(site);
      else if (!required[site]) closing.push(site);
    }
    return { opening, closing };
  }

  /** Finds the best moves, whether or not they improve, among those that keep the number of sites in its range. */
  survey(candidates = this.candidates): Survey {
    const { tolerance, sites } = this.state;
    const [add, drop, swap, barredAdd, barredDrop] = Array.from({ length: 5 }, () => new BestMove(tolerance));
    this.examine(candidates, { add, drop, swap });
    return {
      add: sites.length < this.costs.most ? add : barredAdd,
      drop: sites.length > this.costs.fewest ? drop : barredDrop,
      swap,
    };
  }

  /** Makes the best move if it improves, and returns it. */
  step(): Move | undefined {
    const { add, drop, swap } = this.survey();
    for (const { opening, closing, saving } of [add, drop]) swap.consider(opening, closing, saving);
    if (!swap.improves) return undefined;
    this.move(swap.opening, swap.closing);
    return swap;
  }

  /** Improves until no move does, or `proceed` says no. */
  descend(proceed: () => boolean): void {
    while (proceed() && this.step());
  }

  /** Shows each kind's `BestMove` at least the best of its moves. */
  protected abstract examine(candidates: Candidates, best: Survey): void;
}

/** Whitaker's fast interchange (1983): one pass over the clients prices a site against every site that it may replace. */
export class FastInterchange extends SwapSearch {
  private readonly netLoss: Float64Array;

  constructor(costs: Costs) {
    super(costs);
    this.netLoss = new Float64Array(costs.siteCount + 1);
  }

  /** Makes the first improving swap in the order of the sites. Returns whether there was one. */
  stepFirst(): boolean {
    const { opening, closing } = this.candidates;
    const { tolerance } = this.state;
    for (const [turn, site] of opening.entries()) {
      if (this.costs.expiredAt(turn)) break;
      const gain = this.price(site, closing);
      const leaving = closing.find((other) => gain - this.netLoss[other] > tolerance);
      if (leaving === undefined) continue;
      this.move(site, leaving);
      return true;
    }
    return false;
  }

  protected examine({ opening, closing }: Candidates, { add, drop, swap }: Survey): void {
    const { netLoss } = this;
    for (const [turn, site] of opening.entries()) {
      if (this.costs.expiredAt(turn)) break;
      const gain = this.price(site, closing);
      add.consider(site, -1, gain);
      for (let k = 0; k < closing.length; k++) swap.consider(site, closing[k], gain - netLoss[closing[k]]);
    }
    const { first, firstCost, secondCost } = this.state;
    for (const site of closing) netLoss[site] = -this.costs.siting.openingCosts[site];
    for (let client = 0; client < first.length; client++)
      netLoss[first[client]] += secondCost[client] - firstCost[client];
    for (const site of closing) drop.consider(-1, site, -netLoss[site]);
  }

  /** Returns the saving of opening a site, and sets what closing each of the others would then cost. */
  private price(site: number, closing: readonly number[]): number {
    const { costs, netLoss } = this;
    const { openingCosts } = costs.siting;
    const { first, firstCost, secondCost } = this.state;
    for (let k = 0; k < closing.length; k++) netLoss[closing[k]] = -openingCosts[closing[k]];
    let gain = -openingCosts[site];
    for (let client = 0; client < first.length; client++) {
      const cost = costs.of(client, site);
      const now = firstCost[client];
      if (cost <= now) gain += now - cost;
      else netLoss[first[client]] += Math.min(cost, secondCost[client]) - now;
    }
    return gain;
  }
}
