import { z } from "zod";
import { stepOptions } from "../../../../algorithms/neighbourhood-search/model-search.js";
import type { RegionState } from "../../../../algorithms/neighbourhood-search/regions.js";
import type { ReducedModel } from "../../../../algorithms/neighbourhood-search/size-reduction.js";
import { sizeReduction } from "../../../../algorithms/neighbourhood-search/size-reduction.js";
import { indexList, indices } from "../../../../collections/arrays.js";
import { adoptResult, driverLimits } from "../../../../framework/driver-runs.js";
import type { Solver } from "../../../../solvers/solver.js";
import { count, positive } from "../../shared/parameters.js";
import { buildCompact } from "../formulations/compact.js";
import type { CpmpSolution } from "../instance.js";
import { classicMethod, screening, timeShare } from "./classic-method.js";
import { Allocation } from "./parts/allocation.js";
import type { HeuristicContext, Plan } from "./parts/context.js";
import { assignInOrder } from "./parts/greedy.js";
import { randomMedians, recentre } from "./parts/medians.js";
import { nearMedians, nearPairs } from "./parts/reductions.js";
import { improveRegions, nearestAmong, type Region, regionOf, solveRegion } from "./parts/region.js";
import type { Pair } from "./parts/screening.js";

const parameters = z.object({
  phases: z.int().min(1).max(3).default(3).describe("stop after this phase"),
  rounds: count(1000, "phase 1: rounds of assignment and re-centring", 0),
  alpha: z
    .number()
    .positive()
    .optional()
    .describe("phase 2: R1's capacity factor; by default 2, or 2.4 up to 500 points"),
  beta: count(10, "phase 2: R2's candidate medians in each cluster"),
  tau: z.number().positive().optional().describe("phase 2: seconds for the model; by default 0.7 n"),
  r1: z
    .enum(["either", "client", "site"])
    .default("either")
    .describe("R1 keeps a pair if the site is near the client, the client near the site, or either"),
  r2: z.boolean().optional().describe("whether to apply R2; by default if n > 500 and n / p > 10"),
  regionAlpha: positive(4, "phase 3: R1's capacity factor"),
  regionBeta: count(15, "phase 3: R2's candidate medians in each cluster"),
  regionTau: positive(30, "phase 3: seconds for a region"),
  omega: count(300, "phase 3: points in the first region"),
  leastClusters: count(5, "phase 3: fewest clusters in a region"),
  reopen: positive(1.8, "phase 3: a success reopens this many times the region's clusters"),
  screening,
});

type Parameters = z.output<typeof parameters> & {
  readonly alpha: number;
  readonly r2: boolean;
  readonly solver: Solver;
};

const smallInstance = 500;

export const irma = classicMethod({
  summary: "Size reduction of the compact model, then of regions (Stefanello, de Araújo and Müller 2015)",
  parameters,
  amongClients: true,
  async run(context, given) {
    const { run, clientCount, instance } = context;
    const r2 = given.r2 ?? (clientCount > smallInstance && clientCount / instance.p > 10);
    await construct(context, given.rounds);
    if (given.phases === 1) return;
    const alpha = given.alpha ?? (clientCount <= smallInstance ? 2.4 : 2);
    const chosen = { ...given, alpha, r2, solver: await run.loadSolver() };
    if (!context.best) await findAnySolution(context, chosen);
    if (!context.best) return;
    const solved = solveReduced(context, context.best, chosen);
    if (given.phases === 2 || (solved && !r2) || run.stopped) return;
    await optimizePartially(context, context.best, chosen);
  },
});

/** Phase 1: the heuristic of Mulvey and Beck with the clients in random order. */
async function construct(context: HeuristicContext, rounds: number): Promise<void> {
  const { run } = context;
  const deadline = run.limits.repeatable ? Infinity : run.limits.elapsed + run.limits.remaining / 10;
  let medians = context.best?.solution.medians ?? randomMedians(context);
  for (
    let round = 0;
    round < rounds && !run.stopped && !(context.best && run.limits.elapsed > deadline);
    round++
  ) {
    const assigned = assignInOrder(new Allocation(context, medians), "random").plan();
    const plan = assigned && recentre(context, assigned);
    context.keep(plan);
    medians = plan?.solution.medians ?? randomMedians(context);
    await run.limits.yieldToEvents();
  }
}

/** Phase 2: one reduced model of the whole instance. Returns whether it was solved to optimality. */
function solveReduced(context: HeuristicContext, start: Plan, parameters: Parameters): boolean {
  const { run, clientCount } = context;
  const { alpha, r2, solver, screening, tau = 0.7 * clientCount } = parameters;
  const region = regionOf(start, start.solution.medians);
  const candidates = r2 ? nearMedians(context, start, region.medians, parameters.beta) : undefined;
  const reduced = nearPairs(context, region, { alpha, side: parameters.r1, candidates });
  if (!reduced) return false;
  const share = parameters.phases === 2 ? 1 : 1 / 2;
  const limits = stepOptions(run, { stepTimeLimit: Math.min(tau, share * run.limits.remaining) });
  return solveRegion(context, start, { ...region, ...reduced }, { ...limits, solver, screening }).solved;
}

/** Where phase 1 found nothing: any solution of the model under R1, with α doubled for as long as that is infeasible. */
async function findAnySolution(context: HeuristicContext, { alpha, r1, solver }: Parameters): Promise<void> {
  const { run, clientCount, instance } = context;
  const everyone = indexList(clientCount);
  const build = (level: number): ReducedModel<CpmpSolution> | undefined => {
    const reduced = nearPairs(
      context,
      { clients: everyone, sites: everyone },
      { alpha: alpha * 2 ** level, side: r1 },
    );
    if (!reduced) return undefined;
    const { choices, complete } = reduced;
    const pairs = everyone.flatMap((client) => choices(client).map((site): Pair => [client, site]));
    const { model, decode } = buildCompact(instance, { strong: true, pairs });
    return { model, complete, read: ({ columns }) => decode(columns) };
  };
  const result = await sizeReduction(build, {
    ...driverLimits(run),
    solver,
    solutionLimit: 1,
    onSolution: (solution) => context.keep(context.scoreIfFits(solution)),
  });
  adoptResult(run, result);
}

/** Phase 3: sweeps over the clusters, from opposite corners in turn, until a sweep finds nothing. */
async function optimizePartially(
  context: HeuristicContext,
  start: Plan,
  parameters: Parameters,
): Promise<void> {
  const { run, clientCount, instance } = context;
  const { omega: firstSize, solver, screening } = parameters;
  // Without R2, the solver has just failed on the whole instance, so regions begin at half of it.
  let mostClusters = parameters.r2 ? instance.p : Math.ceil(instance.p / 2);
  const part = Math.min(mostClusters / instance.p, firstSize / clientCount);
  const tau = Math.min(parameters.regionTau, timeShare(run, part / (parameters.r2 ? 2 : 4)));
  const anchors = corners(context);
  function* regions(state: RegionState<CpmpSolution>): Generator<Region> {
    let size = firstSize;
    for (let sweep = 0; ; sweep++) {
      const before = state.objective;
      let heldBack = false;
      const optimized = new Set<number>();
      for (;;) {
        const { medians } = state.solution;
        const waiting = medians.filter((site) => !optimized.has(site));
        if (waiting.length === 0) break;
        const [centre = waiting[0]] = nearestAmong(context, waiting)(anchors[sweep % 2], 1);
        const wanted = Math.max(Math.floor((instance.p * size) / clientCount), parameters.leastClusters);
        const clusters = Math.min(wanted, mostClusters);
        heldBack ||= clusters < wanted;
        const region = nearestAmong(context, medians)(centre, clusters);
        yield regionOf(state, region);
        if (state.improved) {
          const around = nearestAmong(context, state.solution.medians)(
            centre,
            Math.floor(clusters * parameters.reopen),
          );
          for (const site of [...region, ...around]) optimized.delete(site);
        } else {
          for (const site of region) optimized.add(site);
        }
        const strain = run.limits.repeatable ? 0 : Math.min(1, (2 * state.seconds) / tau - 1);
        size -= 0.1 * strain * size * Math.exp(-5 * ((firstSize - size) / firstSize) ** 2);
      }
      if (state.objective < before) continue;
      if (!heldBack || ++mostClusters >= instance.p) return;
    }
  }
  const solve = (region: Region, current: Plan): Plan | undefined => {
    const candidates = parameters.r2
      ? nearMedians(context, current, region.medians, parameters.regionBeta)
      : undefined;
    const reduced = nearPairs(context, region, {
      alpha: parameters.regionAlpha,
      side: parameters.r1,
      candidates,
    });
    const options = { ...stepOptions(run, { stepTimeLimit: tau }), solver, screening };
    return reduced && solveRegion(context, current, { ...region, ...reduced }, options);
  };
  await improveRegions(context, { start, regions, solve });
}

/** The points with the least and the greatest sum of coordinates; without coordinates, two that are far apart. */
function corners({
  instance: { space, points = space.kind === "points" ? space : undefined },
  cost,
  clientCount,
}: HeuristicContext): number[] {
  const highest = (height: (client: number) => number): number =>
    indices(clientCount).reduce((best, client) => (height(client) > height(best) ? client : best));
  if (!points) {
    const first = highest((client) => cost(client, 0));
    return [first, highest((client) => cost(client, first))];
  }
  const { clients, dimension } = points;
  const sum = (client: number): number =>
    clients.subarray(client * dimension, (client + 1) * dimension).reduce((total, each) => total + each);
  return [highest((client) => -sum(client)), highest(sum)];
}
