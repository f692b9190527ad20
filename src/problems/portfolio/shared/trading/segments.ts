import { total } from "../../../../collections/arrays.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import type { Range, SelectionRules } from "../auto/selection.js";
import { rangeOf } from "../mandate/mandate.js";
import { type Fund, isLockedIn, termsOf, tradeCost } from "./fund.js";

/** A range of weights over which a stock's trade costs `rate` × weight + `charge`, as shares of the capital. */
interface TradingSegment extends Range {
  readonly rate: number;
  readonly charge: number;
}

/** The ways to go on holding a stock that the rules allow: as it is, after a purchase, and after a sale. */
export function tradingSegments(fund: Fund, stock: number): TradingSegment[] {
  const { held, capital } = fund;
  const { minTrade, maxTrade, buyCost, sellCost, fixedCost } = termsOf(fund, stock);
  const now = held[stock];
  const fixed = fixedCost / capital;
  const buy = { lower: now + minTrade, upper: now + maxTrade, rate: buyCost, charge: fixed - buyCost * now };
  const sell = {
    lower: now - maxTrade,
    upper: now - minTrade,
    rate: -sellCost,
    charge: fixed + sellCost * now,
  };
  const { minWeight, maxWeight } = rangeOf(fund, stock);
  return (now > 0 ? [{ lower: now, upper: now, rate: 0, charge: 0 }, buy, sell] : [buy])
    .map((segment) => ({
      ...segment,
      lower: Math.max(segment.lower, minWeight),
      upper: Math.min(segment.upper, maxWeight),
    }))
    .filter(({ lower, upper }) => lower <= upper + roundingTolerance)
    .map((segment) => ({ ...segment, lower: Math.min(segment.lower, segment.upper) }));
}

/**
 * A fund's rules for the search. The rows are the budget and then any limit on costs. They begin from the cost of
 * selling everything, and a segment's charge takes its stock's part of that back.
 */
export function tradingRules(fund: Fund): SelectionRules {
  const { market, held, limits, costBudget, selfFinancing } = fund;
  const saleCosts = held.map((weight, stock) => tradeCost(fund, stock, -weight));
  const financed = selfFinancing ? 1 : 0;
  const budgets = [
    1 - financed * total(saleCosts),
    ...(costBudget === undefined ? [] : [costBudget - total(saleCosts)]),
  ];
  return {
    rows: budgets.map((upper) => ({ lower: -Infinity, upper })),
    count: { lower: limits?.minHoldings ?? 0, upper: limits?.holdings ?? market.stocks },
    isForced: (stock) => isLockedIn(fund, stock),
    segmentsOf: (stock) =>
      tradingSegments(fund, stock).map(({ lower, upper, rate, charge }) => ({
        lower,
        upper,
        slopes: [1 + financed * rate, rate].slice(0, budgets.length),
        charges: [financed, 1].slice(0, budgets.length).map((share) => share * (charge - saleCosts[stock])),
      })),
  };
}
