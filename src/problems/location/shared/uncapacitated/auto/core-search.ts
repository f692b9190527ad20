import type { Random } from "../../../../../runtime/random.js";
import { zeroTolerance } from "../../../../../runtime/tolerances.js";
import { leastByKey } from "../../site-sets.js";
import type { Costs } from "../costs.js";
import type { CoreState } from "./core-state.js";
import type { CountPrice } from "./count-price.js";

const tuning = {
  /** The shares of the kicks that close a site and that open one. The rest swap two. */
  closingKicks: 0.15,
  openingKicks: 0.25,
  /** A saving below this share of the cost may be an error gathered over many moves. */
  drift: 1e-11,
};

/** Iterated local search on a core. A kick and its repair stay in one area, so their time does not grow with n. */
export class CoreSearch {
  readonly state: CoreState;
  /** While this is set, a kick may change a fixed number of sites, and pays for that. */
  countPrice: CountPrice | undefined;
  /** By site, from 0 to 1: how often a kick that draws it goes ahead. Without it, always. */
  appeal: Float64Array | undefined;
  private readonly costs: Costs;
  private readonly random: Random;
  /** The sites to price again, because something near them changed. */
  private readonly waiting: Int32Array;
  private readonly isWaiting: Uint8Array;
  private waitingCount = 0;
  /** Savings below this may be rounding errors left by the cost of an unserved client. */
  private readonly noise: number;
  /** The sites that changed sides since the last kick began. */
  private readonly changes: number[] = [];

  constructor(costs: Costs, state: CoreState, random: Random) {
    this.costs = costs;
    this.state = state;
    this.random = random;
    this.noise = zeroTolerance * costs.unserved.reduce((most, cost) => Math.max(most, cost));
    this.waiting = new Int32Array(state.isOpen.length);
    this.isWaiting = new Uint8Array(state.isOpen.length);
    state.onMove = this.wakeAround;
  }

  /** Improves until no opening, closing or swap in the core helps. */
  descend(): void {
    const { state } = this;
    do {
      this.changes.length = 0;
      for (let site = 0; site < state.isOpen.length; site++) this.wake(site);
      this.repair();
    } while (this.changes.length > 0);
  }

  /**
   * Kicks and repairs, and keeps the outcome if it costs at most `threshold` more. A fixed number of sites changes
   * between the two halves of a kick, which lets a site move far while those that it leaves and joins make way.
   */
  attempt(threshold: number): void {
    const { state, random, costs, changes } = this;
    const { countPrice } = this;
    const before = state.cost + (countPrice?.of(state.count) ?? 0);
    const entering = this.drawClosed();
    const kind = random.next();
    changes.length = 0;
    if (entering < 0 || kind < tuning.closingKicks) this.kickOut(entering);
    else if (kind < tuning.closingKicks + tuning.openingKicks) this.kickIn(entering);
    else this.kickAside(entering);
    const allowed = countPrice || (state.count >= costs.fewest && state.count <= costs.most);
    if (allowed && state.cost + (countPrice?.of(state.count) ?? 0) <= before + threshold) return;
    state.onMove = undefined;
    for (let k = changes.length - 1; k >= 0; k--) {
      if (state.isOpen[changes[k]]) state.close(changes[k]);
      else state.open(changes[k]);
    }
    state.onMove = this.wakeAround;
  }

  /** Opens or closes the best sites until there are as many as there must be. */
  restoreCount(): void {
    const { state, costs } = this;
    while (state.count > costs.most) this.flip(state.cheapestToClose());
    if (state.count >= costs.fewest) return;
    const keys = Float64Array.from(state.isOpen, (isOpen, site) =>
      isOpen ? Infinity : -state.price(site, -1),
    );
    for (const site of leastByKey(keys, costs.fewest - state.count)) this.flip(site);
  }

  /** A random closed site, or −1 if there is none. */
  private drawClosed(): number {
    const { state, random, appeal } = this;
    const closedCount = state.isOpen.length - state.count;
    if (closedCount === 0) return -1;
    for (;;) {
      const site = state.order[state.count + random.below(closedCount)];
      if (!appeal || random.next() < appeal[site]) return site;
    }
  }

  /** Swaps a site in, whatever that costs. */
  private kickAside(entering: number): void {
    const { state } = this;
    state.price(entering, -1);
    const leaving = state.partner;
    if (leaving < 0) return;
    this.flip(entering);
    this.flip(leaving);
    this.repairAround(entering);
  }

  /** Opens a site, and if that is one too many closes the one that is missed least. */
  private kickIn(entering: number): void {
    const { state } = this;
    this.flip(entering);
    this.repairAround(entering);
    if (this.countPrice || state.count <= this.costs.most) return;
    const leaving = state.cheapestToClose();
    if (leaving >= 0) this.flip(leaving);
    this.repair();
  }

  /** Closes a site, and if that leaves too few opens another. */
  private kickOut(entering: number): void {
    const { state, countPrice } = this;
    let leaving = state.order[this.random.below(state.count)];
    if (countPrice && entering >= 0) {
      state.price(entering, leaving);
      leaving = state.partner;
    }
    if (state.barrier[leaving] > 0) return;
    this.flip(leaving);
    if (!countPrice && state.count < this.costs.fewest && entering >= 0) this.flip(entering);
    this.repairAround(leaving);
  }

  /** Repairs with one site held as it is, and then with that site released. */
  private repairAround(held: number): void {
    const { state } = this;
    state.hold(held, true);
    this.repair();
    state.hold(held, false);
    this.wake(held);
  }

  /** Makes every improving move of the waiting sites, in random order. */
  private repair(): void {
    const { state, costs, waiting, random } = this;
    const { fewest, most } = costs;
    let distant = state.cheapestToClose();
    for (;;) {
      const tolerance = tuning.drift * Math.abs(state.cost) + this.noise;
      if (fewest < most && state.count > fewest && distant >= 0 && state.loss[distant] < -tolerance) {
        this.flip(distant);
        distant = state.cheapestToClose();
        continue;
      }
      if (this.waitingCount === 0) return;
      const place = random.below(this.waitingCount);
      const site = waiting[place];
      waiting[place] = waiting[--this.waitingCount];
      this.isWaiting[site] = 0;
      if (state.isOpen[site] || state.barrier[site] > 0) continue;
      const gain = state.price(site, distant);
      const { partner, swapSaving } = state;
      const adds = fewest < most && gain > swapSaving;
      if ((adds ? gain : swapSaving) <= tolerance) continue;
      this.flip(site);
      if (!adds) this.flip(partner);
      distant = state.cheapestToClose();
    }
  }

  private flip(site: number): void {
    if (this.state.isOpen[site]) this.state.close(site);
    else this.state.open(site);
    this.changes.push(site);
  }

  private wake(site: number): void {
    if (this.isWaiting[site]) return;
    this.isWaiting[site] = 1;
    this.waiting[this.waitingCount++] = site;
  }

  private readonly wakeAround = (client: number, limit: number): void => {
    const { starts, members, costs } = this.state.core;
    let k = starts[client];
    for (const end = starts[client + 1]; k < end && costs[k] < limit; k++) this.wake(members[k]);
    this.state.work += k - starts[client];
  };
}
