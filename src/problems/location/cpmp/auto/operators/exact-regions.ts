import { Prover } from "../../exact/prover.js";
import { infeasibility } from "../../infeasibility.js";
import type { CpmpInstance } from "../../instance.js";
import { CpmpRelaxation } from "../../lagrangean/relaxation.js";
import { clusterSize } from "../../size.js";
import { InnerRun } from "../inner-run.js";
import { type FeasibleSolution, fromCpmpSolution, toCpmpSolution } from "../solutions/solution.js";
import { clustersPerRegion, type Job, type Operator } from "./operator.js";
import { boundRegion } from "./region-bound.js";

const tuning = {
  /** What the tree gets for each unit of effort. A region that it cannot settle soon is not worth more. */
  seconds: 0.5,
  nodes: 30,
  exact: {
    regionSize: { clusters: 6, clients: 120, growth: 0.5 },
    /** With more clients to a cluster, column generation does not converge in that time. */
    largestCluster: 60,
  },
  transfer: {
    /** Enough clusters to absorb the clients of one that closes. */
    regionSize: { clusters: 8, clients: 80, growth: 0.5 },
    /** Lower than above, as each region is solved twice and without a start. */
    largestCluster: 30,
    /** In an instance of fewer regions than this, the other operators move medians all the way across. */
    fewestRegions: 4,
  },
};

/** Solves the region by branch, cut and price. */
export const exactRegion: Operator = {
  regionSize: tuning.exact.regionSize,
  suits: (instance) => clusterSize(instance) <= tuning.exact.largestCluster,
  improve: async (job) => (await solveBelow(job.region.instance, job.current.total, job)) ?? job.current,
};

/** Solves the region with one median more and with one fewer, and keeps what it finds for a transfer. */
export const transfer: Operator = {
  regionSize: tuning.transfer.regionSize,
  suits(instance) {
    const { regionSize, largestCluster, fewestRegions } = tuning.transfer;
    const regions = instance.p / clustersPerRegion(regionSize, instance, 1);
    return clusterSize(instance) <= largestCluster && regions >= fewestRegions;
  },
  async improve(job) {
    const { region, current, transfers } = job;
    for (const side of [1, -1] as const) {
      const instance = { ...region.instance, p: region.instance.p + side };
      if (instance.p > instance.space.siteCount || infeasibility(instance)) continue;
      const found = await solveBelow(instance, current.total + transfers.cutoff(side), job);
      if (found) transfers.add(region, found, found.total - current.total);
    }
    return current;
  },
};

async function solveBelow(
  instance: CpmpInstance,
  cutoff: number,
  job: Job,
): Promise<FeasibleSolution | undefined> {
  const { effort, run: outer } = job;
  const ascent = boundRegion(new CpmpRelaxation(instance), job, cutoff);
  if (!ascent) return undefined;
  const options = { ...outer.limits.nested(tuning.seconds * effort), seed: outer.random.nextSeed() };
  const run = new InnerRun(instance, outer, options);
  run.nodeBudget = tuning.nodes * effort;
  // The prover takes the best solution's objective as its cutoff, and never looks at the solution itself.
  run.record(toCpmpSolution(job.current), cutoff);
  run.tighten(ascent.value);
  await new Prover(instance, run, ascent.multipliers).work();
  return run.best && run.objective < cutoff
    ? { ...fromCpmpSolution(run.best), total: run.objective }
    : undefined;
}
