import { Growing } from "../../../model/buffers.js";
import { Random } from "../../../run/random.js";

/** Distinct feasible clusters, each a site with its clients, as the columns of a set-partitioning model. */
export class ColumnPool {
  readonly sites = new Growing(Int32Array);
  readonly costs = new Growing(Float64Array);
  /** Column k has the clients from `starts[k]` up to `starts[k + 1]`. */
  readonly starts = new Growing(Int32Array);
  readonly clients = new Growing(Int32Array);
  /** How often each column was added. */
  readonly visits = new Growing(Float64Array);

  /** A column's key is the sum of whole random numbers for its clients and site, so their order does not matter. */
  private readonly clientKeys: Float64Array;
  private readonly siteKeys: Float64Array;
  private readonly keys = new Growing(Float64Array);
  private slots = new Int32Array(1024).fill(-1);

  /** Of the columns with the same clients only the cheapest is kept, but for those at the sites in `distinct`. */
  constructor(clientCount: number, distinct: Uint8Array) {
    const random = new Random(0);
    const key = (): number => random.below(2 ** 20) * 2 ** 22 + random.below(2 ** 22);
    this.clientKeys = new Float64Array(clientCount).map(key);
    this.siteKeys = Float64Array.from(distinct, (flag) => flag * key());
    this.starts.push(0);
  }

  get count(): number {
    return this.sites.length;
  }

  /** Adds the clients `members[from..to)` served from a site at this cost. Returns the column's number. */
  add(site: number, cost: number, members: Int32Array, from: number, to: number): number {
    let key = this.siteKeys[site];
    for (let at = from; at < to; at++) key += this.clientKeys[members[at]];
    const slot = this.find(key);
    let column = this.slots[slot];
    if (column >= 0) {
      this.visits.data[column]++;
      if (cost < this.costs.data[column]) {
        this.costs.data[column] = cost;
        this.sites.data[column] = site;
      }
      return column;
    }
    column = this.count;
    this.slots[slot] = column;
    this.keys.push(key);
    this.sites.push(site);
    this.costs.push(cost);
    this.visits.push(1);
    for (let at = from; at < to; at++) this.clients.push(members[at]);
    this.starts.push(this.clients.length);
    if (2 * this.count > this.slots.length) this.rehash();
    return column;
  }

  membersOf(column: number): Int32Array {
    return this.clients.data.subarray(this.starts.data[column], this.starts.data[column + 1]);
  }

  private find(key: number): number {
    const mask = this.slots.length - 1;
    let slot = key & mask;
    while (this.slots[slot] >= 0 && this.keys.data[this.slots[slot]] !== key) slot = (slot + 1) & mask;
    return slot;
  }

  private rehash(): void {
    this.slots = new Int32Array(4 * this.slots.length).fill(-1);
    for (let column = 0; column < this.count; column++)
      this.slots[this.find(this.keys.data[column])] = column;
  }
}
