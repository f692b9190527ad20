import { roundingTolerance, zeroTolerance } from "../../../../../runtime/tolerances.js";
import type { Allocation } from "./allocation.js";

/** Which moves a descent makes: a client to another cluster, two clients for each other, or both. */
export interface Moves {
  readonly transfers?: boolean;
  readonly swaps?: boolean;
}

/** Makes improving moves between clusters, with the medians fixed, until there are none. */
export function improveByExchanges(allocation: Allocation, { transfers, swaps }: Moves): Allocation {
  const { width, nearClusters, nearCosts, clusterOf, demands, room, movable, context } = allocation;
  if (clusterOf.includes(-1)) return allocation;
  // In any improving move some client gets nearer, so only the clusters before its own in its list are tried.
  const improve = (client: number): boolean => {
    const own = clusterOf[client];
    const cost = allocation.cost(client, own);
    for (
      let at = client * width;
      at < (client + 1) * width && nearCosts[at] < cost * (1 - zeroTolerance);
      at++
    ) {
      const target = nearClusters[at];
      if (transfers && room[target] >= demands[client]) {
        allocation.move(client, target);
        return true;
      }
      const partner = swaps
        ? findPartner(allocation, client, target, cost * (1 - zeroTolerance) - nearCosts[at])
        : -1;
      if (partner < 0) continue;
      allocation.move(client, target);
      allocation.move(partner, own);
      return true;
    }
    return false;
  };
  for (let moved = true; moved && !context.run.limits.expired; ) {
    moved = false;
    for (const client of movable) moved = improve(client) || moved;
  }
  return allocation;
}

/** Removes overloads by transfers and swaps, each the cheapest for the overload that it removes, until none helps. */
export function relieveOverloads(allocation: Allocation): void {
  const { room, medians, context } = allocation;
  for (let moved = true; moved; ) {
    moved = false;
    for (let cluster = 0; cluster < medians.length; cluster++) {
      while (room[cluster] < 0 && !context.run.limits.expired) {
        const everywhere = allocation.width < medians.length;
        if (!relieve(allocation, cluster, false) && !(everywhere && relieve(allocation, cluster, true)))
          break;
        moved = true;
      }
    }
  }
}

/** A member of the target that can swap with the client and loses less than `gain` by it, or −1. */
function findPartner(allocation: Allocation, client: number, target: number, gain: number): number {
  const { demands, room } = allocation;
  const own = allocation.clusterOf[client];
  for (const partner of allocation.members[target]) {
    const shift = demands[client] - demands[partner];
    if (shift > room[target] || -shift > room[own]) continue;
    if (allocation.cost(partner, own) - allocation.cost(partner, target) * (1 - zeroTolerance) < gain)
      return partner;
  }
  return -1;
}

function relieve(allocation: Allocation, cluster: number, everywhere: boolean): boolean {
  const { width, nearClusters, demands, room, members } = allocation;
  const excess = -room[cluster];
  let best: { rate: number; client: number; target: number; partner: number } | undefined;
  const consider = (client: number, target: number, partner: number, clientLoss: number): void => {
    const shift = demands[client] - (partner < 0 ? 0 : demands[partner]);
    const relief = Math.min(shift, excess) - Math.max(0, shift - room[target]);
    if (relief <= roundingTolerance * excess + zeroTolerance * demands[client]) return;
    const partnerLoss =
      partner < 0 ? 0 : allocation.cost(partner, cluster) - allocation.cost(partner, target);
    const rate = (clientLoss + partnerLoss) / relief;
    if (rate < (best?.rate ?? Infinity)) best = { rate, client, target, partner };
  };
  for (const client of members[cluster]) {
    for (let k = 0; k < (everywhere ? room.length : width); k++) {
      const target = everywhere ? k : nearClusters[client * width + k];
      if (target < 0 || room[target] <= 0) continue;
      const loss = allocation.cost(client, target) - allocation.cost(client, cluster);
      consider(client, target, -1, loss);
      if (room[target] >= demands[client]) continue;
      for (const partner of members[target]) consider(client, target, partner, loss);
    }
  }
  if (!best) return false;
  allocation.move(best.client, best.target);
  if (best.partner >= 0) allocation.move(best.partner, cluster);
  return true;
}
