import { indices } from "../../../../../collections/arrays.js";
import { Growing } from "../../../../../collections/growing.js";
import { sortByKey } from "../../../../../geometry/select.js";
import { Random } from "../../../../../runtime/random.js";
import type { Clustering } from "../solutions/clustering.js";
import type { Solution } from "../solutions/solution.js";

/** Distinct feasible clusters, each a site with its clients, as the columns of a set-partitioning model. */
export class ColumnPool {
  readonly sites = new Growing(Int32Array);
  readonly costs = new Growing(Float64Array);
  /** Column k has the clients from `starts[k]` up to `starts[k + 1]`. */
  readonly starts = new Growing(Int32Array);
  readonly clients = new Growing(Int32Array);
  /** How often each column was added. */
  readonly visits = new Growing(Float64Array);

  private readonly state: Clustering;
  /** A column's key is the sum of whole random numbers for its clients and site, so their order does not matter. */
  private readonly clientKeys: Float64Array;
  private readonly siteKeys: Float64Array;
  private readonly keys = new Growing(Float64Array);
  private slots = new Int32Array(1024).fill(-1);

  /** Starts with the clusters of a solution. Of those with the same clients only the cheapest is kept, bar required sites. */
  constructor(state: Clustering, first: Solution) {
    const random = new Random(0);
    const key = (): number => random.below(2 ** 20) * 2 ** 22 + random.below(2 ** 22);
    this.state = state;
    this.clientKeys = new Float64Array(first.clusters.length).map(key);
    this.siteKeys = Float64Array.from(state.required, (flag) => flag * key());
    this.starts.push(0);
    state.load(first);
    for (let cluster = 0; cluster < first.medians.length; cluster++) this.add(cluster);
    this.visits.view().fill(Infinity);
  }

  get count(): number {
    return this.sites.length;
  }

  /** Adds the clusters that the state's present move has touched, where they keep their limits. */
  addTouched(): void {
    const { state } = this;
    for (let k = 0; k < state.touchedCount; k++)
      if (!state.isViolated(state.touched[k])) this.add(state.touched[k]);
  }

  /** The columns that were added most often, those of the first solution among them. */
  mostVisited(count: number): Int32Array {
    const keys = this.visits.view().map((visits) => -visits);
    const columns = indices(keys.length);
    sortByKey(keys, columns, 0, keys.length);
    return columns.slice(0, count);
  }

  private add(cluster: number): void {
    const { members, paid, medians, stride, sizes, costs } = this.state;
    const site = medians[cluster];
    const from = cluster * stride;
    const to = from + sizes[cluster];
    let key = this.siteKeys[site];
    let cost = costs.opening[site];
    for (let at = from; at < to; at++) {
      key += this.clientKeys[members[at]];
      cost += paid[members[at]];
    }
    if (cost >= costs.forbidden) return;
    const slot = this.find(key);
    const column = this.slots[slot];
    if (column >= 0) {
      this.visits.data[column]++;
      if (cost < this.costs.data[column]) {
        this.costs.data[column] = cost;
        this.sites.data[column] = site;
      }
      return;
    }
    this.slots[slot] = this.count;
    this.keys.push(key);
    this.sites.push(site);
    this.costs.push(cost);
    this.visits.push(1);
    for (let at = from; at < to; at++) this.clients.push(members[at]);
    this.starts.push(this.clients.length);
    if (2 * this.count > this.slots.length) this.rehash();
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
