import { z } from "zod";
import type { Verdict } from "../../../framework/problem.js";
import { createFit } from "../shared/fit.js";
import { checkInvested, type InvestedInstance } from "../shared/invested/instance.js";
import { returnsOption } from "../shared/invested/parts.js";
import { indexReturns, type Market, pricesOf, returnsOf, stockReturns } from "../shared/market.js";
import { type Loss, lossOf, type Objective } from "../shared/objective.js";
import type { Portfolio } from "../shared/portfolio.js";
import { addMultiple, mean, supportOf } from "../shared/vectors.js";

/** The settings that choose the measure of tracking error. */
export const errorOptions = {
  returns: returnsOption,
  objective: z
    .enum(["squared", "absolute", "downside"])
    .default("squared")
    .describe("the mean of the squared or the absolute differences of returns, or of the shortfalls"),
};

/** Differences of returns this small are what the tolerance on weights leaves of a perfect fit. */
const roundingError = 1e-7;

export function trackingObjective(
  market: Market,
  returns: InvestedInstance["returns"],
  loss: Loss,
): Objective {
  const rank = market.window - 1;
  const scale = loss === "squared" ? 1 / Math.sqrt(rank) : 1;
  const loadings = stockReturns(market, returns).map((value) => scale * value);
  const target = indexReturns(market, returns).map((value) => scale * value);
  const fit = createFit({ size: market.stocks, rank, loadings, target });
  return loss === "squared" ? { loss, fit } : { loss, fit, scale: 1 / rank };
}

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
