import { SiteIndex } from "../../../../../geometry/neighbours.js";
import type { Costs, Ranking } from "../costs.js";

/** All lists together hold at most this many sites (96 MB). */
const mostEntries = 8_000_000;

/** Resende and Werneck (2004) list five times as many sites as there are for each open one. */
export function listWidth({ siteCount }: Costs, openCount: number): number {
  return (5 * siteCount) / openCount;
}

/** The sites that cost a client less than some limit: the start of its sorted list, or a search where that runs out. */
export class SiteLists {
  /** The last answer is at `from` up to `to` in these. */
  found: Ranking;
  from = 0;
  to = 0;
  private readonly costs: Costs;
  /** Each client's sorted list is at `client * width`. */
  readonly width: number;
  readonly lists: Ranking;
  private readonly spare: Ranking;
  /** The clients from this one on have empty lists, since the time ran out before their turn. */
  private listed = 0;

  constructor(costs: Costs, width: number) {
    this.costs = costs;
    this.width = Math.max(
      1,
      Math.min(costs.siteCount, Math.ceil(width), Math.floor(mostEntries / costs.clientCount)),
    );
    const size = costs.clientCount * this.width;
    this.lists = { sites: new Int32Array(size).fill(-1), costs: new Float64Array(size) };
    this.spare = costs.buffer();
    this.found = this.lists;
    this.fill();
  }

  private fill(): void {
    const { costs, lists, spare, width } = this;
    const { space, weights } = costs.siting;
    const index = new SiteIndex(space);
    for (let client = 0; client < costs.clientCount && !costs.expiredAt(client); client++) {
      const count = index.nearestInto(client, width, spare.sites, spare.costs);
      const from = client * width;
      for (let k = 0; k < count; k++) {
        lists.sites[from + k] = spare.sites[k];
        lists.costs[from + k] = weights[client] * spare.costs[k];
      }
      lists.costs.fill(costs.unserved[client], from + count, from + width);
      this.listed++;
    }
  }

  cheaperThan(client: number, limit: number): this {
    const { costs } = this.lists;
    const from = client * this.width;
    const to = from + this.width;
    if (client >= this.listed || (costs[to - 1] < limit && this.width < this.costs.siteCount)) {
      this.found = this.spare;
      this.from = 0;
      this.to = this.costs.cheaperInto(client, limit, this.spare);
      return this;
    }
    let k = from;
    while (k < to && costs[k] < limit) k++;
    this.found = this.lists;
    this.from = from;
    this.to = k;
    return this;
  }
}
