import { SiteIndex } from "../../../../geometry/neighbours.js";
import { selectByKey, sortByKey } from "../../../../geometry/select.js";
import { placesOf } from "../site-sets.js";
import type { Costs, Ranking } from "./costs.js";

/** Lists of numbers with a cost each. List k is at `starts[k]` up to `starts[k + 1]`. */
export interface CostLists {
  readonly starts: Int32Array;
  readonly members: Int32Array;
  readonly costs: Float64Array;
}

/**
 * The part of an instance that matters: some sites, renumbered by their place in `sites`, and for each client a list
 * of those that are near it, cheapest first.
 */
export interface Core extends CostLists {
  readonly sites: Int32Array;
  readonly openingCosts: Float64Array;
  /** By client: no site of the core that is missing from its list costs it less. */
  readonly reach: Float64Array;
}

const tuning = {
  /** A core stops short of the reach that was asked for sooner than outgrow this many pairs (144 MB), or so many a client. */
  mostPairs: 12_000_000,
  mostPairsPerClient: 48,
  /** No client takes more than this multiple of an even share of the pairs that are left. */
  mostShares: 4,
  /** The size of a core is judged on this many clients. */
  sampledClients: 200,
  /**
   * The lists grow to `margin` times what the clients so far foretell. As the first may mislead, they grow to no more
   * than `factor` times their length, plus so many pairs a client.
   */
  growth: { margin: 1.2, factor: 4, perClient: 16 },
};

/**
 * Lists, for each client, those of `sites` that cost it less than its `reach`. A list that reaches far enough in an
 * `earlier` core, which has all these sites, is taken from there. Once the time is up, the lists left stay empty.
 */
export function buildCore(costs: Costs, sites: Int32Array, reach: Float64Array, earlier?: Core): Core {
  const { clientCount, siting } = costs;
  const index = new SiteIndex(siting.space, sites);
  const places = placesOf(sites, costs.siteCount);
  const row = costs.buffer();
  const starts = new Int32Array(clientCount + 1);
  const limits = reach.map((limit, client) => Math.min(limit, costs.unserved[client]));
  const pairBudget = Math.max(tuning.mostPairs, tuning.mostPairsPerClient * clientCount);
  let members: Int32Array = new Int32Array(0);
  let prices: Float64Array = new Float64Array(0);
  for (let client = 0, end = 0; client < clientCount; client++) {
    if (limits[client] > 0 && costs.expiredAt(client)) limits.fill(0, client);
    const isListed = earlier && limits[client] <= earlier.reach[client];
    let length = isListed
      ? copyList(earlier, client, limits[client], places, row)
      : costs.cheaperInto(client, limits[client], row, index);
    const longest = Math.floor(
      Math.min(pairBudget - end, (tuning.mostShares * (pairBudget - end)) / (clientCount - client)),
    );
    if (length > longest) {
      selectByKey(row.costs, row.sites, longest, 0, length);
      limits[client] = row.costs[longest];
      length = longest;
    }
    sortByKey(row.costs, row.sites, 0, length);
    if (end + length > members.length) {
      const { margin, factor, perClient } = tuning.growth;
      const forecast = Math.ceil((margin * (end + length) * clientCount) / (client + 1));
      const size = Math.min(pairBudget, forecast, factor * (end + length) + perClient * clientCount);
      members = enlarged(members, new Int32Array(size));
      prices = enlarged(prices, new Float64Array(size));
    }
    for (let k = 0; k < length; k++, end++) {
      members[end] = places[row.sites[k]];
      prices[end] = row.costs[k];
    }
    starts[client + 1] = end;
  }
  const openingCosts = Float64Array.from(sites, (site) => siting.openingCosts[site]);
  return { sites, openingCosts, starts, members, costs: prices, reach: limits };
}

/** Copies the sites of a client's list that cost less than `limit` and have a place. Returns how many. */
function copyList(core: Core, client: number, limit: number, places: Int32Array, out: Ranking): number {
  const { starts, members, costs, sites } = core;
  let length = 0;
  for (let k = starts[client]; k < starts[client + 1] && costs[k] < limit; k++) {
    out.sites[length] = sites[members[k]];
    out.costs[length] = costs[k];
    if (places[out.sites[length]] >= 0) length++;
  }
  return length;
}

/** A few hundred clients, evenly spread over all. */
export function sampleOfClients({ clientCount }: Costs): Int32Array {
  const stride = Math.ceil(clientCount / tuning.sampledClients);
  return new Int32Array(Math.ceil(clientCount / stride)).map((_, k) => k * stride);
}

/** About how many sites a core of this reach can hold in so many pairs. Judged on a sample. */
export function affordableSites(costs: Costs, reach: Float64Array, pairs: number): number {
  const clients = sampleOfClients(costs);
  const { index, stride } = costs.sample;
  const row = costs.buffer();
  let found = 0;
  for (const client of clients) found += costs.cheaperInto(client, reach[client], row, index);
  const listed = (found * stride * costs.clientCount) / clients.length;
  return Math.min(costs.siteCount, Math.floor((costs.siteCount * pairs) / Math.max(1, listed)));
}

/** For each site of a core, the clients that list it. */
export function transpose(core: Core): CostLists {
  const clientCount = core.reach.length;
  const pairs = core.starts[clientCount];
  const starts = new Int32Array(core.sites.length + 1);
  for (let k = 0; k < pairs; k++) starts[core.members[k] + 1]++;
  for (let site = 0; site < core.sites.length; site++) starts[site + 1] += starts[site];
  const next = starts.slice();
  const members = new Int32Array(pairs);
  const costs = new Float64Array(pairs);
  for (let client = 0; client < clientCount; client++) {
    for (let k = core.starts[client]; k < core.starts[client + 1]; k++) {
      const slot = next[core.members[k]]++;
      members[slot] = client;
      costs[slot] = core.costs[k];
    }
  }
  return { starts, members, costs };
}

function enlarged<Values extends Int32Array | Float64Array>(values: Values, room: Values): Values {
  room.set(values);
  return room;
}
