import type { Formulations } from "../../../framework/formulation.js";
import type { Problem } from "../../../framework/problem.js";
import { describeInvested, type InvestedInstance } from "../shared/invested/instance.js";
import { type InvestedParts, investedParts } from "../shared/invested/parts.js";
import type { Portfolio } from "../shared/portfolio.js";
import { checkTracking } from "./check.js";
import { genetic } from "./papers/genetic.js";
import { localBranchingMethod, twoStage } from "./papers/local-branching.js";

export { errorOptions, trackingObjective } from "./instance.js";

/** What the descriptors of `tracking` and `ucits` have in common. */
export function trackingParts(
  formulations: Formulations<InvestedInstance, Portfolio>,
): InvestedParts<InvestedInstance> & Pick<Problem<InvestedInstance, Portfolio>, "describe" | "check"> {
  return {
    describe: (instance) => ({ ...describeInvested(instance), objective: instance.objective.loss }),
    check: checkTracking,
    ...investedParts(formulations, {
      "local-branching": localBranchingMethod,
      genetic,
      "two-stage": twoStage,
    }),
  };
}
