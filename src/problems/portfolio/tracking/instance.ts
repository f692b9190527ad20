import { z } from "zod";
import { InputError } from "../../../runtime/errors.js";
import { createFit } from "../shared/fit.js";
import { returnsOption } from "../shared/input.js";
import type { InvestedInstance } from "../shared/invested/instance.js";
import { indexReturns, type Market, stockReturns } from "../shared/market.js";
import { autoWeight, shrunk } from "./shrinkage.js";

/** An instance of `tracking` or `ucits`. */
export interface TrackingInstance extends InvestedInstance {
  /** The weight of the single-index model in the objective, if the user asked for one. */
  readonly shrinkage?: number;
}

const shrinkageError = 'expected a weight from 0 to 1, or "auto"';

/** The settings that choose the measure of tracking error. */
export const errorOptions = {
  returns: returnsOption("log"),
  objective: z
    .enum(["squared", "absolute", "downside"])
    .default("squared")
    .describe("the mean of the squared or the absolute differences of returns, or of the shortfalls"),
  shrinkage: z
    .union([z.number().min(0, shrinkageError).max(1, shrinkageError), z.literal("auto")], shrinkageError)
    .optional()
    .describe(
      "against overfitting: the weight, from 0 to 1, of a single-index model in the squared error; auto chooses it " +
        "from the window (default: 0)",
    ),
};

export function trackingObjective(
  market: Market,
  { returns, objective: loss, shrinkage }: z.output<z.ZodObject<typeof errorOptions>>,
): Pick<TrackingInstance, "returns" | "objective" | "shrinkage"> {
  const rank = market.window - 1;
  const scale = loss === "squared" ? 1 / Math.sqrt(rank) : 1;
  const loadings = stockReturns(market, returns).map((value) => scale * value);
  const target = indexReturns(market, returns).map((value) => scale * value);
  const fit = createFit({ size: market.stocks, rank, loadings, target });
  if (!shrinkage)
    return { returns, objective: loss === "squared" ? { loss, fit } : { loss, fit, scale: 1 / rank } };
  if (loss !== "squared") {
    throw new InputError(
      `--shrinkage applies to the squared error, and not to --objective ${loss}. Leave one of them out.`,
    );
  }
  const weight = shrinkage === "auto" ? autoWeight(fit) : shrinkage;
  return { returns, objective: { loss, fit: shrunk(fit, weight) }, shrinkage: weight };
}
