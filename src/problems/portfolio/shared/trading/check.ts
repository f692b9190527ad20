import { indexList } from "../../../../collections/arrays.js";
import type { Facts } from "../../../../framework/problem.js";
import { figure } from "../../../../io/wording.js";
import { limitViolations, tolerance, tooManyRequired } from "../limits.js";
import { mandateInfeasibility } from "../mandate/infeasibility.js";
import {
  describeMandate,
  mandateViolations,
  rangeOf,
  type TradingTerms,
  widestLimits,
} from "../mandate/mandate.js";
import { pricesAt, stockName } from "../market.js";
import { annotatePortfolio, describeMarket, holdingsOf, referTo } from "../output.js";
import type { Portfolio, Trade } from "../portfolio.js";
import { supportOf } from "../vectors.js";
import { cashLeft, type Fund, isLockedIn, isTrade, termsOf, totalCost, tradeCost } from "./fund.js";
import { tradingSegments } from "./segments.js";

/** Costs are far smaller than weights, and so is their tolerance. */
const costTolerance = 0.1 * tolerance;

/** How trading to these weights, which must be well formed, breaks the fund's rules. */
export function tradingViolations(fund: Fund, weights: readonly number[]): string[] {
  const { market, limits, costBudget, held, mandate } = fund;
  const violations = limits
    ? limitViolations(limits, weights, (stock) => stockName(market, stock), mandate?.ranges)
    : [];
  violations.push(...mandateViolations(fund, weights));
  for (const [stock, weight] of weights.entries()) {
    const size = Math.abs(weight - held[stock]);
    const terms = termsOf(fund, stock);
    if (!isTrade(size) || (size >= terms.minTrade - tolerance && size <= terms.maxTrade + tolerance))
      continue;
    violations.push(
      `The trade in ${stockName(market, stock)} is ${figure(size)} of the capital, outside ${terms.minTrade} to ${terms.maxTrade}.`,
    );
  }
  const cost = totalCost(fund, weights);
  if (costBudget !== undefined && cost > costBudget + costTolerance) {
    violations.push(`The trades cost ${figure(cost)} of the capital, and at most ${costBudget} is allowed.`);
  }
  const cash = cashLeft(fund, weights);
  if (cash < -tolerance) {
    violations.push(
      `The stocks${fund.selfFinancing ? " and the costs" : ""} take ${figure(1 - cash)} times the capital.`,
    );
  }
  return violations;
}

/** Why the current holdings cannot be brought within the rules, where that shows without a search. */
export function tradingInfeasibility(fund: Fund): string | undefined {
  const { market, limits, held, mandate } = fund;
  if (!limits) return mandateInfeasibility(fund, false);
  const locked = indexList(market.stocks).filter((stock) => isLockedIn(fund, stock));
  const sizes = ({ minTrade, maxTrade }: TradingTerms): string =>
    `trades from ${minTrade} to ${maxTrade} of the capital`;
  const stuck = locked.find((stock) => tradingSegments(fund, stock).length === 0);
  if (stuck !== undefined) {
    const { minWeight, maxWeight } = rangeOf(fund, stuck);
    return (
      `The weight of ${stockName(market, stuck)} is ${figure(held[stuck])}, and ${sizes(termsOf(fund, stuck))} can neither sell it nor bring ` +
      `it within ${Math.min(minWeight, maxWeight)} to ${maxWeight}. Widen the range of the trades or of the weights.`
    );
  }
  if (locked.length <= limits.holdings)
    return (
      tooManyRequired(widestLimits({ ...fund, limits }), market.stocks) ?? mandateInfeasibility(fund, false)
    );
  const trades = mandate?.terms ? "the sizes that their trades may have" : sizes(fund.terms);
  return (
    `With ${trades}, ${locked.length} of the current holdings cannot be sold out, but at most ${limits.holdings} may ` +
    "stay. Raise --holdings, or widen the range of the trades."
  );
}

export function describeFund(fund: Fund): Facts {
  const { market, capital, held, limits, terms, costBudget, interest } = fund;
  const { minHoldings = 0, ...otherLimits } = limits ?? {};
  return {
    ...describeMarket(market),
    capital: Number(capital.toPrecision(12)),
    currentHoldings: supportOf(held).length,
    ...otherLimits,
    ...(minHoldings > 0 && { minHoldings }),
    ...terms,
    ...(costBudget !== undefined && { costBudget }),
    ...(interest !== 0 && { interest }),
    ...describeMandate(fund),
  };
}

/** The trades that lead to these weights, the largest first. */
function tradesOf(fund: Fund, weights: readonly number[]): Trade[] {
  const { market, capital, held } = fund;
  const prices = pricesAt(market, market.window - 1);
  return indexList(market.stocks)
    .filter((stock) => isTrade(weights[stock] - held[stock]))
    .map((stock) => {
      const change = weights[stock] - held[stock];
      const value = capital * change;
      return {
        ...referTo(market, stock),
        units: value / prices[stock],
        value,
        cost: capital * tradeCost(fund, stock, change),
      };
    })
    .sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
}

/** The weights with the cash, the units, the trades and their costs. */
export function statementOf(fund: Fund, weights: number[]): Portfolio {
  const { market, capital } = fund;
  const prices = pricesAt(market, market.window - 1);
  return {
    weights,
    cash: Math.max(0, cashLeft(fund, weights)),
    capital,
    holdings: holdingsOf(market, weights).map((holding) => ({
      ...holding,
      units: (capital * holding.weight) / prices[holding.stock],
    })),
    trades: tradesOf(fund, weights),
    costs: capital * totalCost(fund, weights),
  };
}

export function annotateTrading(
  fund: Fund & { readonly returns: "simple" },
  { weights }: Portfolio,
): Portfolio {
  return annotatePortfolio(fund, statementOf(fund, weights));
}
