import type { MethodRun } from "../../../../../framework/method-run.js";
import type { Lockstep } from "../../../../../runtime/lockstep.js";
import { Random } from "../../../../../runtime/random.js";
import type { CpmpInstance, CpmpSolution } from "../../instance.js";
import type { DualInformation } from "../../lagrangean/ascent.js";
import { clusterSize, distanceEffort, hasManyDimensions } from "../../size.js";
import type { AssignmentCosts } from "../solutions/costs.js";
import type { Solution } from "../solutions/solution.js";
import { construct } from "./construct.js";
import { type Offer, SmoothedBound } from "./smoothed-bound.js";
import { SmoothedStart } from "./smoothed-start.js";
import { type Aggregation, needsAggregation, type Start, type StartPlan, startAggregated } from "./start.js";

const tuning = {
  /** A smoothed start gets through about so many clients for each thread and second of the time limit, in its share of that. */
  clientsPerSecond: 700,
  mostClients: 100_000,
  /** An aggregated instance has at least so many groups to a cluster, and so many clients to a group. */
  fewestGroups: 24,
  smallestGroup: 4,
  /** In many dimensions, the multiplications of one pass over all pairs that a thread does in a second. */
  multiplicationsPerSecond: 2e10,
  /** A smoothed start, and any bound, need that pass to be within these shares of the time limit, or else of `horizon`. */
  longestPass: { start: 0.025, bound: 0.25 },
  horizon: 300,
};

/** The start of a large instance, and the means to raise its bound afterwards. */
interface LargeStart extends Start {
  raiseBound(deadline: number, offer: Offer): DualInformation;
}

/** Starts from the smoothed dual: of the instance itself if there is time for that, and otherwise of an aggregated one. */
export function startLarge(
  instance: CpmpInstance,
  costs: AssignmentCosts,
  first: Solution,
  { run, team, plan }: { run: MethodRun<CpmpSolution>; team: Lockstep; plan: StartPlan },
): LargeStart {
  const { timeLimit, repeatable } = run.limits;
  // Each thread has its own idea of the time that is left, and all must choose the same aggregation.
  const horizon = repeatable || timeLimit === Infinity ? tuning.horizon : timeLimit;
  const [seconds] = team.gather(team.size * horizon);
  const aggregation = chooseAggregation(instance, seconds, team, run.seed);
  if (!aggregation) {
    const smoothed = new SmoothedStart(instance, costs, first, team);
    return {
      ...smoothed.find(plan),
      raiseBound: (deadline, offer) => new SmoothedBound(smoothed, run).raiseWithCuts(deadline, offer),
    };
  }
  const start = startAggregated(instance, costs, plan, aggregation);
  return {
    ...start,
    raiseBound(deadline): DualInformation {
      if (passSeconds(instance) > tuning.longestPass.bound * seconds || team.meet(run.stopped))
        return start.dualInfo;
      const { multipliers } = start.dualInfo;
      const lifted = new SmoothedStart(instance, costs, start.solution, team, multipliers);
      // The time is short for the instance, and the lifted dual is far from its optimum, so cuts would not pay.
      return new SmoothedBound(lifted, run).raise(deadline);
    },
  };
}

function passSeconds({ space }: CpmpInstance): number {
  return distanceEffort(space) / tuning.multiplicationsPerSecond;
}

function chooseAggregation(
  instance: CpmpInstance,
  seconds: number,
  team: Lockstep,
  seed: number,
): Aggregation | undefined {
  if (hasManyDimensions(instance.space)) {
    // Where distances are dear, each thread has an aggregated instance of its own, which is small.
    const isDear = passSeconds(instance) > tuning.longestPass.start * seconds;
    return isDear && needsAggregation(instance) ? {} : undefined;
  }
  const affordable = Math.min(tuning.mostClients, tuning.clientsPerSecond * seconds);
  const groups = Math.max(tuning.fewestGroups, affordable / instance.p);
  if (clusterSize(instance) < tuning.smallestGroup * groups) return undefined;
  return {
    groups,
    random: new Random(seed),
    start: (aggregated, costs, plan) =>
      new SmoothedStart(aggregated, costs, construct(aggregated, costs, plan.random), team).find(plan),
  };
}
