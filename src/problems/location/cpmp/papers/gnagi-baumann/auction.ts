import { sortByKey } from "../../../../../geometry/select.js";
import type { Allocation } from "../parts/allocation.js";

/** An auction gives up after looking at each client this often on average. */
const mostVisits = 120;
/** The least rise of a price, as a share of the mean cost of a unit of demand. */
const firstIncrement = 0.004;
/** It doubles so many times before the auction gives up. */
const doublings = 6;

/**
 * The Lagrangean relaxation of the capacities, solved as an auction: every client goes where its cost plus its demand
 * times the cluster's price is least, and an overloaded cluster raises its price until enough of them have left.
 * Some overloads may remain. Returns a bound on every assignment within the clients' lists, opening costs aside.
 */
export function assignByPrices(allocation: Allocation): number {
  const { width, nearClusters, nearCosts, demands, room, members, movable, context } = allocation;
  const prices = new Float64Array(room.length);
  const capacities = room.slice();
  const rates = new Float64Array(movable.length);
  const leavers = new Int32Array(movable.length);
  const targets = new Int32Array(demands.length);
  /** The least priced cost of a client outside a cluster. The cluster that gives it goes into `targets`. */
  const cheapest = (client: number, outside: number): number => {
    let least = Infinity;
    for (let at = client * width; at < (client + 1) * width && nearCosts[at] < least; at++) {
      const cluster = nearClusters[at];
      const priced = nearCosts[at] + demands[client] * prices[cluster];
      if (priced >= least || cluster === outside) continue;
      least = priced;
      targets[client] = cluster;
    }
    return least;
  };
  const raise = (cluster: number, increment: number): void => {
    let count = 0;
    for (const client of members[cluster]) {
      const elsewhere = cheapest(client, cluster);
      if (demands[client] === 0 || elsewhere === Infinity) continue;
      rates[count] = (elsewhere - allocation.cost(client, cluster)) / demands[client];
      leavers[count++] = client;
    }
    sortByKey(rates, leavers, 0, count);
    for (let k = 0; k < count && room[cluster] < 0; k++) {
      allocation.move(leavers[k], targets[leavers[k]]);
      prices[cluster] = Math.max(prices[cluster], rates[k] + increment);
    }
  };

  let totalCost = 0;
  let totalDemand = 0;
  for (const client of movable) {
    if (cheapest(client, -1) === Infinity) return Infinity;
    allocation.move(client, targets[client]);
    totalCost += nearCosts[client * width];
    totalDemand += demands[client];
  }
  const budget = mostVisits * movable.length;
  for (let visits = 0, before = -1; visits > before && visits < budget && !context.run.limits.expired; ) {
    before = visits;
    const increment = firstIncrement * (totalCost / totalDemand || 1) * 2 ** ((doublings * visits) / budget);
    for (let cluster = 0; cluster < room.length; cluster++) {
      if (room[cluster] >= 0) continue;
      visits += members[cluster].length;
      raise(cluster, increment);
    }
  }

  let bound = 0;
  for (const client of movable) bound += cheapest(client, -1);
  return prices.reduce((total, price, cluster) => total - price * capacities[cluster], bound);
}
