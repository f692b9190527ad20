import { clustersOf, type HeuristicContext, type Plan } from "./context.js";
import { mostPairs, nearestAmong, type Region } from "./region.js";

export interface PairRule {
  /** A point's neighbourhood grows until its demand passes this many times the capacity. */
  readonly alpha: number;
  /** Whose neighbourhood must hold the other point of a pair. */
  readonly side: "client" | "site" | "either";
  /** The sites that may open. The default is all. */
  readonly candidates?: ReadonlySet<number>;
}

export interface ReducedPairs {
  choices(client: number): readonly number[];
  /** Whether only impossible pairs were left out. */
  readonly complete: boolean;
}

/** R1 of Stefanello, de Araújo and Müller (2015). Gives nothing if too many pairs are left, or the run stops. */
export function nearPairs(
  context: HeuristicContext,
  { clients, sites }: Pick<Region, "clients" | "sites">,
  { alpha, side, candidates }: PairRule,
): ReducedPairs | undefined {
  const { demands, selfService, p } = context.instance;
  const { limits, cost, run } = context;
  const size = Math.min(sites.length, (alpha * context.clientCount) / p);
  if ((clients.length * size * (candidates?.size ?? sites.length)) / sites.length > mostPairs)
    return undefined;

  const points = [...new Set([...clients, ...sites])];
  const nearest = nearestAmong(context, points);
  const largest = sites.reduce((most, site) => Math.max(most, limits[site]), 0);
  const neighbourhood = (point: number): number[] => {
    for (let wanted = Math.ceil(1.5 * size) + 4; ; wanted *= 2) {
      const near = nearest(point, wanted);
      // A point without capacity must not keep its neighbourhood empty at every α.
      let room = alpha * (limits[point] || largest);
      const last = near.findIndex((other) => {
        room -= demands[other];
        return room < 0;
      });
      if (last >= 0 || near.length < wanted) return last < 0 ? near : near.slice(0, last + 1);
    }
  };

  const usable = candidates ?? new Set(sites);
  const kept = new Map(clients.map((client) => [client, new Set<number>()]));
  const keep = (client: number, site: number): void => {
    const load = demands[client] + (selfService && site !== client ? demands[site] : 0);
    if (usable.has(site) && load <= limits[site] && cost(client, site) < Infinity)
      kept.get(client)?.add(site);
  };
  let complete = candidates === undefined;
  for (const point of points) {
    if (run.stopped) return undefined;
    const near = neighbourhood(point);
    complete &&= near.length === points.length;
    for (const other of near) {
      if (side !== "site") keep(point, other);
      if (side !== "client") keep(other, point);
    }
  }
  return { choices: (client) => [...(kept.get(client) ?? [])], complete };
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
