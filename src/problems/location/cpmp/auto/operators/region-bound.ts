import type { Volume } from "../../../../../algorithms/lagrangean/dual-ascent.js";
import { optimalityTolerance } from "../../../../../runtime/tolerances.js";
import { leastImprovement } from "../../instance.js";
import { ascend } from "../../lagrangean/ascent.js";
import type { CpmpRelaxation } from "../../lagrangean/relaxation.js";
import type { Job } from "./operator.js";

/** The whole instance's multipliers are nearly right for a region, so the steps are short. */
const steps = { factor: 0.005, patience: 4, leastFactor: 3e-4 };

/** The Lagrangean bound of a region, or nothing if it shows that no solution costs less than the cutoff. */
export function boundRegion(
  relaxation: CpmpRelaxation,
  { dualInfo, run }: Job,
  cutoff: number,
): Volume | undefined {
  const enough = cutoff - Math.max(leastImprovement(run), optimalityTolerance * cutoff);
  const ascent = ascend(relaxation, dualInfo.multipliers, {
    ...steps,
    stop: ({ value }) => run.limits.expired || value >= enough,
  });
  return ascent.value >= enough ? undefined : ascent;
}
