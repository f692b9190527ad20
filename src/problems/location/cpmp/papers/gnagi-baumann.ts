import { z } from "zod";
import { stepOptions } from "../../../../algorithms/neighbourhood-search/model-search.js";
import type { RegionState } from "../../../../algorithms/neighbourhood-search/regions.js";
import type { Solver } from "../../../../solvers/solver.js";
import { count, positive } from "../../shared/parameters.js";
import type { CpmpSolution } from "../instance.js";
import { classicMethod, screening, timeShare } from "./classic-method.js";
import { Allocation } from "./parts/allocation.js";
import { alternate } from "./parts/alternation.js";
import { beats, type HeuristicContext, type Plan } from "./parts/context.js";
import { assigner } from "./parts/fixed-medians.js";
import { assignInOrder } from "./parts/greedy.js";
import { recentre, spreadMedians } from "./parts/medians.js";
import {
  improveRegions,
  mostPairs,
  nearestAmong,
  type Region,
  regionOf,
  solveRegion,
} from "./parts/region.js";

export const gnagiBaumannParameters = z.object({
  starts: count(3, "runs of the global phase"),
  init: z
    .enum(["kmeans++", "capacity-based"])
    .optional()
    .describe("the first medians; by default kmeans++ below 5000 points, and capacity-based from there"),
  g: count(10, "nearest medians that a point may be assigned to, at first"),
  approximateAbove: count(
    10_000,
    "with n / p above this, a median moves to the point nearest to the centroid",
    0,
  ),
  local: z.boolean().default(true).describe("run the local phase"),
  nTarget: count(200, "points in the first regions"),
  l: z
    .int()
    .min(0)
    .optional()
    .describe("candidates around each median; by default 50 below 5000 points, then 10"),
  localTimeLimit: positive(300, "seconds for a region"),
  mipGap: z.number().nonnegative().default(0.01).describe("the gap to which each model is solved"),
  screening,
});

type Parameters = z.output<typeof gnagiBaumannParameters> & { readonly solver: Solver };

const largeInstance = 5000;
/** Medians to which the clients cannot be assigned are drawn again, this many times in all. */
const mostReseeds = 50;

export const gnagiBaumann = classicMethod({
  summary: "Assignment models over near medians, then regions with spare capacity (Gnägi and Baumann 2021)",
  parameters: gnagiBaumannParameters,
  amongClients: true,
  run: runGnagiBaumann,
});

export async function runGnagiBaumann(
  context: HeuristicContext,
  given: z.output<typeof gnagiBaumannParameters>,
): Promise<void> {
  const parameters = { ...given, solver: await context.run.loadSolver() };
  await optimizeGlobally(context, parameters);
  if (parameters.local && context.best) await optimizeLocally(context, context.best, parameters);
}

async function optimizeGlobally(context: HeuristicContext, parameters: Parameters): Promise<void> {
  const { run, clientCount, instance } = context;
  const {
    init = clientCount < largeInstance ? "kmeans++" : "capacity-based",
    solver,
    g,
    mipGap,
  } = parameters;
  const recentring = { approximate: clientCount / instance.p > parameters.approximateAbove };
  const assign = assigner(context, { solver, nearest: g, gap: mipGap, seconds: timeShare(run, 1 / 30) });
  const greedy = (medians: readonly number[]): Plan | undefined =>
    assignInOrder(new Allocation(context, medians), "regret").plan();
  const seed = (): readonly number[] => {
    const medians = spreadMedians(context);
    return (
      (init === "capacity-based" && alternate(context, medians, greedy, recentring)?.solution.medians) ||
      medians
    );
  };
  let given = context.best?.solution.medians;
  for (let starts = 0, reseeds = 0; starts < parameters.starts && reseeds < mostReseeds && !run.stopped; ) {
    let best: Plan | undefined;
    for (let medians = given ?? seed(); !run.stopped; ) {
      const assigned = await assign(medians);
      const plan = assigned && recentre(context, assigned, recentring);
      if (!beats(plan, best)) break;
      best = plan;
      medians = plan.solution.medians;
      context.keep(plan);
      await run.limits.yieldToEvents();
    }
    given = undefined;
    if (best) starts++;
    else reseeds++;
  }
}

async function optimizeLocally(
  context: HeuristicContext,
  start: Plan,
  parameters: Parameters,
): Promise<void> {
  const { run, clientCount, limits, instance } = context;
  const { l = clientCount < largeInstance ? 50 : 10, nTarget, solver, mipGap: gap } = parameters;
  const { p } = instance;
  /** Whether a model of so many clusters can be expected to fit in the solver. */
  const fits = (clusters: number): boolean => {
    const points = (clusters * clientCount) / p;
    return points * Math.min(points, clusters * (l + 1)) <= mostPairs;
  };
  function* regions(state: RegionState<CpmpSolution>): Generator<Region> {
    const marked = new Set<number>();
    for (let clusters = Math.min(p, Math.max(Math.ceil((nTarget * p) / clientCount), 2)); fits(clusters); ) {
      const { medians } = state.solution;
      const loads = context.loads(state.solution);
      const waiting = medians.filter((site) => !marked.has(site));
      if (waiting.length === 0) {
        clusters = Math.min(2 * clusters, p);
        marked.clear();
        continue;
      }
      const roomiest = waiting.reduce((best, site) =>
        limits[site] - loads[site] > limits[best] - loads[best] ? site : best,
      );
      const region = nearestAmong(context, medians)(roomiest, clusters);
      yield regionOf(state, region);
      if (clusters === p) return;
      for (const site of region) marked[state.improved ? "delete" : "add"](site);
    }
  }
  const solve = (region: Region, current: Plan): Plan | undefined => {
    const nearest = nearestAmong(context, region.sites);
    const candidates = [...new Set(region.medians.flatMap((site) => nearest(site, l + 1)))];
    const share = timeShare(run, Math.max(0.1, region.medians.length / p));
    const stepTimeLimit = Math.min(parameters.localTimeLimit, share);
    const options = { ...stepOptions(run, { stepTimeLimit }), gap, solver, screening: parameters.screening };
    return solveRegion(context, current, { ...region, choices: () => candidates }, options);
  };
  await improveRegions(context, { start, regions, solve });
}
