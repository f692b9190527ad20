import { indices, total } from "../../../../collections/arrays.js";
import { selectByKey } from "../../../../geometry/select.js";
import { gatherPoints } from "../../../../geometry/space.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";

/** An assignment of some clients to some sites, as far as it is still open. Both are numbered from 0 here. */
export interface Pairs {
  /** The clients that have a choice. The kth has the pairs from `starts[k]` up to `starts[k + 1]`. */
  readonly clients: Int32Array;
  readonly starts: Int32Array;
  /** By pair: its site, its client's demand, and its cost. */
  readonly sites: Int32Array;
  readonly demands: Float64Array;
  readonly costs: Float64Array;
  /** By client: its site, or −1 if it has a choice. */
  readonly settled: Int32Array;
  /** By site: the capacity that the settled clients leave, and the most of it that may stay unused. */
  readonly rooms: Float64Array;
  readonly mostUnused: Float64Array;
  /** The rooms less the demand of the clients that have a choice. Every assignment leaves just this much unused. */
  readonly slack: number;
}

/** Some of the pairs, and the former number of each. */
export interface PairSubset {
  readonly pairs: Pairs;
  readonly origins: Int32Array;
}

/**
 * Keeps each client's pair of the least penalty, and `extra` more in all whose penalties are the least and below
 * `limit`. A client that is left with one pair is settled. Returns nothing if the rest is plainly infeasible.
 */
export function keepBest(
  pairs: Pairs,
  penalties: Float64Array,
  extra: number,
  limit = Infinity,
): PairSubset | undefined {
  const { clients, starts, sites, demands } = pairs;
  const isCheap = markLeast(penalties, clients.length + Math.ceil(extra));
  const [settled, rooms] = [pairs.settled.slice(), pairs.rooms.slice()];
  const wanted = new Float64Array(rooms.length);
  const choices = new Map<number, number[]>();
  for (let k = 0; k < clients.length; k++) {
    if (starts[k] === starts[k + 1]) return undefined;
    let best = starts[k];
    for (let pair = best; pair < starts[k + 1]; pair++) if (penalties[pair] < penalties[best]) best = pair;
    const kept: number[] = [];
    for (let pair = starts[k]; pair < starts[k + 1]; pair++)
      if (pair === best || (isCheap[pair] && penalties[pair] < limit)) kept.push(pair);
    if (kept.length > 1) {
      choices.set(clients[k], kept);
      for (const pair of kept) wanted[sites[pair]] += demands[pair];
    } else {
      settled[clients[k]] = sites[best];
      rooms[sites[best]] -= demands[best];
    }
  }
  // Room that no client can take is unused for certain.
  const unused = rooms.map((room, site) => Math.max(0, room - wanted[site]));
  const rest = {
    settled,
    rooms: rooms.map((room, site) => (unused[site] > 0 ? wanted[site] * (1 + roundingTolerance) : room)),
    mostUnused: pairs.mostUnused.map((most, site) => most - unused[site] + roundingTolerance * wanted[site]),
    slack: pairs.slack - total(unused),
  };
  if (rest.slack < 0 || rest.rooms.some((room, site) => room < 0 || rest.mostUnused[site] < 0))
    return undefined;
  return gather({ ...pairs, ...rest }, choices);
}

/** The same pairs with the clients in another order, which lists their present places. */
export function reorder(pairs: Pairs, order: Iterable<number>): PairSubset {
  const { clients, starts } = pairs;
  const all = indices(pairs.sites.length);
  return gather(
    pairs,
    new Map(Array.from(order, (k) => [clients[k], all.subarray(starts[k], starts[k + 1])])),
  );
}

/** Marks the least so many values. */
function markLeast(values: Float64Array, count: number): Uint8Array {
  const order = indices(values.length);
  if (count < order.length) selectByKey(values.slice(), order, count, 0, order.length);
  const marks = new Uint8Array(values.length);
  for (const place of order.subarray(0, count)) marks[place] = 1;
  return marks;
}

function gather(pairs: Pairs, choices: ReadonlyMap<number, Iterable<number>>): PairSubset {
  const starts = [0];
  const chosen: number[] = [];
  for (const kept of choices.values()) {
    for (const pair of kept) chosen.push(pair);
    starts.push(chosen.length);
  }
  const origins = new Int32Array(chosen);
  return {
    origins,
    pairs: {
      ...pairs,
      clients: Int32Array.from(choices.keys()),
      starts: new Int32Array(starts),
      sites: origins.map((pair) => pairs.sites[pair]),
      demands: gatherPoints(pairs.demands, 1, origins),
      costs: gatherPoints(pairs.costs, 1, origins),
    },
  };
}
