import { z } from "zod";

/** A solution of a portfolio problem. Only `weights` is read back; the rest is for the reader of a result. */
export interface Portfolio {
  /** For each stock in input order, its share of the capital. */
  readonly weights: number[];
  /** In input order, where the input names its stocks. */
  readonly tickers?: readonly string[];
  /** The share of the capital that is in cash, or in the riskless asset. */
  readonly cash?: number;
  /** The stocks that are held, heaviest first. */
  readonly holdings?: readonly Holding[];
  /** The fund's worth before it trades, in money. */
  readonly capital?: number;
  readonly trades?: readonly Trade[];
  /** What the trades cost, in money. */
  readonly costs?: number;
  /** The weight of each group that has limits. */
  readonly groups?: readonly { readonly name: string; readonly weight: number }[];
  /** Where it is limited: the purchases and the sales together, as a share of the capital. */
  readonly turnover?: number;
  /** Over the window, with the weights held constant. */
  readonly inSample?: Performance;
  /** After the window, with the units left as they are. */
  readonly outOfSample?: Performance;
}

/** A stock by its place in the input, from 0, and by its name if it has one. */
export interface StockReference {
  readonly stock: number;
  readonly ticker?: string;
}

/** A stock in a portfolio. */
export interface Holding extends StockReference {
  readonly weight: number;
  /** Where the capital is known. */
  readonly units?: number;
}

/** A purchase, or with negative units and value a sale. */
export interface Trade extends StockReference {
  readonly units: number;
  readonly value: number;
  readonly cost: number;
}

/** How a fund's returns differ from its index's. Every figure but `variance` is an annualised fraction. */
export interface Performance {
  readonly periods: number;
  /** The standard deviation of the differences. */
  readonly trackingError: number;
  /** The root of their mean square. */
  readonly rootMeanSquare: number;
  /** Their mean. */
  readonly excessReturn: number;
  /** For `enhanced`, out of sample: the mean absolute difference of the fund's value and the index's, per unit of capital. */
  readonly valueDeviation?: number;
  /** For `enhanced`, out of sample: the fund's compound return less the index's. */
  readonly compoundExcessReturn?: number;
  /** For `risk-averse`, out of sample: the variance of the fund's own return. Like its limit, it is for one period. */
  readonly variance?: number;
  /** For `risk-averse`, out of sample: the mean return above the interest, over its standard deviation. */
  readonly sharpeRatio?: number;
  readonly indexSharpeRatio?: number;
}

export const portfolioSolution: z.ZodType<Portfolio> = z.object({ weights: z.array(z.number()) });
