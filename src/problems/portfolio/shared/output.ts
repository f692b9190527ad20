import type { Figure } from "../../../framework/figure.js";
import type { Facts, Problem } from "../../../framework/problem.js";
import { type Cell, formatCsv } from "../../../io/csv.js";
import { printable } from "../../../io/text.js";
import { listOf } from "../../../io/wording.js";
import { mandateMeasures } from "./mandate/mandate.js";
import type { Market } from "./market.js";
import { fundValues, measure, type Setting } from "./performance.js";
import type { Holding, Performance, Portfolio, StockReference } from "./portfolio.js";
import { supportOf } from "./vectors.js";

/** How a problem shows a portfolio. Each part starts from the weights, which is all that a stored result is read for. */
export function presentation<Instance extends Setting>(
  annotate: (instance: Instance, portfolio: Portfolio) => Portfolio,
): Pick<Problem<Instance, Portfolio>, "annotate" | "summarize" | "figures" | "writers"> {
  return {
    annotate,
    summarize: (instance, portfolio) => summarizePortfolio(annotate(instance, portfolio)),
    figures: (instance, { solution }) => portfolioFigures(instance, annotate(instance, solution)),
    writers: { csv: (instance, portfolio) => holdingsCsv(annotate(instance, portfolio)) },
  };
}

export function describeMarket({ stocks, window, length, dates, periodsPerYear }: Market): Facts {
  return {
    stocks,
    window,
    horizon: length - window,
    periodsPerYear,
    ...(dates && { date: dates[window - 1] }),
  };
}

export function referTo({ tickers }: Market, stock: number): StockReference {
  return tickers ? { stock, ticker: tickers[stock] } : { stock };
}

export function holdingsOf(market: Market, weights: readonly number[]): Holding[] {
  return supportOf(weights)
    .map((stock) => ({ ...referTo(market, stock), weight: weights[stock] }))
    .sort((a, b) => b.weight - a.weight);
}

/** Adds the tickers, the list of holdings and the measures. */
export function annotatePortfolio(setting: Setting, portfolio: Portfolio): Portfolio {
  const { market } = setting;
  return {
    ...portfolio,
    ...(market.tickers && { tickers: market.tickers }),
    holdings: portfolio.holdings ?? holdingsOf(market, portfolio.weights),
    ...mandateMeasures(setting, portfolio.weights),
    ...measure(setting, portfolio),
  };
}

export function percent(fraction: number): string {
  return `${(100 * fraction).toFixed(2).replace(/^-(0\.00)$/, "$1")}%`;
}

function labelOf({ stock, ticker }: StockReference): string {
  return ticker ?? `#${stock}`;
}

/** The lines of the terminal summary, from an annotated portfolio. */
export function summarizePortfolio({
  holdings = [],
  cash,
  trades,
  costs = 0,
  groups,
  turnover,
  inSample,
  outOfSample,
}: Portfolio): Facts {
  const heaviest = holdings.slice(0, 5).map((holding) => `${labelOf(holding)} ${percent(holding.weight)}`);
  const inWords = ({ trackingError, excessReturn }: Performance): string =>
    `tracking error ${percent(trackingError)}, excess return ${percent(excessReturn)} a year`;
  return {
    holdings:
      holdings.length === 0 ? 0 : `${holdings.length}: ${heaviest.join(", ")}${holdings[5] ? ", …" : ""}`,
    ...(cash !== undefined && { cash: percent(cash) }),
    ...(trades && { trades: `${trades.length}, at a cost of ${Number(costs.toPrecision(6))}` }),
    ...(groups && {
      groups: listOf(groups.map(({ name, weight }) => `${printable(name)} ${percent(weight)}`)),
    }),
    ...(turnover !== undefined && { turnover: percent(turnover) }),
    ...(inSample && { inSample: inWords(inSample) }),
    ...(outOfSample && { outOfSample: inWords(outOfSample) }),
  };
}

/** A row for each stock that is held or traded, and one for cash. `--current` reads such a table. */
export function holdingsCsv({ holdings = [], trades, cash = 0, capital = 0 }: Portfolio): string {
  const idOf = ({ stock, ticker }: StockReference): Cell => ticker ?? stock;
  if (!trades) {
    const rows = holdings.map((holding) => [idOf(holding), holding.weight]);
    return formatCsv([["ticker", "weight"], ...rows, ...(cash > 0 ? [["cash", cash]] : [])]);
  }
  const tradeOf = new Map(trades.map((trade) => [trade.stock, trade]));
  const held = new Set(holdings.map(({ stock }) => stock));
  const soldOut = trades
    .filter(({ stock }) => !held.has(stock))
    .map((trade) => ({ ...trade, weight: 0, units: 0 }));
  const rows = [...holdings, ...soldOut].map((holding) => {
    const { units = 0, value = 0, cost = 0 } = tradeOf.get(holding.stock) ?? {};
    return [idOf(holding), holding.weight, holding.units, units, value, cost];
  });
  const header = ["ticker", "weight", "units", "traded units", "traded value", "cost"];
  return formatCsv([header, ...rows, ["cash", cash, cash * capital, 0, 0, 0]]);
}

export function weightsFigure({ holdings = [], cash }: Portfolio): Figure {
  const bars = holdings.map((holding) => ({ label: labelOf(holding), value: holding.weight }));
  if (cash) bars.push({ label: "cash", value: cash });
  return { kind: "bars", title: "Weights", y: { label: "Weight", percent: true }, bars };
}

/** The horizontal axis of a figure over time: periods, counted from the end of the window. */
export function overTime(
  { window, dates }: Market,
  values: Float64Array,
  first = 0,
): {
  label: string;
  points: [number, number][];
} {
  return {
    label: `Periods after ${dates?.[window - 1] ?? "the window"}`,
    points: Array.from(values, (value, t) => [first + t - (window - 1), value]),
  };
}

/** The fund against its index, and its weights, from an annotated portfolio. */
export function portfolioFigures(setting: Setting, portfolio: Portfolio): Figure[] {
  const { market } = setting;
  const { index, window, length } = market;
  const fund = overTime(
    market,
    fundValues(setting, portfolio).map((value) => 100 * value),
  );
  const benchmark = overTime(
    market,
    index.map((value) => (100 * value) / index[window - 1]),
  );
  const lines: Figure = {
    kind: "lines",
    title: "Fund against index",
    caption:
      "Per 100 of capital. In sample the weights are constant; afterwards the units are left as they are.",
    x: { label: fund.label },
    y: { label: "Value" },
    series: [
      { name: "Fund", points: fund.points },
      { name: "Index", points: benchmark.points },
    ],
    rules: window < length ? [{ x: 0, label: "End of the window" }] : [],
  };
  return [lines, weightsFigure(portfolio)];
}
