import { total } from "../../../../../collections/arrays.js";
import { flagged } from "../../site-sets.js";
import type { Costs } from "../costs.js";
import type { SiteLists } from "./site-lists.js";

/** The errors that savings may gather over many moves, as shares of the two sums that they are made of. */
const drift = { cost: 1e-11, secondCosts: 1e-13 };

/** A set of open sites, with the two that are cheapest for each client. The number of sites stands for none. */
export class NearestTwo {
  readonly costs: Costs;
  readonly isOpen: Uint8Array;
  /** In no order. */
  sites: number[] = [];
  readonly first: Int32Array;
  readonly second: Int32Array;
  readonly firstCost: Float64Array;
  readonly secondCost: Float64Array;
  private readonly nearby: SiteLists | undefined;

  /** With `nearby`, a client's two sites are looked for in its sorted list before all open sites are tried. */
  constructor(costs: Costs, nearby?: SiteLists) {
    this.nearby = nearby;
    this.costs = costs;
    this.isOpen = new Uint8Array(costs.siteCount);
    this.first = new Int32Array(costs.clientCount);
    this.second = new Int32Array(costs.clientCount);
    this.firstCost = new Float64Array(costs.clientCount);
    this.secondCost = new Float64Array(costs.clientCount);
  }

  get cost(): number {
    return this.costs.opening(this.sites) + total(this.firstCost);
  }

  /** Savings below this may be rounding errors. */
  get tolerance(): number {
    return drift.cost * this.cost + drift.secondCosts * total(this.secondCost);
  }

  load(sites: ArrayLike<number>): void {
    this.isOpen.fill(0);
    for (let k = 0; k < sites.length; k++) this.isOpen[sites[k]] = 1;
    this.sites = flagged(this.isOpen);
    for (let client = 0; client < this.first.length; client++) this.rank(client);
  }

  /** The clients whose two sites would change if one site opened and another closed. Either may be −1. */
  affectedBy(opening: number, closing: number): number[] {
    const { costs, first, second, secondCost } = this;
    const affected: number[] = [];
    for (let client = 0; client < first.length; client++) {
      const loses = first[client] === closing || second[client] === closing;
      if (loses || (opening >= 0 && costs.of(client, opening) < secondCost[client])) affected.push(client);
    }
    return affected;
  }

  /** Opens one site and closes another. Either may be −1. */
  move(opening: number, closing: number, affected = this.affectedBy(opening, closing)): void {
    const { sites, first, second } = this;
    if (closing >= 0) {
      this.isOpen[closing] = 0;
      sites[sites.indexOf(closing)] = sites[sites.length - 1];
      sites.pop();
    }
    if (opening >= 0) {
      this.isOpen[opening] = 1;
      sites.push(opening);
    }
    for (const client of affected) {
      if (first[client] === closing || second[client] === closing) this.rank(client);
      else this.consider(client, opening);
    }
  }

  private rank(client: number): void {
    const { sites, costs, nearby } = this;
    if (nearby && this.rankFromList(client, nearby)) return;
    this.first[client] = this.second[client] = costs.siteCount;
    this.firstCost[client] = this.secondCost[client] = costs.unserved[client];
    for (let k = 0; k < sites.length; k++) this.consider(client, sites[k]);
  }

  /** Returns whether the list held two open sites. */
  private rankFromList(client: number, { lists, width }: SiteLists): boolean {
    const { sites, costs } = lists;
    let found = -1;
    for (let k = client * width, end = k + width; k < end && sites[k] >= 0; k++) {
      if (this.isOpen[sites[k]] === 0) continue;
      if (found < 0) {
        found = k;
        continue;
      }
      this.first[client] = sites[found];
      this.firstCost[client] = costs[found];
      this.second[client] = sites[k];
      this.secondCost[client] = costs[k];
      return true;
    }
    return false;
  }

  private consider(client: number, site: number): void {
    const cost = this.costs.of(client, site);
    if (cost >= this.secondCost[client]) return;
    const leads = cost < this.firstCost[client];
    this.second[client] = leads ? this.first[client] : site;
    this.secondCost[client] = leads ? this.firstCost[client] : cost;
    if (!leads) return;
    this.first[client] = site;
    this.firstCost[client] = cost;
  }
}
