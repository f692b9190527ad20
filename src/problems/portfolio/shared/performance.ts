import { mean, total } from "../../../collections/arrays.js";
import { zeroTolerance } from "../../../runtime/tolerances.js";
import { createFit, residuals } from "./fit.js";
import {
  cashReturn,
  heldValue,
  indexReturns,
  type Market,
  type ReturnKind,
  returnsOf,
  stockReturns,
} from "./market.js";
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

/** Measures (1.47) and (1.48) of Gnägi and Strub (2020). There must be dates after the window. */
export function valueMeasures(setting: Setting, portfolio: Invested): Partial<Performance> {
  const { index, window, length, periodsPerYear } = setting.market;
  const periods = length - window;
  const fund = laterValues(setting, portfolio);
  const benchmark = index.subarray(window - 1).map((value) => value / index[window - 1]);
  const growth = (values: Float64Array): number =>
    (values[periods] / values[0]) ** (periodsPerYear / periods);
  return {
    valueDeviation: periodsPerYear * mean(fund.map((value, t) => Math.abs(value - benchmark[t])).subarray(1)),
    compoundExcessReturn: growth(fund) - growth(benchmark),
  };
}

/** The validation of Lejeune and Samatlı-Paç (2010). A variance takes two later dates, and a Sharpe ratio some risk. */
export function riskMeasures(setting: Setting, portfolio: Invested): Partial<Performance> {
  const { market, returns, interest = 0 } = setting;
  const periods = market.length - market.window;
  if (periods < 2) return {};
  const riskless = cashReturn(interest, returns);
  const [fund, index] = [laterValues(setting, portfolio), market.index.subarray(market.window - 1)].map(
    (values) => {
      const series = returnsOf(values, returns);
      const average = mean(series);
      const variance = total(series.map((value) => (value - average) ** 2)) / (periods - 1);
      const risky = variance > zeroTolerance ** 2;
      return {
        variance,
        ratio: risky ? (average - riskless) * Math.sqrt(market.periodsPerYear / variance) : undefined,
      };
    },
  );
  return { variance: fund.variance, sharpeRatio: fund.ratio, indexSharpeRatio: index.ratio };
}

/** An annotated portfolio with further measures out of sample, if it has any there. */
export function withMeasures(
  setting: Setting,
  portfolio: Portfolio,
  further: typeof valueMeasures,
): Portfolio {
  const { outOfSample } = portfolio;
  return outOfSample
    ? { ...portfolio, outOfSample: { ...outOfSample, ...further(setting, portfolio) } }
    : portfolio;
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
  const earned = cash * cashReturn(interest, returns);
  return residuals(fit, weights).map((value) => value + earned);
}

function laterValues({ market, interest = 0 }: Setting, { weights, cash = 0 }: Invested): Float64Array {
  const stocks = heldValue(market, weights).subarray(market.window - 1);
  return stocks.map((value, t) => value + cash * (1 + interest) ** t);
}
