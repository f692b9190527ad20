import { indices } from "../../../../../collections/arrays.js";
import { sortByKey } from "../../../../../geometry/select.js";
import type { Random } from "../../../../../runtime/random.js";
import type { AssignmentCosts } from "../solutions/costs.js";

/** The clients in an order in which part k runs from `starts[k]` up to `starts[k + 1]`. */
export interface Parts {
  readonly clients: Int32Array;
  readonly starts: Int32Array;
}

/** Each end of the line that a cut crosses is the farthest of this many clients. */
const sampleSize = 24;
/** Stands for the distance of a pair that has none. */
const longestDistance = 1e300;

/**
 * Splits the clients into compact parts of nearly equal weight, by halving again and again across the line between two
 * distant sites. It needs only distances, and about 2n log(count) of them. No part is empty while count ≤ n.
 */
export function bisect(
  costs: AssignmentCosts,
  weights: Float64Array,
  count: number,
  siteOf: (client: number) => number,
  random: Random,
): Parts {
  const clients = indices(weights.length);
  const keys = new Float64Array(weights.length);
  const starts = new Int32Array(count + 1).fill(weights.length);
  const distance = (client: number, site: number): number =>
    Math.min(costs.distance(client, site), longestDistance);

  const farthestFrom = (site: number, from: number, to: number): number => {
    let farthest = clients[from];
    let longest = -1;
    for (let draw = 0; draw < Math.min(sampleSize, to - from); draw++) {
      const client = clients[to - from <= sampleSize ? from + draw : from + random.below(to - from)];
      const length = distance(client, site);
      if (length > longest) [farthest, longest] = [client, length];
    }
    return siteOf(farthest);
  };
  const split = (from: number, to: number, first: number, parts: number): void => {
    if (parts === 1 || to - from <= 1) {
      starts.fill(to, first, first + parts)[first] = from;
      return;
    }
    const near = farthestFrom(siteOf(clients[from]), from, to);
    const far = farthestFrom(near, from, to);
    let total = 0;
    for (let at = from; at < to; at++) {
      keys[at] = distance(clients[at], near) ** 2 - distance(clients[at], far) ** 2 || 0;
      total += weights[clients[at]];
    }
    sortByKey(keys, clients, from, to);
    const half = parts >> 1;
    const share = (total * half) / parts;
    let middle = from;
    for (let weight = 0; middle < to && weight + weights[clients[middle]] / 2 < share; middle++) {
      weight += weights[clients[middle]];
    }
    middle = Math.max(from + 1, Math.min(Math.max(middle, from + half), to - (parts - half)));
    split(from, middle, first, half);
    split(middle, to, first + half, parts - half);
  };
  split(0, weights.length, 0, count);
  return { clients, starts };
}
