import {
  type Distance,
  distanceFunction,
  hasWholeDistances,
  longestDistances,
  mayForbidPairs,
} from "../../../geometry/space.js";
import { loadTolerance } from "../../../runtime/tolerances.js";
import type { LocationData } from "../shared/data.js";
import type { SolutionIds } from "../shared/output.js";

/** The least and the greatest number of open sites. */
export interface OpenRange {
  readonly fewest: number;
  readonly most: number;
}

/** Open exactly p sites and serve each client from one of them, within capacities, at least total cost. */
export interface CpmpInstance extends LocationData {
  readonly p: number;
  /** Set in facility location. Any number of sites in it may open, and p is only a typical one, to size things by. */
  readonly openRange?: OpenRange;
  readonly demands: Float64Array;
  readonly capacities: Float64Array;
  /** Zeros where the input has none. */
  readonly openingCosts: Float64Array;
  readonly mustOpen: readonly number[];
  /** 0 where there is no such rule. */
  readonly minLoad: number;
  /** Whether an open site serves the client of the same number. Implies `sameSites`. */
  readonly selfService: boolean;
  /** Whether a client's distance is multiplied by its demand. */
  readonly weighted: boolean;
}

export type CpmpSolution = SolutionIds & {
  /** The open sites. */
  readonly medians: readonly number[];
  /** The site that serves each client. */
  readonly assignment: readonly number[];
};

/** What it costs to serve a client from a site; `Infinity` for a forbidden pair. */
export function costFunction({ space, weighted, demands }: CpmpInstance): Distance {
  const distance = distanceFunction(space);
  if (!weighted) return distance;
  return (client, site) => {
    const length = distance(client, site);
    return length === Infinity ? length : length * demands[client];
  };
}

/** Whether every cost is a plain distance in the plane, which a hot loop can compute without a call. */
export function hasPlanarCosts({ space, weighted }: CpmpInstance): boolean {
  const isPlane = space.kind === "points" && space.metric === "euclidean" && space.dimension === 2;
  return isPlane && !weighted && !mayForbidPairs(space);
}

/** A pass over more pairs than this would hold up a run with a short time limit. */
const fewPairs = 1e7;

/** No solution costs more than this. It takes a pass over all pairs, except among many points. */
export function dearestSolution(instance: CpmpInstance): number {
  const { space, openingCosts } = instance;
  const cost = costFunction(instance);
  let total = openingCosts.reduce((sum, opening) => sum + opening, 0);
  if (space.kind === "points" && space.clientCount * space.siteCount > fewPairs) {
    const weight = (client: number): number => (instance.weighted ? instance.demands[client] : 1);
    return longestDistances(space).reduce((sum, longest, client) => sum + weight(client) * longest, total);
  }
  for (let client = 0; client < space.clientCount; client++) {
    let worst = 0;
    for (let site = 0; site < space.siteCount; site++) {
      if (cost(client, site) < Infinity) worst = Math.max(worst, cost(client, site));
    }
    total += worst;
  }
  return total;
}

/** The greatest load that each site can have: rounded down where demands are whole, else with the tolerance. */
export function loadLimits({ demands, capacities }: CpmpInstance, tolerance = loadTolerance): Float64Array {
  const whole = demands.every(Number.isInteger);
  return capacities.map((capacity) => {
    const limit = capacity * (1 + tolerance);
    return whole ? Math.floor(limit) : limit;
  });
}

/** Where objectives are whole, a better solution gains a whole step. A hair less leaves room for rounding errors. */
export function leastImprovement(run: { readonly objectiveStep: number }): number {
  return 0.999 * run.objectiveStep;
}

export function objectiveStep({ space, weighted, demands, openingCosts }: CpmpInstance): number {
  const wholeWeights = !weighted || demands.every(Number.isInteger);
  return wholeWeights && openingCosts.every(Number.isInteger) && hasWholeDistances(space) ? 1 : 0;
}
