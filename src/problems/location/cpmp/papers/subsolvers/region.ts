import {
  optimizeRegions,
  type RegionSearch,
} from "../../../../../algorithms/neighbourhood-search/regions.js";
import { adoptResult, driverOptions } from "../../../../../framework/driver-runs.js";
import { SiteIndex } from "../../../../../geometry/neighbours.js";
import { type PairTest, restrictPairs } from "../../../../../geometry/space.js";
import type { SessionOptions } from "../../../../../solvers/solver.js";
import type { CpmpSolution } from "../../instance.js";
import { subInstance } from "../../sub-instance.js";
import { HeuristicContext, type Plan } from "../parts/context.js";
import { solveExactly } from "./exact.js";
import { solveByMip } from "./mip.js";
import { solveByScreening } from "./screening.js";
import type { Attempt, Subsolver } from "./subsolver.js";

const subsolvers = { mip: solveByMip, screening: solveByScreening, exact: solveExactly };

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

/** A region under the papers' reductions. The pairs of the current solution are always kept. */
interface ReducedRegion extends Region {
  /** The sites that may open, the medians among them. The default is all. */
  readonly candidates?: ReadonlySet<number> | undefined;
  /** The pairs that may be used. The default is all. */
  readonly isNear?: PairTest;
}

/** Solves a region as an instance of its own, from the current solution. Returns that with the region replaced. */
export async function solveRegion(
  context: HeuristicContext,
  current: Plan,
  { medians, clients, candidates, isNear, ...region }: ReducedRegion,
  { subsolver, ...limits }: SessionOptions & { readonly subsolver: Subsolver },
): Promise<Plan & Attempt> {
  const { assignment } = current.solution;
  const { selfService } = context.instance;
  const rows = Int32Array.from(clients);
  // Under self-service every client stays a site, and one that is no candidate is forbidden to serve itself.
  const sites = selfService ? rows : Int32Array.from(region.sites).filter((j) => candidates?.has(j) ?? true);
  const isBarred = Uint8Array.from(sites, (site) => Number(candidates?.has(site) === false));
  const allows: PairTest = (i, j, distance) => {
    if (selfService && i === j) return isBarred[j] === 0;
    return !isNear || assignment[rows[i]] === sites[j] || isNear(rows[i], sites[j], distance);
  };
  const whole = subInstance(context.instance, rows, sites, medians.length);
  const isReduced = isNear !== undefined || isBarred.includes(1);
  const instance = isReduced ? { ...whole, space: restrictPairs(whole.space, allows) } : whole;

  const places = new Map(Array.from(sites, (site, place) => [site, place]));
  const local = (site: number): number => places.get(site) as number;
  const outside = current.solution.medians.filter((site) => !places.has(site));
  let best = current;
  const part = new HeuristicContext(instance, context.run, (found) => {
    const merged = [...assignment];
    for (const [i, client] of clients.entries()) merged[client] = sites[found.assignment[i]];
    best = context.score({
      medians: [...outside, ...found.medians.map((j) => sites[j])],
      assignment: merged,
    });
    context.keep(best);
  });
  part.best = part.score({
    medians: medians.map(local),
    assignment: clients.map((client) => local(assignment[client])),
  });
  const attempt = await subsolvers[subsolver](part, part.best, limits);
  return { ...best, ...attempt };
}
