import { leastPricedCost, pricedCost, type Root } from "./root.js";

/** How promising the arcs of the whole problem are. Arcs go by their position in `root.whole.arcs`. */
export interface Ranking {
  /** No solution that uses an arc costs less than `root.value` plus its penalty. */
  readonly penalties: Float64Array;
  /** Positions by rising penalty. */
  readonly order: Int32Array;
  /** The reduced cost of a second choice that a good solution may well need: the unit of temperatures and cutoffs. */
  readonly grain: number;
}

/** Penalties are exact for about so many arcs of the least reduced cost. Few of the others are ever used. */
const exactPerJob = 4;
const exactPerAgent = 10;
/** A good solution moves about so many jobs for each agent away from their best arcs. */
const secondChoicesPerAgent = 4;

/** Gives nothing if `proceed` says no before it is done. */
export function rankArcs(
  { space, whole, prices, multipliers }: Root,
  proceed: () => boolean,
): Ranking | undefined {
  const { agents, jobs } = space;
  const { free, arcs, rows } = whole;
  const least = Float64Array.from(free, (job) => leastPricedCost(space, prices, job));
  const positive = new Float64Array(arcs.length);
  let count = 0;
  for (let at = 0; at < arcs.length; at++) {
    positive[count] =
      pricedCost(space, prices, Math.floor(arcs[at] / jobs), arcs[at] % jobs) - least[rows[at]];
    if (positive[count] > 0) count++;
  }
  const reducedCosts = positive.subarray(0, count).sort();
  const smallest = (rank: number): number => reducedCosts[Math.min(rank, reducedCosts.length >> 1)] ?? 1;
  const penalties = whole.penalties(
    multipliers,
    smallest(exactPerJob * free.length + exactPerAgent * agents),
    proceed,
  );
  if (!proceed()) return undefined;
  return { penalties, order: risingOrder(penalties), grain: smallest(secondChoicesPerAgent * agents) };
}

/** Positions by rising key, ties in their own order. Bisecting the sorted keys is faster than a sort by comparator. */
function risingOrder(keys: Float64Array): Int32Array {
  const sorted = keys.toSorted();
  const order = new Int32Array(keys.length);
  const ties = new Int32Array(keys.length);
  for (let at = 0; at < keys.length; at++) {
    let low = 0;
    for (let high = keys.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < keys[at]) low = middle + 1;
      else high = middle;
    }
    order[low + ties[low]++] = at;
  }
  return order;
}
