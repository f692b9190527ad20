import { mean } from "../../../collections/arrays.js";
import type { Verdict } from "../../../framework/verdict.js";
import type { InvestedInstance } from "../shared/invested/instance.js";
import { checkInvested } from "../shared/invested/instance.js";
import { indexReturns, pricesOf, returnsOf } from "../shared/market.js";
import { lossOf } from "../shared/objective.js";
import type { Portfolio } from "../shared/portfolio.js";
import { addMultiple, supportOf } from "../shared/vectors.js";

/** Differences of returns this small are what the tolerance on weights leaves of a perfect fit. */
const roundingError = 1e-7;

/** Works from the prices, not from the fit that the methods use. */
export function checkTracking(instance: InvestedInstance, { weights }: Portfolio): Verdict {
  const { market, returns, objective } = instance;
  return checkInvested(instance, weights, () => {
    const differences = indexReturns(market, returns).map((value) => -value);
    for (const stock of supportOf(weights)) {
      addMultiple(
        differences,
        returnsOf(pricesOf(market, stock).subarray(0, market.window), returns),
        weights[stock],
      );
    }
    const error = mean(differences.map((difference) => lossOf(objective.loss, difference)));
    return error < lossOf(objective.loss, -roundingError) ? 0 : error;
  });
}
