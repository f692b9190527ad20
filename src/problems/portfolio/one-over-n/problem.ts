import { z } from "zod";
import { defineProblem } from "../../../framework/problem.js";
import { ledoitWolf } from "../shared/covariance.js";
import { fitValue, relativeTo } from "../shared/fit.js";
import { createMarket, marketInput } from "../shared/input.js";
import { checkInvested, describeInvested, type InvestedInstance } from "../shared/invested/instance.js";
import { investedFormulation } from "../shared/invested/model.js";
import { investedParts, returnsOption } from "../shared/invested/parts.js";
import { limitOptions, settleLimits, usualHoldings, usualHoldingsInWords } from "../shared/limits.js";
import { type MarketDraft, pricesOf, type ReturnKind, stockReturns } from "../shared/market.js";
import type { Portfolio } from "../shared/portfolio.js";
import { marketOptions } from "../shared/read/options.js";
import { readMarket } from "../shared/read/read.js";
import { iteratedGreedy } from "./iterated-greedy.js";

export interface OneOverNInstance extends InvestedInstance {
  /** The intensity of the Ledoit-Wolf estimate. */
  readonly shrinkage: number;
}

const weightDefaults = { minWeight: 0.005, maxWeight: 0.2 };
const settings = z.object({
  ...limitOptions({ holdings: usualHoldingsInWords, ...weightDefaults }),
  returns: returnsOption,
});
const options = settings.extend(marketOptions.shape);
const input = marketInput.omit({ index: true }).extend(settings.shape);

/** A variance this small is what rounding leaves of the 1/N portfolio itself. */
const roundingError = 1e-18;

function create(draft: MarketDraft, given: z.output<typeof settings>): OneOverNInstance {
  const { stocks, window } = draft;
  const { returns } = given;
  const { shrinkage, ...covariance } = ledoitWolf(stockReturns(draft, returns), window - 1);
  return {
    market: { ...draft, index: equalWeightIndex(draft, returns) },
    returns,
    limits: settleLimits(given, { holdings: usualHoldings(stocks), ...weightDefaults }),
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

export const problem = defineProblem<OneOverNInstance, Portfolio, typeof options, typeof input>({
  title: "tracking the 1/N portfolio",
  options,
  read: async (source, given, context) => create(await readMarket(source, given, context), given),
  input,
  create: (given) => create(createMarket(given), given),
  describe: (instance) => ({
    ...describeInvested(instance),
    shrinkage: Number(instance.shrinkage.toPrecision(3)),
  }),
  check: (instance, { weights }) =>
    checkInvested(instance, weights, () => {
      const variance = fitValue(instance.objective.fit, weights);
      return variance < roundingError ? 0 : variance;
    }),
  ...investedParts<OneOverNInstance>(
    { standard: investedFormulation("A weight and a binary for each stock (Strub and Trautmann 2016)") },
    { "iterated-greedy": iteratedGreedy },
  ),
});
