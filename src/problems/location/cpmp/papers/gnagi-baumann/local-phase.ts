import { stepOptions } from "../../../../../algorithms/neighbourhood-search/model-search.js";
import type { RegionState } from "../../../../../algorithms/neighbourhood-search/regions.js";
import { siteLoads } from "../../check.js";
import type { CpmpSolution } from "../../instance.js";
import { timeShare } from "../classic-method.js";
import type { HeuristicContext, Plan } from "../parts/context.js";
import type { Phases } from "../subsolvers/phases.js";
import { improveRegions, nearestAmong, type Region, regionOf, solveRegion } from "../subsolvers/region.js";
import { canTake, type Subsolver } from "../subsolvers/subsolver.js";
import { type GnagiBaumannParameters, largeInstance } from "./parameters.js";

type Selection = Pick<GnagiBaumannParameters, "firstCluster" | "shape">;

/** HiGHS needs this share of the time for any region, and branch, cut and price can cover the instance this often. */
const tuning = { leastSolverShare: 0.1, exactCovers: 10 };

/** The paper's l, the candidates around each median, by the size of the instance. */
const usualCandidates = { small: 50, large: 10 };

/** On a large instance the last region is beyond branch, cut and price, so the others must leave it little to gain. */
const largeExactGap = 0.0005;

/** The share of the time limit for a region with this part of the clusters. The whole instance comes last, and gets all. */
function regionShare(part: number, subsolver: Subsolver): number {
  if (subsolver !== "exact") return Math.max(tuning.leastSolverShare, part);
  return part === 1 ? 1 : part / tuning.exactCovers;
}

/** Algorithm 2: regions of w clusters, with w doubled whenever every cluster has been in one that did not improve. */
export async function optimizeLocally(
  context: HeuristicContext,
  start: Plan,
  parameters: GnagiBaumannParameters & { readonly subsolver: Subsolver; readonly log: Phases },
): Promise<void> {
  const { run, clientCount, instance } = context;
  const {
    l = clientCount < largeInstance ? usualCandidates.small : usualCandidates.large,
    nTarget,
    mipGap,
    subsolver,
    log,
  } = parameters;
  const { finalGap = subsolver === "exact" ? 0 : mipGap } = parameters;
  const { regionGap = subsolver === "exact" && clientCount >= largeInstance ? largeExactGap : mipGap } =
    parameters;
  const { p } = instance;
  const fits = (clusters: number): boolean => {
    const points = (clusters * clientCount) / p;
    return canTake(subsolver, { points, clusters, pairs: points * Math.min(points, clusters * (l + 1)) });
  };
  function* regions(state: RegionState<CpmpSolution>): Generator<Region> {
    const first = Math.min(p, Math.max(Math.ceil((nTarget * p) / clientCount), 2));
    for (let clusters = first; fits(clusters); clusters = Math.min(2 * clusters, p)) {
      log.begin(`local, w = ${clusters}`);
      const marked = new Set<number>();
      while (state.solution.medians.some((site) => !marked.has(site))) {
        const region = selectClusters(context, state.solution, { ...parameters, clusters, marked });
        yield regionOf(state, region);
        if (clusters === p) return;
        for (const site of region) marked[state.improved ? "delete" : "add"](site);
      }
    }
  }
  const solve = async (region: Region, current: Plan): Promise<Plan> => {
    const nearest = nearestAmong(context, region.sites);
    const candidates = new Set(region.medians.flatMap((site) => nearest(site, l + 1)));
    const part = region.medians.length / p;
    const share = timeShare(run, regionShare(part, subsolver), subsolver);
    const limits = stepOptions(run, { stepTimeLimit: Math.min(parameters.localTimeLimit, share) });
    const gap = part === 1 ? finalGap : regionGap;
    const found = await solveRegion(
      context,
      current,
      { ...region, candidates },
      { ...limits, gap, subsolver },
    );
    log.count(found);
    return found;
  };
  await improveRegions(context, { start, regions, solve });
}

/** The four procedures of the paper's Appendix A. Returns the medians of a region, whose first is not marked. */
export function selectClusters(
  context: HeuristicContext,
  solution: CpmpSolution,
  rule: Selection & { readonly clusters: number; readonly marked: ReadonlySet<number> },
): number[] {
  const { instance, limits, run } = context;
  const waiting = solution.medians.filter((site) => !rule.marked.has(site));
  const loads = siteLoads(instance, solution);
  const unused = (site: number): number => limits[site] - loads[site];
  const first =
    rule.firstCluster === "random"
      ? waiting[run.random.below(waiting.length)]
      : waiting.reduce((best, site) => (unused(site) > unused(best) ? site : best));
  const nearest = nearestAmong(context, solution.medians);
  if (rule.shape === "ball") return nearest(first, rule.clusters);

  const queue = new Set([first]);
  for (let last = first; queue.size < rule.clusters; ) {
    const next = nearest(last, queue.size + 1).find((site) => !queue.has(site));
    if (next === undefined) break;
    queue.add(next);
    last = next;
  }
  return [...queue];
}
