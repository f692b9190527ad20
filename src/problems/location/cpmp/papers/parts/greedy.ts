import { TournamentTree } from "../../../../../collections/tournament-tree.js";
import { sortByKey } from "../../../../../geometry/select.js";
import type { Allocation } from "./allocation.js";
import { relieveOverloads } from "./exchanges.js";

/**
 * Who chooses first: the clients with most to lose by their second choice (Mulvey and Beck 1984), those nearest to a
 * median (Osman and Christofides 1994), or any (Stefanello, de Araújo and Müller 2015).
 */
export type Order = "regret" | "nearest" | "random";

/** Sends each client in turn to the nearest median with room. A client that fits nowhere is squeezed in afterwards. */
export function assignInOrder(allocation: Allocation, order: Order): Allocation {
  const { width, nearCosts, context } = allocation;
  const clients = allocation.movable.slice();
  if (order === "random") {
    context.run.random.shuffle(clients);
  } else if (order === "nearest") {
    // Ties go by number, which reproduces most values of the paper's Table 1.
    for (const client of clients) sortTies(allocation, client);
    clients.sort((a, b) => nearCosts[a * width] - nearCosts[b * width] || a - b);
  } else {
    const keys = Float64Array.from(clients, (client) => -regret(allocation, client, 0, 1));
    sortByKey(keys, clients, 0, clients.length);
  }
  for (const client of clients) allocation.placeNearest(client);
  relieveOverloads(allocation);
  return allocation;
}

/** The first part of MTHG (Martello and Toth 1981): as above, but regrets count only the medians that still have room. */
export function assignByRegret(allocation: Allocation): Allocation {
  placeByRegret(allocation, { overload: true });
  relieveOverloads(allocation);
  return allocation;
}

/** Places the waiting clients by regret. Without `overload` it stops at the first that fits nowhere, and returns false. */
export function placeByRegret(allocation: Allocation, { overload }: { readonly overload: boolean }): boolean {
  const { width, nearClusters, clusterOf, demands, room } = allocation;
  const unplaced = allocation.movable.filter((client) => clusterOf[client] < 0);
  /** The negative of each waiting client's regret, and `Infinity` for the others. */
  const keys = new Float64Array(clusterOf.length).fill(Infinity);
  const waiting = new TournamentTree(keys.length, (client) => keys[client]);
  /** The waiting clients for which each cluster is the first or the second choice. */
  const watchers = allocation.medians.map((): number[] => []);
  const seconds = new Int32Array(clusterOf.length).fill(-1);
  const review = (client: number): void => {
    const first = allocation.nextWithRoom(client, 0);
    const second = allocation.nextWithRoom(client, first + 1);
    for (const rank of [first, second]) {
      if (rank > seconds[client] && rank < width) watchers[nearClusters[client * width + rank]].push(client);
    }
    seconds[client] = second;
    keys[client] = -regret(allocation, client, first, second);
    waiting.touch(client);
  };
  const largest = demands.reduce((most, demand) => Math.max(most, demand), 0);

  for (const client of unplaced) review(client);
  for (let left = unplaced.length; left > 0; left--) {
    const client = waiting.least();
    if (!overload && allocation.nearestWithRoom(client) < 0) return false;
    keys[client] = Infinity;
    waiting.touch(client);
    allocation.placeNearest(client);
    const cluster = clusterOf[client];
    if (cluster < 0 || room[cluster] >= largest) continue;
    watchers[cluster] = watchers[cluster].filter((other) => {
      if (keys[other] === Infinity) return false;
      if (demands[other] <= room[cluster]) return true;
      review(other);
      return false;
    });
  }
  return true;
}

/** Puts the clusters that are equally near to a client in the order of their numbers. */
function sortTies({ width, nearClusters, nearCosts }: Allocation, client: number): void {
  for (let from = client * width, to = from; from < (client + 1) * width; from = to) {
    while (to < (client + 1) * width && nearCosts[to] === nearCosts[from]) to++;
    if (to > from + 1) nearClusters.subarray(from, to).sort();
  }
}

/** What a client loses by its second choice. Both are ranks in its list; one without a second choice is most urgent. */
function regret({ width, nearCosts }: Allocation, client: number, first: number, second: number): number {
  const fallback = second < width ? nearCosts[client * width + second] : Infinity;
  return fallback === Infinity ? Number.MAX_VALUE : fallback - nearCosts[client * width + first];
}
