import { indexList, indices } from "../../../collections/arrays.js";
import { sortByKey } from "../../../geometry/select.js";
import { fits, loadLimits, type MccpInstance, type MccpSolution, occupy } from "./instance.js";

/**
 * The greedy heuristic of de Araújo, Guedes and Prata (2022): the p sites with the shortest single arcs take turns to
 * claim their closest client that fits. A client that none of them has room for gets site −1.
 */
export function greedySolution(instance: MccpInstance): MccpSolution {
  const { clientCount, siteCount, values } = instance.space;
  const shortest = new Float64Array(siteCount).fill(Infinity);
  for (let at = 0; at < values.length; at++)
    shortest[at % siteCount] = Math.min(shortest[at % siteCount], values[at]);
  const medians = indexList(siteCount)
    .sort((a, b) => shortest[a] - shortest[b])
    .slice(0, instance.p);

  const assignment = new Array<number>(clientCount).fill(-1);
  const room = loadLimits(instance);
  // Room only shrinks, so a site never needs to look at a client twice.
  function* claims(site: number): Generator<void> {
    const clients = indices(clientCount);
    sortByKey(
      Float64Array.from(clients, (client) => values[client * siteCount + site]),
      clients,
      0,
      clientCount,
    );
    for (const client of clients) {
      if (assignment[client] >= 0 || !fits(instance, room, client, site)) continue;
      assignment[client] = site;
      occupy(instance, room, client, site);
      yield;
    }
  }
  let claimants = medians.map(claims);
  while (claimants.length > 0) claimants = claimants.filter((turns) => !turns.next().done);
  return { medians: medians.sort((a, b) => a - b), assignment };
}
