import { z } from "zod";
import { ledoitWolf } from "../shared/covariance.js";
import { relativeTo } from "../shared/fit.js";
import { returnsOption } from "../shared/input.js";
import type { InvestedInstance } from "../shared/invested/instance.js";
import { investedLimits, type MandateSettings } from "../shared/invested/mandate.js";
import { limitOptions, settleLimits, usualHoldings, usualHoldingsInWords } from "../shared/limits.js";
import type { MandateDraft } from "../shared/mandate/settle.js";
import { type MarketDraft, pricesOf, type ReturnKind, stockReturns } from "../shared/market.js";

export interface OneOverNInstance extends InvestedInstance {
  /** The intensity of the Ledoit-Wolf estimate. */
  readonly shrinkage: number;
}

const weightDefaults = { minWeight: 0.005, maxWeight: 0.2 };
export const settings = z.object({
  ...limitOptions({ holdings: usualHoldingsInWords, ...weightDefaults }),
  returns: returnsOption("log"),
});

export function createOneOverN(
  draft: MarketDraft,
  mandate: MandateDraft,
  given: z.output<typeof settings> & MandateSettings,
): OneOverNInstance {
  const { stocks, window } = draft;
  const { returns } = given;
  const { shrinkage, ...covariance } = ledoitWolf(stockReturns(draft, returns), window - 1);
  const limits = settleLimits(given, { holdings: usualHoldings(stocks), ...weightDefaults });
  return {
    market: { ...draft, index: equalWeightIndex(draft, returns) },
    returns,
    ...investedLimits(draft, limits, mandate, given),
    objective: { loss: "squared", fit: relativeTo(covariance, new Float64Array(stocks).fill(1 / stocks)) },
    shrinkage,
  };
}

/** The 1/N portfolio, rebalanced in every period. In sample it averages the returns that the objective uses. */
function equalWeightIndex(market: MarketDraft, returns: ReturnKind): Float64Array {
  const { stocks, window, length } = market;
  const isLog = (t: number): boolean => returns === "log" && t < window;
  const index = new Float64Array(length);
  for (let stock = 0; stock < stocks; stock++) {
    const prices = pricesOf(market, stock);
    for (let t = 1; t < length; t++) {
      const growth = prices[t] / prices[t - 1];
      index[t] += (isLog(t) ? Math.log(growth) : growth) / stocks;
    }
  }
  index[0] = 1;
  for (let t = 1; t < length; t++) index[t] = index[t - 1] * (isLog(t) ? Math.exp(index[t]) : index[t]);
  return index;
}
