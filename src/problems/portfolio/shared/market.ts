import { indexList } from "../../../collections/arrays.js";
import { quoted } from "../../../io/text.js";

/** How a change of price becomes a return. */
export type ReturnKind = "log" | "simple";

/** The prices of some stocks and their index at evenly spaced dates, oldest first, and what else is known of them. */
export interface Market {
  readonly stocks: number;
  /** The number of dates. */
  readonly length: number;
  /** The first so many dates are in sample. A portfolio is chosen on the last of them. */
  readonly window: number;
  /** `length` prices for each stock in turn. */
  readonly prices: Float64Array;
  readonly index: Float64Array;
  readonly periodsPerYear: number;
  readonly tickers?: readonly string[];
  readonly dates?: readonly string[];
  /** The stocks' shares of the index at the end of the window. They add up to 1. */
  readonly indexWeights?: Float64Array;
  /** For each factor, its return up to each date. The first entry is not used. */
  readonly factors?: readonly Float64Array[];
  /** The money paid into the fund, or taken out, on each date. */
  readonly flows?: Float64Array;
  readonly current?: CurrentHoldings;
}

/** What a fund holds before it trades. */
export interface CurrentHoldings {
  /** Values are money; weights are fractions of the capital. */
  readonly measure: "units" | "value" | "weight";
  readonly amounts: Float64Array;
  /** In money, unless the measure is "weight". */
  readonly cash: number;
}

/** A market as a file gives it, which may lack an index. */
export type MarketDraft = Omit<Market, "index"> & Partial<Pick<Market, "index">>;

export function pricesOf({ prices, length }: MarketDraft, stock: number): Float64Array {
  return prices.subarray(stock * length, (stock + 1) * length);
}

/** Every stock's price on one date. */
export function pricesAt({ prices, length, stocks }: MarketDraft, date: number): Float64Array {
  return Float64Array.from({ length: stocks }, (_, stock) => prices[stock * length + date]);
}

/** The returns between successive values; one fewer than there are values. */
export function returnsOf(values: Float64Array, kind: ReturnKind): Float64Array {
  return values
    .subarray(1)
    .map((value, t) => (kind === "log" ? Math.log(value / values[t]) : value / values[t] - 1));
}

/** The return of cash that earns this simple interest in each period. */
export function cashReturn(interest: number, kind: ReturnKind): number {
  return kind === "log" ? Math.log1p(interest) : interest;
}

/** The `window − 1` in-sample returns of each stock in turn, and then zeros for `extra` further assets. */
export function stockReturns(market: MarketDraft, kind: ReturnKind, extra = 0): Float64Array {
  const { stocks, window } = market;
  const returns = new Float64Array((stocks + extra) * (window - 1));
  for (let stock = 0; stock < stocks; stock++) {
    returns.set(returnsOf(pricesOf(market, stock).subarray(0, window), kind), stock * (window - 1));
  }
  return returns;
}

/** The index's in-sample returns. */
export function indexReturns({ index, window }: Market, kind: ReturnKind): Float64Array {
  return returnsOf(index.subarray(0, window), kind);
}

/** On every date, the value of the units that have these weights at the end of the window. */
export function heldValue(market: MarketDraft, weights: ArrayLike<number>): Float64Array {
  const values = new Float64Array(market.length);
  for (let stock = 0; stock < market.stocks; stock++) {
    if (weights[stock] === 0) continue;
    const prices = pricesOf(market, stock);
    const units = weights[stock] / prices[market.window - 1];
    for (let t = 0; t < values.length; t++) values[t] += units * prices[t];
  }
  return values;
}

/** Each stock's number by its ticker or, without tickers, by that number as text. */
export function stockNumbers({ tickers, stocks }: MarketDraft): Map<string, number> {
  return new Map(indexList(stocks).map((stock) => [tickers?.[stock] ?? String(stock), stock]));
}

/** A stock as a message names it. */
export function stockName({ tickers }: Pick<Market, "tickers">, stock: number): string {
  return tickers ? quoted(tickers[stock]) : `stock ${stock}`;
}
