import type { Range, SelectionRules } from "../search/selection.js";
import { total } from "../vectors.js";
import { type Fund, isLockedIn, tradeCost } from "./fund.js";

/** A range of weights over which a stock's trade costs `rate` × weight + `charge`, as shares of the capital. */
interface TradingStance extends Range {
  readonly rate: number;
  readonly charge: number;
}

/** The ways to go on holding a stock that the rules allow: as it is, after a purchase, and after a sale. */
export function tradingStances({ held, terms, limits, capital }: Fund, stock: number): TradingStance[] {
  const { minTrade, maxTrade, buyCost, sellCost } = terms;
  const now = held[stock];
  const fixed = terms.fixedCost / capital;
  const buy = { lower: now + minTrade, upper: now + maxTrade, rate: buyCost, charge: fixed - buyCost * now };
  const sell = {
    lower: now - maxTrade,
    upper: now - minTrade,
    rate: -sellCost,
    charge: fixed + sellCost * now,
  };
  const { minWeight = 0, maxWeight = 1 } = limits ?? {};
  return (now > 0 ? [{ lower: now, upper: now, rate: 0, charge: 0 }, buy, sell] : [buy])
    .map((stance) => ({
      ...stance,
      lower: Math.max(stance.lower, minWeight),
      upper: Math.min(stance.upper, maxWeight),
    }))
    .filter(({ lower, upper }) => lower <= upper + 1e-9)
    .map((stance) => ({ ...stance, lower: Math.min(stance.lower, stance.upper) }));
}

/**
 * A fund's rules for the search. The rows are the budget and then any limit on costs. They begin from the cost of
 * selling everything, and a stance's charge takes its stock's part of that back.
 */
export function tradingRules(fund: Fund): SelectionRules {
  const { market, held, limits, costBudget, selfFinancing } = fund;
  const saleCosts = held.map((weight) => tradeCost(fund, -weight));
  const financed = selfFinancing ? 1 : 0;
  const budgets = [
    1 - financed * total(saleCosts),
    ...(costBudget === undefined ? [] : [costBudget - total(saleCosts)]),
  ];
  return {
    rows: budgets.map((upper) => ({ lower: -Infinity, upper })),
    count: { lower: limits?.minHoldings ?? 0, upper: limits?.holdings ?? market.stocks },
    isForced: (stock) => isLockedIn(fund, stock),
    stancesOf: (stock) =>
      tradingStances(fund, stock).map(({ lower, upper, rate, charge }) => ({
        lower,
        upper,
        slopes: [1 + financed * rate, rate].slice(0, budgets.length),
        charges: [financed, 1].slice(0, budgets.length).map((share) => share * (charge - saleCosts[stock])),
      })),
  };
}
