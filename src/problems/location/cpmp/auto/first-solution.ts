import type { MethodRun } from "../../../../framework/method-run.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import type { DualInformation } from "../lagrangean/ascent.js";
import { affordsLists, clusterSize, moveCount } from "../size.js";
import { Annealer } from "./annealer.js";
import { construct } from "./construct.js";
import { AssignmentCosts } from "./costs.js";
import { CpmpIncumbent } from "./incumbent.js";
import { needsAggregation, type StartPlan, startAggregated, startDirectly } from "./start.js";

/** The share of the time limit that the start may take. */
const startShare = 0.5;
const greatestRepair = 64;

/**
 * Offers the run an instant solution and then a good one, typically within 0.5% of the optimum, and gives it a bound.
 * Returns the relaxation's dual information. Only where packing is very tight may it find no solution.
 */
export function findStart(
  instance: CpmpInstance,
  run: MethodRun<CpmpSolution>,
  incumbent = new CpmpIncumbent(run, new AssignmentCosts(instance)),
): DualInformation {
  const { random, limits, team } = run;
  const { costs } = incumbent;
  const { space } = instance;
  run.tighten(0);
  incumbent.consider(construct(instance, costs, random));
  const plan: StartPlan = {
    random,
    noise: team.index === 0 ? 0 : 0.5,
    late: (share) =>
      run.stopped || (!limits.repeatable && limits.elapsed > share * startShare * limits.timeLimit),
    onSolution: (solution) => incumbent.consider(solution),
    onBound: (bound) => run.tighten(bound),
  };
  const start = (needsAggregation(instance) ? startAggregated : startDirectly)(instance, costs, plan);

  // A start that breaks a load limit is annealed, ever longer and hotter for as long as there is no solution at all.
  const isCheapToAnneal =
    affordsLists(space, space.clientCount) && (clusterSize(instance) < 40 || space.clientCount < 5000);
  let { solution } = start;
  for (let effort = 1; !incumbent.consider(solution) && !run.stopped; effort *= 4) {
    if (effort > (incumbent.best ? Number(isCheapToAnneal) : greatestRepair)) break;
    const annealer = new Annealer(instance, costs, random);
    const moves = moveCount(instance, 30 * effort);
    const pastDeadline = (): boolean => plan.late(1.5);
    solution =
      annealer.run(solution, { moves, hot: 0.1 * Math.sqrt(effort), cold: 0.03, pastDeadline }) ??
      annealer.state.snapshot();
  }
  return start.dualInfo;
}
