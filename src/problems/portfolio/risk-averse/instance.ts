import { z } from "zod";
import { total } from "../../../collections/arrays.js";
import { InputError } from "../../../runtime/errors.js";
import { factorCovariance } from "../shared/covariance.js";
import { createFit, type Fit } from "../shared/fit.js";
import { returnsOption } from "../shared/input.js";
import { investedLimits, type MandateSettings } from "../shared/invested/mandate.js";
import {
  type HoldingLimits,
  limitOptions,
  settleLimits,
  tolerance,
  type WeightRange,
} from "../shared/limits.js";
import { type Mandated, rangeOf } from "../shared/mandate/mandate.js";
import type { MandateDraft } from "../shared/mandate/settle.js";
import { cashReturn, indexReturns, type Market, type ReturnKind, stockReturns } from "../shared/market.js";
import { interestOption } from "../shared/trading/fund.js";
import { chiSquareQuantile } from "./chi-square.js";

const defaults = { holdings: 10, minWeight: 0, maxWeight: 1 };
/** The paper's monthly 0.005. */
const yearlyVariance = 0.06;

const { holdings, minWeight, maxWeight } = limitOptions(defaults);

export const settings = z.object({
  holdings,
  minWeight,
  maxWeight,
  maxVariance: z
    .number()
    .positive()
    .optional()
    .describe("the limit on the variance of one period's return (default: 0.005 a month, or 0.06 a year)"),
  confidence: z.number().gt(0).lt(1).default(0.9).describe("the probability with which the limit must hold"),
  interest: interestOption,
  returns: returnsOption("simple"),
});

/** The assets are the stocks and then the riskless asset, which counts as a holding but has no greatest weight. */
export interface RiskAverseInstance extends Mandated {
  readonly returns: ReturnKind;
  readonly interest: number;
  readonly limits: HoldingLimits;
  /** The sum of the squared differences of returns. */
  readonly tracking: Fit;
  /** The variance as the factor model estimates it. */
  readonly risk: Fit;
  readonly maxVariance: number;
  readonly confidence: number;
  /** The chance constraint in its deterministic form is risk ≤ cap. */
  readonly cap: number;
}

export function createRiskAverse(
  market: Market,
  mandate: MandateDraft,
  given: z.output<typeof settings> & MandateSettings,
): RiskAverseInstance {
  const { stocks, window } = market;
  const { returns, interest, confidence, maxVariance = yearlyVariance / market.periodsPerYear } = given;
  const periods = window - 1;
  const target = indexReturns(market, returns);
  const factors = market.factors?.map((factor) => factor.subarray(1, window)) ?? [target];
  if (periods < factors.length + 2) {
    throw new InputError(
      `Estimating ${factors.length} factor loadings takes prices on ${factors.length + 3} dates, and the window has ${window}.`,
    );
  }
  const loadings = stockReturns(market, returns, 1);
  loadings.fill(cashReturn(interest, returns), stocks * periods);
  return {
    market,
    returns,
    interest,
    ...investedLimits(market, settleLimits(given, defaults), mandate, given),
    tracking: createFit({ size: stocks + 1, rank: periods, loadings, target }),
    risk: factorCovariance(loadings, periods, factors),
    maxVariance,
    confidence,
    cap: (maxVariance * chiSquareQuantile(1 - confidence, periods - 1)) / (periods - 1),
  };
}

/** The range of an asset's weight, if it is held. */
export function assetRange(instance: RiskAverseInstance, asset: number): WeightRange {
  const { market, limits } = instance;
  return asset < market.stocks ? rangeOf(instance, asset) : { minWeight: limits.minWeight, maxWeight: 1 };
}

/** Why there is no portfolio, once a solver has proved it. Without a mandate there is always the riskless asset. */
export const noPortfolio =
  "No portfolio meets the limits on stocks, groups and turnover together with those on holdings and variance. " +
  "Loosen them, or raise --holdings or --max-variance.";

/** The stocks' weights and then the riskless asset's, which is whatever they leave. */
export function withRiskless(weights: readonly number[]): number[] {
  const left = 1 - total(weights);
  return [...weights, left > tolerance ? left : 0];
}
