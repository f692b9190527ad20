import { roundingTolerance } from "../../../../../runtime/tolerances.js";
import { clusterSize, moveCount } from "../../size.js";
import { Annealer, coolSchedule } from "../annealing/annealer.js";
import { ColumnPool } from "../annealing/column-pool.js";
import { recombine } from "../annealing/recombine.js";
import { crossover } from "../solutions/crossover.js";
import type { FeasibleSolution, Solution } from "../solutions/solution.js";
import { type Job, type Operator, suitsFineSearch } from "./operator.js";

const tuning = {
  /** Large enough for a median to move past several others. */
  regionSize: { clusters: 9, clients: 300, growth: 0.3 },
  /** The moves for each client are these times effort ** `effortPower`. With the region's growth, time goes as effort. */
  movesPerClient: 100,
  effortPower: 0.7,
  /** In mean costs of a client. The first is drawn from half to one and a half times this, so that repeats differ. */
  initialTemperature: 0.3,
  finalTemperature: 0.03,
  /** With more clients to a cluster than this, a move shifts more cost, so the first temperature rises as the root. */
  referenceClusterSize: 16,
  recombination: {
    /** Larger clusters seldom come round twice, and so do not fit together in new ways. */
    largestCluster: 15,
    /** The solver's time for each unit of effort, and its nodes. Nearly all gains come at the root. */
    seconds: 0.5,
    nodes: 50,
  },
};

/** Anneals from the current solution. With `recombines`, set partitioning then chooses among all clusters on the way. */
export function annealing(recombines: boolean): Operator {
  return {
    regionSize: tuning.regionSize,
    suits: suitsFineSearch,
    improve: (job) => anneal(job, recombines),
  };
}

async function anneal(job: Job, recombines: boolean): Promise<FeasibleSolution> {
  const { region, costs, current, effort, run } = job;
  const { instance } = region;
  const { limits, random } = run;
  const { largestCluster, seconds, nodes } = tuning.recombination;
  const size = clusterSize(instance);
  const annealer = new Annealer(instance, costs, random);
  annealer.favour(job.dualInfo.openShares);
  const pool = recombines && size <= largestCluster ? new ColumnPool(annealer.state, current) : undefined;
  const found = annealer.run(current, {
    moves: moveCount(instance, tuning.movesPerClient * effort ** tuning.effortPower),
    initialTemperature:
      tuning.initialTemperature *
      (0.5 + random.next()) *
      Math.max(1, size / tuning.referenceClusterSize) ** 0.5,
    finalTemperature: tuning.finalTemperature,
    pastDeadline: () => limits.expired,
    onAccept: pool && (() => pool.addTouched()),
  });
  const best = found ? crossover(current, found, costs) : current;
  if (!pool) return best;
  const mixed = recombine(await run.loadSolver(), instance, pool, {
    ...limits.nested(seconds * effort),
    cutoff: best.total * (1 - roundingTolerance),
    nodeLimit: nodes,
  });
  return mixed ? crossover(best, mixed, costs) : best;
}

/** A short, cool annealing of a new solution of the region, crossed with the current one. */
export function polish(job: Job, solution: Solution, openShares: Float64Array): FeasibleSolution {
  const { region, costs, current, effort, run } = job;
  const annealer = new Annealer(region.instance, costs, run.random);
  annealer.favour(openShares);
  const found = annealer.run(solution, {
    ...coolSchedule(region.instance, effort ** tuning.effortPower),
    pastDeadline: () => run.limits.expired,
  });
  return found ? crossover(current, found, costs) : current;
}
