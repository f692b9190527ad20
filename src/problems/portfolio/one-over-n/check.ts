import type { Verdict } from "../../../framework/verdict.js";
import { fitValue } from "../shared/fit.js";
import { checkInvested } from "../shared/invested/instance.js";
import type { Portfolio } from "../shared/portfolio.js";
import type { OneOverNInstance } from "./instance.js";

/** A variance this small is what rounding leaves of the 1/N portfolio itself. */
const roundingError = 1e-18;

export function check(instance: OneOverNInstance, { weights }: Portfolio): Verdict {
  return checkInvested(instance, weights, () => {
    const variance = fitValue(instance.objective.fit, weights);
    return variance < roundingError ? 0 : variance;
  });
}
