import { indices } from "../../../geometry/space.js";
import type { Limits } from "../../../run/limits.js";
import type { Random } from "../../../run/random.js";
import type { Solver } from "../../../solver/solver.js";
import { Prover } from "../exact/prover.js";
import type { CpmpInstance } from "../instance.js";
import { CpmpRelaxation } from "../relaxation.js";
import { Annealer } from "./annealer.js";
import { ascend } from "./ascent.js";
import { ColumnPool } from "./column-pool.js";
import type { Costs } from "./costs.js";
import { crossover } from "./crossover.js";
import { dive } from "./dive.js";
import { InnerRun } from "./inner-run.js";
import { type Found, toLayout, toSolution } from "./layout.js";
import { recombine } from "./recombine.js";
import { tune } from "./tune.js";

/** One region to improve, and the means to do it. */
export interface Job {
  readonly instance: CpmpInstance;
  readonly costs: Costs;
  readonly current: Found;
  /** The whole instance's multipliers and shares of open sites, for the region's clients and sites. */
  readonly multipliers: Float64Array;
  readonly openShares: Float64Array;
  /** 1 at first, and more each time that the operator has run dry. */
  readonly effort: number;
  readonly objectiveStep: number;
  readonly limits: Limits;
  readonly random: Random;
  readonly solver: Solver;
}

/** A way to improve regions. */
export interface Operator {
  readonly name: string;
  /** How many clusters its regions have, given the mean number of clients in one. */
  clusters(size: number, effort: number): number;
  /** Returns a layout that is at least as good as the current one. */
  improve(job: Job): Found | Promise<Found>;
}

function relax({ instance, multipliers, limits }: Job): [CpmpRelaxation, ReturnType<typeof ascend>] {
  const relaxation = new CpmpRelaxation(instance);
  const plan = { factor: tune.rf ?? 0.005, patience: 4, leastFactor: 3e-4, stop: () => limits.expired };
  return [relaxation, ascend(relaxation, multipliers, plan)];
}

function isSettled({ current, objectiveStep }: Job, bound: number): boolean {
  return bound > current.total - Math.max(0.999 * objectiveStep, 1e-6 * current.total);
}

export const reheating: Operator = {
  name: "reheat",
  clusters: (size, effort) => Math.max(10, (tune.an ?? 300) / size) * effort ** 0.3,
  improve(job) {
    const { instance, costs, current, limits, random, effort } = job;
    const annealer = new Annealer(instance, costs, random);
    const { state } = annealer;
    annealer.favour(job.openShares);
    const pool = new ColumnPool(instance.demands.length, state.required);
    const collect = (clusters: Int32Array, count: number): void => {
      for (let k = 0; k < count; k++) {
        const cluster = clusters[k];
        if (state.isViolated(cluster)) continue;
        const from = cluster * state.stride;
        const to = from + state.sizes[cluster];
        let cost = costs.opening[state.medians[cluster]];
        for (let at = from; at < to; at++) cost += state.paid[state.members[at]];
        pool.add(state.medians[cluster], cost, state.members, from, to);
      }
    };
    state.load(current);
    collect(indices(instance.p), instance.p);
    const size = instance.demands.length / instance.p;
    const mixes = size <= (tune.mix ?? 15);
    const found = annealer.run(current, {
      moves: instance.p * Math.min(size, 20) * (tune.m ?? 100) * effort ** 0.7,
      hot: (tune.hot ?? 0.4) * (0.5 + random.next()),
      cold: tune.cold ?? 0.04,
      stop: () => limits.expired,
      onAccept: mixes ? () => collect(state.touched, state.touchedCount) : undefined,
    });
    const best = found ? crossover(current, found, costs) : current;
    if (!mixes) return best;
    const visits = pool.visits.data;
    const columns = indices(pool.count)
      .sort((a, b) => Number(b < instance.p) - Number(a < instance.p) || visits[b] - visits[a])
      .slice(0, (tune.cols ?? 3) * instance.demands.length);
    const options = { ...limits.nested(0.5 * effort), cutoff: best.total * (1 - 1e-9), nodeLimit: 50 };
    return recombine(job.solver, instance, pool, columns, options).better ?? best;
  },
};

export const diving: Operator = {
  name: "dive",
  clusters: (size, effort) => Math.max(tune.dk ?? 12, 300 / size) * effort ** 0.3,
  improve(job) {
    const { instance, costs, current, limits, random, effort } = job;
    const [relaxation, ascent] = relax(job);
    if (isSettled(job, ascent.value)) return current;
    const annealer = new Annealer(instance, costs, random);
    annealer.favour(ascent.average);
    const size = instance.demands.length / instance.p;
    const found = annealer.run(annealer.assign(dive(instance, relaxation, ascent, random, 0.5)), {
      moves: instance.p * Math.min(size, 20) * (tune.dm ?? 50) * effort ** 0.7,
      hot: tune.dhot ?? 0.15,
      cold: tune.dcold ?? 0.02,
      stop: () => limits.expired,
    });
    return found ? crossover(current, found, costs) : current;
  },
};

export const solving: Operator = {
  name: "solve",
  clusters: (size, effort) => Math.max(tune.ek ?? 6, (tune.en ?? 120) / size) * effort ** 0.5,
  async improve(job) {
    const { instance, current, limits, random, effort } = job;
    const [, ascent] = relax(job);
    if (isSettled(job, ascent.value)) return current;
    const options = { ...limits.nested((tune.et ?? 0.5) * effort), seed: random.below(2 ** 30) };
    const run = new InnerRun(instance, options, job.objectiveStep);
    run.allowance = 30 * effort;
    run.record(toSolution(current), current.total);
    run.tighten(ascent.value);
    await new Prover(instance, run, ascent.multipliers).work();
    return run.best && run.objective < current.total
      ? { ...toLayout(run.best), total: run.objective }
      : current;
  },
};
