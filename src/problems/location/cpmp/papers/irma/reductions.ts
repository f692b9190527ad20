import { SiteIndex } from "../../../../../geometry/neighbours.js";
import type { PairTest } from "../../../../../geometry/space.js";
import { clustersOf, type HeuristicContext, type Plan } from "../parts/context.js";
import { nearestAmong, type Region } from "../subsolvers/region.js";

interface PairRule {
  /** A point's neighbourhood grows until its demand passes this many times the capacity. */
  readonly alpha: number;
  /** Whose neighbourhood must hold the other point of a pair. */
  readonly side: "client" | "site" | "either";
}

interface NearPairs {
  readonly isNear: PairTest;
  /** Whether every pair is near. */
  readonly complete: boolean;
}

/** A first search for a neighbourhood asks for this multiple of its usual size. */
const searchMargin = 1.25;

/** R1 of Stefanello, de Araújo and Müller (2015), as a radius for each point. Gives nothing if the run stops. */
export function nearPairs(
  context: HeuristicContext,
  { clients, sites }: Pick<Region, "clients" | "sites">,
  { alpha, side }: PairRule,
): NearPairs | undefined {
  const { instance, limits, run, clientCount } = context;
  const { demands, space, p } = instance;
  const points = [...new Set([...clients, ...sites])];
  const demand = points.reduce((total, point) => total + demands[point], 0);
  const largest = sites.reduce((most, site) => Math.max(most, limits[site]), 0);
  const index = new SiteIndex(space, points);
  const near = new Int32Array(points.length);
  const distances = new Float64Array(points.length);
  const radiusOf = (point: number): number => {
    // A point without capacity must not keep its neighbourhood empty at every α.
    const room = alpha * (limits[point] || largest);
    if (room >= demand) return Infinity;
    for (let wanted = Math.ceil((searchMargin * alpha * clientCount) / p); ; wanted *= 2) {
      const found = index.nearestInto(point, Math.min(wanted, points.length), near, distances);
      for (let k = 0, load = 0; k < found; k++) {
        load += demands[near[k]];
        if (load > room) return distances[k];
      }
      if (wanted >= points.length) return Infinity;
    }
  };

  const radii = new Float64Array(clientCount);
  for (const point of points) {
    if (run.stopped) return undefined;
    radii[point] = radiusOf(point);
  }
  return {
    isNear: (client, site, distance) =>
      (side !== "site" && distance <= radii[client]) || (side !== "client" && distance <= radii[site]),
    complete: points.every((point) => radii[point] === Infinity),
  };
}

/** R2: each median, and the members of its cluster that are nearest to it, β in all. */
export function nearMedians(
  context: HeuristicContext,
  plan: Plan,
  medians: readonly number[],
  beta: number,
): Set<number> {
  const clusters = clustersOf(plan.solution);
  const free = (client: number): boolean => !clusters.has(client);
  return new Set(
    medians.flatMap((site) =>
      nearestAmong(context, [site, ...(clusters.get(site) ?? []).filter(free)])(site, beta),
    ),
  );
}
