import type { MethodRun } from "../../../../../framework/method-run.js";
import { Lockstep } from "../../../../../runtime/lockstep.js";
import { alone, type Team } from "../../../../../runtime/team.js";
import type { CpmpInstance, CpmpSolution } from "../../instance.js";
import type { DualInformation } from "../../lagrangean/ascent.js";
import { affordsLists, clusterSize } from "../../size.js";
import { Annealer, coolSchedule } from "../annealing/annealer.js";
import { CpmpIncumbent } from "../incumbent.js";
import { AssignmentCosts } from "../solutions/costs.js";
import type { Solution } from "../solutions/solution.js";
import { construct } from "./construct.js";
import { diversifyingNoise } from "./dive.js";
import { startLarge } from "./large-start.js";
import { SmoothedBound, suitsCuts } from "./smoothed-bound.js";
import { SmoothedStart, suitsSmoothing } from "./smoothed-start.js";
import { type StartPlan, startDirectly } from "./start.js";

const tuning = {
  /** The share of the time limit that the start may take, and the multiple of that by which a repair must end. */
  timeShare: 0.5,
  repairDeadline: 1.5,
  /** With clusters this large among this many clients, a start is repaired only if there is no other solution. */
  slowToAnneal: { clusterSize: 40, clients: 5000 },
  /** With no more clients than this, the proof finds a solution, or shows that there is none, sooner than a long repair. */
  fewClients: 60,
  /** From so many clients on, a start by the volume algorithm that leaves a wider gap is followed by a smoothed one. */
  secondStart: { clients: 500, gap: 0.02 },
  /** Each repair has `growth` times the effort of the last. Moves go as the effort, and the first temperature as its root. */
  repair: { growth: 4, mostEffort: 64, initialTemperature: 0.1, finalTemperature: 0.03 },
};

/** How a start that is large enough for the smoothed dual goes about its bound. */
interface BoundPlan {
  /** The threads that find start and bound together. Each of them must call `findStart`. */
  readonly team: Team;
  /** The share of the time limit after which the bound is left as it is. */
  readonly timeShare: number;
}

/**
 * Offers the run an instant solution and then a good one, typically within 1% of the optimum, and gives it a bound: that
 * of a large instance only under a plan. Returns the relaxation's dual information. Only where packing is very tight may
 * it find no solution.
 */
export function findStart(
  instance: CpmpInstance,
  run: MethodRun<CpmpSolution>,
  incumbent = new CpmpIncumbent(run, new AssignmentCosts(instance)),
  boundPlan?: BoundPlan,
): DualInformation {
  const { random, limits, team } = run;
  const { costs } = incumbent;
  run.tighten(0);
  const first = construct(instance, costs, random);
  incumbent.consider(first);
  const plan: StartPlan = {
    random,
    noise: team.index === 0 ? 0 : diversifyingNoise,
    late: (share) =>
      run.stopped || (!limits.repeatable && limits.elapsed > share * tuning.timeShare * limits.timeLimit),
    onSolution: (solution) => incumbent.consider(solution),
    onBound: (bound) => run.tighten(bound),
  };
  const large = suitsSmoothing(instance)
    ? startLarge(instance, costs, first, { run, team: new Lockstep(boundPlan?.team ?? alone), plan })
    : undefined;
  const start = large ?? startDirectly(instance, costs, plan);
  const offer = (solution: Solution): void => offerRepaired(instance, run, incumbent, solution, plan);
  offer(start.solution);
  if (!boundPlan) return start.dualInfo;
  // Without a time limit, 0 × Infinity would be NaN.
  const deadline = boundPlan.timeShare > 0 ? boundPlan.timeShare * limits.timeLimit : 0;
  if (large) return large.raiseBound(deadline, offer);
  if (needsSecondStart(instance, run)) {
    const smoothed = new SmoothedStart(instance, costs, incumbent.best ?? first, new Lockstep(alone));
    offer(smoothed.find(plan).solution);
    new SmoothedBound(smoothed, run).raiseWithCuts(deadline, offer);
  }
  return start.dualInfo;
}

/** Among repeated points and dense towns the volume algorithm's dive goes astray, and its bound lacks capacity cuts. */
function needsSecondStart(instance: CpmpInstance, run: MethodRun<CpmpSolution>): boolean {
  const { clients, gap } = tuning.secondStart;
  const isWide = (run.progress.gap ?? 0) > gap;
  return isWide && !run.stopped && instance.space.clientCount >= clients && suitsCuts(instance);
}

/** A start that breaks a load limit is annealed, ever longer and hotter for as long as there is no solution at all. */
function offerRepaired(
  instance: CpmpInstance,
  run: MethodRun<CpmpSolution>,
  incumbent: CpmpIncumbent,
  start: Solution,
  plan: StartPlan,
): void {
  const { space } = instance;
  const { slowToAnneal, repair } = tuning;
  const isCheapToAnneal =
    affordsLists(space, space.clientCount) &&
    (clusterSize(instance) < slowToAnneal.clusterSize || space.clientCount < slowToAnneal.clients);
  const mostEffort = space.clientCount <= tuning.fewClients ? 1 : repair.mostEffort;
  let solution = start;
  for (let effort = 1; !incumbent.consider(solution) && !run.stopped; effort *= repair.growth) {
    if (effort > (incumbent.best ? Number(isCheapToAnneal) : mostEffort)) break;
    const annealer = new Annealer(instance, incumbent.costs, run.random);
    const repaired = annealer.run(solution, {
      ...coolSchedule(instance, effort),
      initialTemperature: repair.initialTemperature * Math.sqrt(effort),
      finalTemperature: repair.finalTemperature,
      pastDeadline: () => plan.late(tuning.repairDeadline),
    });
    solution = repaired ?? annealer.state.snapshot();
  }
}
