import type { Volume } from "../../../../algorithms/lagrangean/dual-ascent.js";
import { indices } from "../../../../collections/arrays.js";
import { sortByKey } from "../../../../geometry/select.js";
import type { Limits } from "../../../../runtime/limits.js";
import type { Random } from "../../../../runtime/random.js";
import type { Solver } from "../../../../solvers/solver.js";
import { check } from "../check.js";
import { Prover } from "../exact/prover.js";
import { infeasibility } from "../infeasibility.js";
import type { CpmpInstance } from "../instance.js";
import { ascend, type DualInformation } from "../lagrangean/ascent.js";
import { CpmpRelaxation } from "../lagrangean/relaxation.js";
import { affordsLists, clusterSize, moveCount } from "../size.js";
import { Annealer } from "./annealer.js";
import { ColumnPool } from "./column-pool.js";
import type { AssignmentCosts } from "./costs.js";
import { crossover } from "./crossover.js";
import { dive } from "./dive.js";
import { InnerRun } from "./inner-run.js";
import type { MedianTransfers } from "./median-transfers.js";
import { recombine } from "./recombine.js";
import type { Region } from "./region.js";
import { type FeasibleSolution, fromCpmpSolution, type Solution, toCpmpSolution } from "./solution.js";
import { assignNearest, balance, startAggregated } from "./start.js";

/** One region to improve, and the means to do it. */
export interface Job {
  readonly region: Region;
  /** Of the region, as is all that follows. */
  readonly costs: AssignmentCosts;
  readonly current: FeasibleSolution;
  readonly dualInfo: DualInformation;
  /** 1 at first, and more each time that the operator has run dry. */
  readonly effort: number;
  readonly objectiveStep: number;
  readonly limits: Limits;
  readonly random: Random;
  readonly solver: Solver;
  readonly transfers: MedianTransfers;
}

/** A way to improve regions. */
export interface Operator {
  /** Whether it is of any use on an instance, which has `size` clients to a cluster. */
  suits(size: number, instance: CpmpInstance): boolean;
  /** How many clusters its regions have. */
  clusters(size: number, effort: number): number;
  /** Returns a solution that is at least as good as the current one. */
  improve(job: Job): FeasibleSolution | Promise<FeasibleSolution>;
}

/** Anneals from the current solution. Where clusters are small, HiGHS then recombines all those that the search passed. */
const reheat: Operator = {
  suits: (size, { space }) => affordsLists(space, 10 * size),
  clusters: (size, effort) => Math.max(9, 300 / size) * effort ** 0.3,
  improve(job) {
    const { region, costs, current, limits, random, effort } = job;
    const { instance } = region;
    const annealer = new Annealer(instance, costs, random);
    annealer.favour(job.dualInfo.openShares);
    const pool = clusterSize(instance) <= 15 ? new ColumnPool(annealer.state, current) : undefined;
    const found = annealer.run(current, {
      moves: moveCount(instance, 100 * effort ** 0.7),
      hot: 0.3 * (0.5 + random.next()) * Math.max(1, clusterSize(instance) / 16) ** 0.5,
      cold: 0.03,
      pastDeadline: () => limits.expired,
      onAccept: pool && (() => pool.addTouched()),
    });
    const best = found ? crossover(current, found, costs) : current;
    if (!pool) return best;
    const options = { ...limits.nested(0.5 * effort), cutoff: best.total * (1 - 1e-9), nodeLimit: 50 };
    const mixed = recombine(job.solver, instance, pool, options);
    return mixed ? crossover(best, mixed, costs) : best;
  },
};

/** Chooses the region's medians afresh from its own relaxation, and anneals briefly. */
const redive: Operator = {
  suits: (size, { space }) => size > 8 && affordsLists(space, 10 * size),
  clusters: (size, effort) => Math.max(14, 300 / size) * effort ** 0.3,
  improve(job) {
    const { region, costs, limits, random } = job;
    const { instance } = region;
    const relaxation = new CpmpRelaxation(instance, promisingSites(job));
    const ascent = relax(relaxation, job);
    if (rulesOut(ascent.value, job.current.total, job)) return job.current;
    const medians = dive(instance, relaxation, ascent, { random, noise: 0.5, stop: () => limits.expired });
    const nearest = assignNearest(instance, medians);
    const large = clusterSize(instance) > 30;
    return polish(
      job,
      large ? balance(instance, costs, nearest, { late: () => limits.expired }).solution : nearest,
      ascent.average,
    );
  },
};

/** Starts the region afresh from a coarse likeness of it. */
const restart: Operator = {
  suits: (size, { space }) => size > 120 || !affordsLists(space, 10 * size),
  clusters: (_size, effort) => 16 * effort ** 0.3,
  improve(job) {
    const { region, costs, limits, random } = job;
    const plan = { random, noise: 0.5, late: () => limits.expired };
    const groups = Math.min(30, Math.ceil(clusterSize(region.instance) / 2));
    const { solution, dualInfo } = startAggregated(region.instance, costs, plan, groups);
    const { space } = region.instance;
    if (affordsLists(space, space.clientCount)) return polish(job, solution, dualInfo.openShares);
    const feasible = check(region.instance, toCpmpSolution(solution)).violations.length === 0;
    return feasible ? crossover(job.current, solution, costs) : job.current;
  },
};

/** Solves the region by branch, cut and price. */
const solve: Operator = {
  suits: (size) => size <= 60,
  clusters: (size, effort) => Math.max(6, 120 / size) * effort ** 0.5,
  improve: async (job) => (await solveBelow(job.region.instance, job.current.total, job)) ?? job.current,
};

/** Solves the region with one median more and with one fewer, and takes what it finds to the transfers. */
const trade: Operator = {
  suits: (size, { p }) => size <= 30 && p >= 4 * trade.clusters(size, 1),
  clusters: (size, effort) => Math.max(8, 80 / size) * effort ** 0.5,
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

export const operators: readonly Operator[] = [reheat, redive, solve, trade, restart];

function relax(relaxation: CpmpRelaxation, job: Job, cutoff = job.current.total): Volume {
  return ascend(relaxation, job.dualInfo.multipliers, {
    factor: 0.005,
    patience: 4,
    leastFactor: 3e-4,
    stop: ({ value }) => job.limits.expired || rulesOut(value, cutoff, job),
  });
}

/** Whether a bound leaves no room for a solution below the cutoff. */
function rulesOut(bound: number, cutoff: number, { objectiveStep }: Job): boolean {
  return bound >= cutoff - Math.max(0.999 * objectiveStep, 1e-6 * cutoff);
}

async function solveBelow(
  instance: CpmpInstance,
  cutoff: number,
  job: Job,
): Promise<FeasibleSolution | undefined> {
  const { limits, random, effort } = job;
  const ascent = relax(new CpmpRelaxation(instance), job, cutoff);
  if (rulesOut(ascent.value, cutoff, job)) return undefined;
  const options = { ...limits.nested(0.5 * effort), seed: random.below(2 ** 30) };
  const run = new InnerRun(instance, options, job.objectiveStep);
  run.nodeBudget = 30 * effort;
  // The prover takes the best solution's objective as its cutoff, and never looks at the solution itself.
  run.record(toCpmpSolution(job.current), cutoff);
  run.tighten(ascent.value);
  await new Prover(instance, run, ascent.multipliers).work();
  return run.best && run.objective < cutoff
    ? { ...fromCpmpSolution(run.best), total: run.objective }
    : undefined;
}

/** Among large clusters, only the present medians and a few sites for each, drawn mostly from the promising ones. */
function promisingSites({ region, current, dualInfo, random }: Job): Int32Array | undefined {
  const count = 20 * region.instance.p;
  if (region.sites.length <= 1.5 * count) return undefined;
  const keys = dualInfo.openShares.map((share) => -(share + 0.002) * random.next());
  for (const site of current.medians) keys[site] = -Infinity;
  const order = indices(keys.length);
  sortByKey(keys, order, 0, keys.length);
  return order.slice(0, count);
}

/** A short, cool annealing of a new solution, crossed with the current one. */
function polish(
  { region, costs, current, limits, random, effort }: Job,
  solution: Solution,
  openShares: Float64Array,
): FeasibleSolution {
  const annealer = new Annealer(region.instance, costs, random);
  annealer.favour(openShares);
  const found = annealer.run(solution, {
    moves: moveCount(region.instance, 30 * effort ** 0.7),
    hot: 0.15,
    cold: 0.02,
    pastDeadline: () => limits.expired,
  });
  return found ? crossover(current, found, costs) : current;
}
