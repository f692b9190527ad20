import type { Costs, Ranking } from "../costs.js";

/** All lists together hold at most this many sites (96 MB). */
const mostEntries = 8_000_000;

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

  constructor(costs: Costs, width: number) {
    this.costs = costs;
    this.width = Math.max(
      1,
      Math.min(costs.siteCount, Math.ceil(width), Math.floor(mostEntries / costs.clientCount)),
    );
    this.lists = costs.rank(this.width);
    this.spare = costs.buffer();
    this.found = this.lists;
  }

  cheaperThan(client: number, limit: number): this {
    const { costs } = this.lists;
    const from = client * this.width;
    const to = from + this.width;
    if (costs[to - 1] < limit && this.width < this.costs.siteCount) {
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
