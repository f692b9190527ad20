import type { RegionSearch } from "../../../../../algorithms/neighbourhood-search/regions.js";
import { optimizeRegions } from "../../../../../algorithms/neighbourhood-search/regions.js";
import { adoptResult, driverOptions } from "../../../../../framework/driver-runs.js";
import { SiteIndex } from "../../../../../geometry/neighbours.js";
import type { CpmpSolution } from "../../instance.js";
import { subInstance } from "../../sub-instance.js";
import { HeuristicContext, type Plan } from "./context.js";
import { type CompactSolve, type Pair, solveCompact } from "./screening.js";

/** HiGHS would not get through the first relaxation of a compact model with more pairs, if it fitted in memory at all. */
export const mostPairs = 600_000;

/** Some clusters of a solution, as a problem of their own. */
export interface Region {
  readonly medians: readonly number[];
  readonly clients: readonly number[];
  /** The clients that are not medians elsewhere, and the medians. */
  readonly sites: readonly number[];
}

export function regionOf({ solution }: Plan, medians: readonly number[]): Region {
  const inside = new Set(medians);
  const open = new Set(solution.medians);
  const clients: number[] = [];
  for (const [client, site] of solution.assignment.entries()) if (inside.has(site)) clients.push(client);
  const sites = [...new Set([...clients, ...medians])].filter((site) => inside.has(site) || !open.has(site));
  return { medians, clients, sites };
}

/** Improves the best solution region by region, with what is left of the run. */
export async function improveRegions(
  context: HeuristicContext,
  search: RegionSearch<CpmpSolution, Region>,
): Promise<void> {
  const { run } = context;
  const onSolution = (solution: CpmpSolution, objective: number): void =>
    context.keep({ solution, objective });
  adoptResult(run, await optimizeRegions(search, { ...driverOptions(run), onSolution }));
}

/** Gives the `count` sites among some that are nearest to a site. That site comes first, if it is one of them. */
export function nearestAmong(
  { instance }: HeuristicContext,
  sites: readonly number[],
): (site: number, count: number) => number[] {
  const index = new SiteIndex(instance.space, sites);
  const known = new Set(sites);
  const found = new Int32Array(sites.length);
  const distances = new Float64Array(sites.length);
  return (site, count) => {
    const others = [...found.subarray(0, index.nearestInto(site, count, found, distances))];
    return (known.has(site) ? [site, ...others.filter((other) => other !== site)] : others).slice(0, count);
  };
}

/**
 * Solves the compact model of a region from the current solution, with each client limited to its own median and the
 * sites that `choices` gives it. Returns the whole solution with that region replaced, and whether the gap was reached.
 */
export function solveRegion(
  context: HeuristicContext,
  current: Plan,
  region: Region & { choices(client: number): readonly number[] },
  options: CompactSolve,
): Plan & { readonly solved: boolean } {
  const { medians, clients, sites } = region;
  const { assignment } = current.solution;
  const places = new Map(sites.map((site, place) => [site, place]));
  const local = (site: number): number => places.get(site) as number;
  const pairs: Pair[] = [];
  for (const [i, client] of clients.entries()) {
    for (const site of new Set([assignment[client], ...region.choices(client)])) {
      if (context.cost(client, site) < Infinity) pairs.push([i, local(site)]);
    }
    if (pairs.length > mostPairs || (i % 64 === 0 && context.run.stopped))
      return { ...current, solved: false };
  }
  const outside = current.solution.medians.filter((site) => !places.has(site));
  let best = current;
  // Under self-service the sites are the clients, in the same order.
  const rows = Int32Array.from(clients);
  const columns = context.instance.selfService ? rows : Int32Array.from(sites);
  const part = new HeuristicContext(
    subInstance(context.instance, rows, columns, medians.length),
    context.run,
    (found) => {
      const merged = [...assignment];
      for (const [i, client] of clients.entries()) merged[client] = sites[found.assignment[i]];
      best = context.score({
        medians: [...outside, ...found.medians.map((j) => sites[j])],
        assignment: merged,
      });
      context.keep(best);
    },
  );
  const start = part.score({
    medians: medians.map(local),
    assignment: clients.map((client) => local(assignment[client])),
  });
  const solved = solveCompact(part, start, pairs, options);
  return { ...best, solved };
}
