import type { RegionState } from "../../../../../algorithms/neighbourhood-search/regions.js";
import { indices } from "../../../../../collections/arrays.js";
import type { CpmpSolution } from "../../instance.js";
import { timeShare } from "../classic-method.js";
import type { HeuristicContext, Plan } from "../parts/context.js";
import { improveRegions, nearestAmong, type Region, regionOf } from "../subsolvers/region.js";
import type { IrmaSettings } from "./parameters.js";
import { solveReduced } from "./reduced-model.js";

/** A sweep should fit this often into the time limit if every region takes all of its time. */
const sweepsInLimit = { withR2: 2, withoutR2: 4, exact: 4 };

/** A region's size ω changes by up to `rate` of itself with the time that the last took, and the less the further it is from ω₀. */
const resizing = { rate: 0.1, damping: 5 };

/** CPLEX's default, which the paper keeps. */
const regionGap = 1e-4;

/** Phase 3: sweeps over the clusters, from opposite corners in turn, until a sweep finds nothing. */
export async function optimizePartially(
  context: HeuristicContext,
  start: Plan,
  parameters: IrmaSettings,
): Promise<void> {
  const { run, clientCount, instance } = context;
  const { omega: firstSize, subsolver, r2 } = parameters;
  // Without R2, the solver has just failed on the whole instance, so regions begin at half of it.
  let mostClusters = r2 ? instance.p : Math.ceil(instance.p / 2);
  const part = Math.min(mostClusters / instance.p, firstSize / clientCount);
  const sweeps = sweepsInLimit[subsolver === "exact" ? "exact" : r2 ? "withR2" : "withoutR2"];
  const tau = Math.min(parameters.regionTau, timeShare(run, part / sweeps, subsolver));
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
        size -=
          resizing.rate * strain * size * Math.exp(-resizing.damping * ((firstSize - size) / firstSize) ** 2);
      }
      if (state.objective < before) continue;
      if (!heldBack || ++mostClusters >= instance.p) return;
    }
  }
  const rule = {
    ...parameters,
    alpha: parameters.regionAlpha,
    beta: parameters.regionBeta,
    seconds: tau,
    gap: regionGap,
  };
  await improveRegions(context, {
    start,
    regions,
    solve: (region, current) => solveReduced(context, current, region, rule),
  });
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
