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
  const reducedCosts = Float64Array.from(
    arcs,
    (arc, at) => pricedCost(space, prices, Math.floor(arc / jobs), arc % jobs) - least[rows[at]],
  )
    .filter((cost) => cost > 0)
    .sort();
  const smallest = (rank: number): number => reducedCosts[Math.min(rank, reducedCosts.length >> 1)] ?? 1;
  const penalties = whole.penalties(
    multipliers,
    smallest(exactPerJob * free.length + exactPerAgent * agents),
    proceed,
  );
  if (!proceed()) return undefined;
  const order = arcs.map((_, at) => at).sort((a, b) => penalties[a] - penalties[b]);
  return { penalties, order, grain: smallest(secondChoicesPerAgent * agents) };
}
