import { indices } from "../../../../../collections/arrays.js";
import { TournamentTree } from "../../../../../collections/tournament-tree.js";
import { type Core, type CostLists, transpose } from "../core.js";
import type { Costs } from "../costs.js";

/** In looks at one pair: what a pair takes when its site is priced or opened, and the overhead of a query and of a client. */
const workOf = { pricing: 2, opening: 4, query: 20, client: 10 };

/**
 * A set of open sites in a core, with each client's two cheapest. Opening, closing and pricing a site touch only the
 * clients that list it. A client without a listed open site is unserved, so `cost` is never below the true cost.
 */
export class CoreState {
  readonly core: Core;
  readonly isOpen: Uint8Array;
  /** The open sites are the first `count` of these. */
  readonly order: Int32Array;
  count = 0;
  cost = 0;
  /** How many pairs were looked at, as a measure of time that does not depend on the clock. */
  work = 0;
  /** By client. The number of sites stands for none. */
  readonly nearest: Int32Array;
  readonly firstCost: Float64Array;
  /** By open site, what closing it alone would cost. */
  readonly loss: Float64Array;
  /** By site: Infinity while it must stay as it is, otherwise 0. */
  readonly barrier: Float64Array;
  /** What `price` found: the best site to close in exchange, and the saving of that swap. */
  partner = -1;
  swapSaving = 0;
  /** Hears of each client whose cheapest site changes, with a cost above which no site matters to it. */
  onMove: ((client: number, limit: number) => void) | undefined;

  private readonly none: number;
  private readonly columns: CostLists;
  private readonly unserved: Float64Array;
  private readonly places: Int32Array;
  private readonly second: Int32Array;
  private readonly secondCost: Float64Array;
  private readonly extra: Float64Array;
  private readonly touched: Int32Array;
  /** Orders the sites that may close by their loss. */
  private readonly closings: TournamentTree;

  constructor(costs: Costs, core: Core) {
    const { clientCount } = costs;
    this.core = core;
    this.none = core.sites.length;
    this.columns = transpose(core);
    this.unserved = costs.unserved;
    this.isOpen = new Uint8Array(this.none);
    this.order = indices(this.none);
    this.places = this.order.slice();
    this.nearest = new Int32Array(clientCount);
    this.second = new Int32Array(clientCount);
    this.firstCost = new Float64Array(clientCount);
    this.secondCost = new Float64Array(clientCount);
    this.loss = new Float64Array(this.none + 1);
    this.extra = new Float64Array(this.none + 1);
    this.touched = new Int32Array(clientCount);
    this.barrier = Float64Array.from({ length: this.none + 1 }, (_, site) =>
      site === this.none || costs.required[core.sites[site]] ? Infinity : 0,
    );
    this.closings = new TournamentTree(this.none + 1, (site) =>
      site < this.none && this.isOpen[site] ? this.loss[site] + this.barrier[site] : Infinity,
    );
  }

  get openSites(): Int32Array {
    return this.order.slice(0, this.count);
  }

  /** Opens exactly these sites. Every sum starts afresh, which clears rounding errors. */
  load(sites: Iterable<number>): void {
    for (let k = 0; k < this.count; k++) this.closings.touch(this.order[k]);
    this.isOpen.fill(0);
    this.count = 0;
    this.cost = 0;
    for (const site of sites) this.enter(site);
    for (let client = 0; client < this.nearest.length; client++) {
      this.rank(client);
      this.cost += this.firstCost[client];
      this.loss[this.nearest[client]] += this.secondCost[client] - this.firstCost[client];
    }
  }

  /**
   * Returns the saving of opening a closed site, and sets `partner` and `swapSaving`. The partner is a site that
   * shares clients with it, or else `distant`, which the caller knows to be cheap to close.
   */
  price(site: number, distant: number): number {
    const { starts, members, costs } = this.columns;
    const { nearest, firstCost, secondCost, extra, touched, loss, barrier } = this;
    let gain = -this.core.openingCosts[site];
    let touchedCount = 0;
    const end = starts[site + 1];
    for (let k = starts[site]; k < end; k++) {
      const client = members[k];
      const cost = costs[k];
      if (cost >= secondCost[client]) continue;
      const first = firstCost[client];
      const server = nearest[client];
      if (extra[server] === 0) touched[touchedCount++] = server;
      const saved = cost < first ? first - cost : 0;
      gain += saved;
      extra[server] += secondCost[client] - cost - saved;
    }
    let partner = distant;
    let least = distant < 0 ? Infinity : loss[distant] + barrier[distant];
    for (let k = 0; k < touchedCount; k++) {
      const server = touched[k];
      const net = loss[server] - extra[server] + barrier[server];
      extra[server] = 0;
      if (net < least) {
        least = net;
        partner = server;
      }
    }
    this.work += workOf.pricing * (end - starts[site]) + workOf.query;
    this.partner = partner;
    this.swapSaving = gain - least;
    return gain;
  }

  /** The open site that costs least to close, or −1 if none may close. */
  cheapestToClose(): number {
    this.work += workOf.query;
    return this.closings.least();
  }

  /** Holds a site as it is, or releases it. */
  hold(site: number, isHeld: boolean): void {
    this.barrier[site] = isHeld ? Infinity : 0;
    this.closings.touch(site);
  }

  open(site: number): void {
    const { starts, members, costs } = this.columns;
    const { nearest, second, firstCost, secondCost, loss } = this;
    this.enter(site);
    for (let k = starts[site], end = starts[site + 1]; k < end; k++) {
      const client = members[k];
      const cost = costs[k];
      const before = secondCost[client];
      if (cost >= before) continue;
      const first = firstCost[client];
      this.closings.touch(nearest[client]);
      if (cost < first) {
        loss[nearest[client]] -= before - first;
        loss[site] += first - cost;
        this.cost += cost - first;
        second[client] = nearest[client];
        secondCost[client] = first;
        nearest[client] = site;
        firstCost[client] = cost;
        this.onMove?.(client, before);
      } else {
        loss[nearest[client]] += cost - before;
        second[client] = site;
        secondCost[client] = cost;
      }
    }
    this.work += workOf.opening * (starts[site + 1] - starts[site]);
  }

  close(site: number): void {
    const { starts, members } = this.columns;
    const { nearest, second, firstCost, secondCost, loss } = this;
    this.isOpen[site] = 0;
    this.closings.touch(site);
    this.moveTo(site, --this.count);
    this.cost -= this.core.openingCosts[site];
    for (let k = starts[site], end = starts[site + 1]; k < end; k++) {
      const client = members[k];
      const server = nearest[client];
      if (server !== site && second[client] !== site) continue;
      const first = firstCost[client];
      loss[server] -= secondCost[client] - first;
      this.rank(client);
      loss[nearest[client]] += secondCost[client] - firstCost[client];
      this.closings.touch(nearest[client]);
      this.cost += firstCost[client] - first;
      if (server === site) this.onMove?.(client, secondCost[client]);
    }
  }

  private enter(site: number): void {
    this.isOpen[site] = 1;
    this.closings.touch(site);
    this.moveTo(site, this.count++);
    this.loss[site] = -this.core.openingCosts[site];
    this.cost += this.core.openingCosts[site];
  }

  private moveTo(site: number, place: number): void {
    const other = this.order[place];
    this.order[this.places[site]] = other;
    this.places[other] = this.places[site];
    this.order[place] = site;
    this.places[site] = place;
  }

  /** Finds a client's two cheapest open sites. */
  private rank(client: number): void {
    const { starts, members, costs } = this.core;
    const { isOpen } = this;
    const end = starts[client + 1];
    let k = starts[client];
    while (k < end && isOpen[members[k]] === 0) k++;
    this.nearest[client] = k < end ? members[k] : this.none;
    this.firstCost[client] = k < end ? costs[k] : this.unserved[client];
    for (k++; k < end && isOpen[members[k]] === 0; ) k++;
    this.second[client] = k < end ? members[k] : this.none;
    this.secondCost[client] = k < end ? costs[k] : this.unserved[client];
    this.work += k - starts[client] + workOf.client;
  }
}
