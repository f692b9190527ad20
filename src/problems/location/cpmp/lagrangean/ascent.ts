import { Volume } from "../../../../algorithms/lagrangean/dual-ascent.js";
import type { CpmpRelaxation } from "./relaxation.js";

/** What the Lagrangean relaxation says of an instance, to steer the search by. */
export interface DualInformation {
  readonly multipliers: Float64Array;
  /** By site, how far it is open. */
  readonly openShares: Float64Array;
  /** What one more median would be worth. */
  readonly medianPrice: number;
}

export function dualInformationOf(relaxation: CpmpRelaxation, ascent: Volume): DualInformation {
  return {
    multipliers: ascent.multipliers,
    openShares: ascent.average,
    medianPrice: relaxation.threshold,
  };
}

interface AscentPlan {
  /** The first step factor, which is the smaller the nearer the multipliers are to their best. */
  readonly factor: number;
  /** Steps without a gain before the factor shrinks. More is slower and ends higher. */
  readonly patience: number;
  readonly leastFactor?: number;
  /** An earlier ascent on much the same problem, whose averages this one goes on from. */
  readonly after?: Volume;
  /** Called after every step. Returns true to end the ascent. */
  stop?(ascent: Volume, step: number): boolean;
}

/** The plan of an ascent from `firstMultipliers`. Those are only a guess, so its first steps are long. */
export const stepsFromGuess: AscentPlan = { factor: 0.05, patience: 4, leastFactor: 2e-4 };

const tuning = {
  /** Steps aim this share of the bound ahead, so that they do not vanish as it nears the best solution. */
  lead: 0.02,
  /** The step factor is multiplied by this whenever the patience runs out. */
  shrink: 0.8,
  mostSteps: 3000,
  /** Steps between two passes that drop the arcs which the multipliers have left behind. */
  trimInterval: 50,
  /** The optimum is about this share of the sum of the multipliers, which is known long before the bound is. */
  optimumPerMultiplier: 0.6,
  /** A bound this many times that estimate means that there is no solution, and would rise for ever. */
  divergence: 1e4,
};

/** Raises the Lagrangean bound by the volume algorithm until its steps have died away. */
export function ascend(relaxation: CpmpRelaxation, start: Float64Array, plan: AscentPlan): Volume {
  const ascent = new Volume(relaxation, start, { ...plan, shrink: tuning.shrink });
  if (plan.after) {
    ascent.average.set(plan.after.average);
    ascent.direction.set(plan.after.direction);
  }
  const size = tuning.optimumPerMultiplier * start.reduce((sum, value) => sum + Math.abs(value), 0) || 1;
  // Opening costs may dwarf the distances, and no multiplier has to pay for the part that cannot be avoided.
  const { least, spread } = relaxation.opening;
  const cutoff = least + spread + tuning.divergence * size;
  for (let step = 1; step <= tuning.mostSteps && !ascent.converged && ascent.value < cutoff; step++) {
    ascent.step(ascent.value + tuning.lead * Math.max(size, ascent.value - least));
    if (step % tuning.trimInterval === 0) relaxation.arcs.trim(ascent.multipliers);
    if (plan.stop?.(ascent, step)) break;
  }
  return ascent;
}
