import { mean } from "../../../collections/arrays.js";
import { createFit, residuals } from "./fit.js";
import { heldValue, indexReturns, type Market, type ReturnKind, returnsOf, stockReturns } from "./market.js";
import type { Performance, Portfolio } from "./portfolio.js";

/** What it takes to follow a portfolio through time. */
export interface Setting {
  readonly market: Market;
  readonly returns: ReturnKind;
  /** The simple return of cash in each period. */
  readonly interest?: number;
}

type Invested = Pick<Portfolio, "weights" | "cash">;

export function performanceOf(fund: Float64Array, index: Float64Array, periodsPerYear: number): Performance {
  const differences = fund.map((value, t) => value - index[t]);
  const average = mean(differences);
  const spread = (centre: number): number =>
    Math.sqrt(periodsPerYear * mean(differences.map((difference) => (difference - centre) ** 2)));
  return {
    periods: differences.length,
    trackingError: spread(average),
    rootMeanSquare: spread(0),
    excessReturn: periodsPerYear * average,
  };
}

/** The measures in sample and, where there are later dates, out of sample. */
export function measure(setting: Setting, portfolio: Invested): Pick<Portfolio, "inSample" | "outOfSample"> {
  const { market, returns } = setting;
  const { window, periodsPerYear } = market;
  const inSample = performanceOf(
    inSampleReturns(setting, portfolio),
    indexReturns(market, returns),
    periodsPerYear,
  );
  if (window === market.length) return { inSample };
  const [fund, index] = [laterValues(setting, portfolio), market.index.subarray(window - 1)];
  return {
    inSample,
    outOfSample: performanceOf(returnsOf(fund, returns), returnsOf(index, returns), periodsPerYear),
  };
}

/** The fund's value on every date, per unit of capital at the end of the window, as the measures see it. */
export function fundValues(setting: Setting, portfolio: Invested): Float64Array {
  const { window, length } = setting.market;
  const values = new Float64Array(length);
  values.set(laterValues(setting, portfolio), window - 1);
  const earlier = inSampleReturns(setting, portfolio);
  for (let t = window - 2; t >= 0; t--) {
    values[t] = values[t + 1] / (setting.returns === "log" ? Math.exp(earlier[t]) : 1 + earlier[t]);
  }
  return values;
}

function inSampleReturns(
  { market, returns, interest = 0 }: Setting,
  { weights, cash = 0 }: Invested,
): Float64Array {
  const fit = createFit({
    size: market.stocks,
    rank: market.window - 1,
    loadings: stockReturns(market, returns),
  });
  const earned = cash * (returns === "log" ? Math.log1p(interest) : interest);
  return residuals(fit, weights).map((value) => value + earned);
}

function laterValues({ market, interest = 0 }: Setting, { weights, cash = 0 }: Invested): Float64Array {
  const stocks = heldValue(market, weights).subarray(market.window - 1);
  return stocks.map((value, t) => value + cash * (1 + interest) ** t);
}
