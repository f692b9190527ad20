import { clusterSize } from "../../size.js";
import { timeShare } from "../classic-method.js";
import { Allocation } from "../parts/allocation.js";
import { alternate } from "../parts/alternation.js";
import { beats, type HeuristicContext, type Plan } from "../parts/context.js";
import { assignInOrder } from "../parts/greedy.js";
import { recentre, spreadMedians } from "../parts/medians.js";
import { assigner } from "./assignment.js";
import { type GnagiBaumannParameters, largeInstance } from "./parameters.js";

/** Medians to which the clients cannot be assigned are drawn again, this many times in all. */
const mostReseeds = 50;
/** The solver's share of the time for one assignment model that the auction could stand in for. */
const assignmentShare = 1 / 30;

/** After this share of the time, the local phase gains more than another start would. */
const restartShare = 0.1;

/** Algorithm 1, from several starts: the assignment model and re-centring in turn, for as long as that improves. */
export async function optimizeGlobally(
  context: HeuristicContext,
  parameters: GnagiBaumannParameters,
): Promise<void> {
  const { run, clientCount, instance } = context;
  const {
    init = clientCount < largeInstance ? "kmeans++" : "capacity-based",
    auction = parameters.subsolver !== "mip",
    g: nearest,
    mipGap: gap,
  } = parameters;
  const recentring = { approximate: clusterSize(instance) > parameters.approximateAbove };
  const seconds = auction ? timeShare(run, assignmentShare, "mip") : Infinity;
  const assign = assigner(context, { auction, nearest, gap, seconds });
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
    const isLate = !run.limits.repeatable && run.limits.elapsed > restartShare * run.limits.timeLimit;
    if (isLate && context.best && auction && parameters.local) return;
  }
}
