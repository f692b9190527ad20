import { z } from "zod";
import { createFit } from "../shared/fit.js";
import type { InvestedInstance } from "../shared/invested/instance.js";
import { returnsOption } from "../shared/invested/parts.js";
import { indexReturns, type Market, stockReturns } from "../shared/market.js";
import type { Loss, Objective } from "../shared/objective.js";

/** The settings that choose the measure of tracking error. */
export const errorOptions = {
  returns: returnsOption,
  objective: z
    .enum(["squared", "absolute", "downside"])
    .default("squared")
    .describe("the mean of the squared or the absolute differences of returns, or of the shortfalls"),
};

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
