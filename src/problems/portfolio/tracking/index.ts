import type { Formulations } from "../../../framework/formulation.js";
import type { Problem } from "../../../framework/problem.js";
import { describeInvested } from "../shared/invested/instance.js";
import { type InvestedParts, investedParts } from "../shared/invested/parts.js";
import type { Portfolio } from "../shared/portfolio.js";
import { checkTracking } from "./check.js";
import type { TrackingInstance } from "./instance.js";
import { genetic } from "./papers/genetic.js";
import { localBranchingMethod, twoStage } from "./papers/local-branching.js";

export { errorOptions, type TrackingInstance, trackingObjective } from "./instance.js";

/** What the descriptors of `tracking` and `ucits` have in common. */
export function trackingParts(
  formulations: Formulations<TrackingInstance, Portfolio>,
): InvestedParts<TrackingInstance> & Pick<Problem<TrackingInstance, Portfolio>, "describe" | "check"> {
  return {
    describe: (instance) => ({
      ...describeInvested(instance),
      objective: instance.objective.loss,
      ...(instance.shrinkage !== undefined && { shrinkage: instance.shrinkage }),
    }),
    check: checkTracking,
    ...investedParts<TrackingInstance>(formulations, {
      "local-branching": localBranchingMethod,
      genetic,
      "two-stage": twoStage,
    }),
  };
}
