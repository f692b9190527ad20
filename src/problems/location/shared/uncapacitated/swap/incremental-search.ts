import type { Costs } from "../costs.js";
import { listWidth, SiteLists } from "./site-lists.js";
import { type Candidates, type Survey, SwapSearch } from "./swap-search.js";

/** The entries of `extra` for one open site, with how many of its clients add to each. */
interface Row {
  readonly sites: number[];
  readonly values: number[];
  readonly counts: number[];
}

/**
 * The sparse incremental search of Resende and Werneck (2004), their variant SM5. A swap saves
 * gain(i) − loss(r) + extra(i, r), all three are sums over clients, and a move redoes only the terms of the clients
 * whose two nearest sites it changes. `extra` is zero unless i is near a client of r, so only its nonzeros are kept.
 */
export class IncrementalSearch extends SwapSearch {
  /** By closed site, what opening it would save. */
  readonly gain: Float64Array;
  private readonly loss: Float64Array;
  private readonly rows = new Map<number, Row>();
  private readonly lists: SiteLists;
  // One row, spread out while it changes.
  private readonly values: Float64Array;
  private readonly counts: Int32Array;
  private readonly mayOpen: Uint8Array;
  /** Set once the time has run out in the middle of the sums. `state` is still right, but no move is found any more. */
  private abandoned = false;

  /** `openCount` is about how many sites will be open. It sizes the lists, and changes no move. */
  constructor(costs: Costs, openCount = costs.fewest) {
    const { siteCount } = costs;
    const lists = new SiteLists(costs, listWidth(costs, openCount));
    super(costs, lists);
    this.lists = lists;
    this.gain = new Float64Array(siteCount);
    this.loss = new Float64Array(siteCount + 1);
    this.values = new Float64Array(siteCount);
    this.counts = new Int32Array(siteCount);
    this.mayOpen = new Uint8Array(siteCount);
  }

  override load(sites: ArrayLike<number>): void {
    super.load(sites);
    this.rows.clear();
    this.costs.siting.openingCosts.forEach((cost, site) => {
      this.gain[site] = -cost;
      this.loss[site] = -cost;
    });
    this.account(Array.from(this.state.first.keys()), 1);
  }

  override move(opening: number, closing: number): void {
    const affected = this.state.affectedBy(opening, closing);
    this.account(affected, -1);
    this.state.move(opening, closing, affected);
    this.account(affected, 1);
  }

  protected examine({ opening, closing }: Candidates, { add, drop, swap }: Survey): void {
    if (this.abandoned) return;
    const { gain, loss, mayOpen } = this;
    mayOpen.fill(0);
    for (let k = 0; k < opening.length; k++) {
      mayOpen[opening[k]] = 1;
      add.consider(opening[k], -1, gain[opening[k]]);
    }
    for (const leaving of closing) {
      drop.consider(-1, leaving, -loss[leaving]);
      const row = this.rows.get(leaving);
      if (!row) continue;
      const { sites, values } = row;
      for (let k = 0; k < sites.length; k++) {
        const saving = gain[sites[k]] - loss[leaving] + values[k];
        if (saving >= swap.saving - swap.tolerance && mayOpen[sites[k]])
          swap.consider(sites[k], leaving, saving);
      }
    }
    // No pair without an entry beats the largest gain with the least loss.
    if (add.opening >= 0 && drop.closing >= 0)
      swap.consider(add.opening, drop.closing, add.saving + drop.saving);
  }

  /** Adds or takes away the terms of some clients, a row at a time. */
  private account(clients: number[], sign: 1 | -1): void {
    if (this.abandoned) return;
    const { first } = this.state;
    const { values, counts } = this;
    clients.sort((a, b) => first[a] - first[b]);
    for (let next = 0; next < clients.length; ) {
      const server = first[clients[next]];
      const row = this.rows.get(server) ?? { sites: [], values: [], counts: [] };
      const { sites } = row;
      for (let k = 0; k < sites.length; k++) {
        values[sites[k]] = row.values[k];
        counts[sites[k]] = row.counts[k];
      }
      for (; next < clients.length && first[clients[next]] === server; next++) {
        this.abandoned = this.costs.expiredAt(next);
        if (this.abandoned) return;
        this.accountClient(clients[next], sign, sites);
      }
      let kept = 0;
      for (let k = 0; k < sites.length; k++) {
        const site = sites[k];
        sites[kept] = site;
        row.values[kept] = values[site];
        row.counts[kept] = counts[site];
        if (counts[site] > 0) kept++;
        values[site] = 0;
        counts[site] = 0;
      }
      sites.length = kept;
      if (kept > 0) this.rows.set(server, row);
      else this.rows.delete(server);
    }
  }

  private accountClient(client: number, sign: 1 | -1, rowSites: number[]): void {
    const { gain, values, counts, state } = this;
    const first = state.firstCost[client];
    const second = state.secondCost[client];
    const { found, from, to } = this.lists.cheaperThan(client, second);
    const { sites, costs } = found;
    this.loss[state.first[client]] += sign * (second - first);
    for (let k = from; k < to; k++) {
      const site = sites[k];
      const saved = costs[k] < first ? first - costs[k] : 0;
      gain[site] += sign * saved;
      values[site] += sign * (second - costs[k] - saved);
      if (counts[site] === 0) rowSites.push(site);
      counts[site] += sign;
    }
  }
}
