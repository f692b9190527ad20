import { indexList, total } from "../../../../collections/arrays.js";
import type { Formulated } from "../../../../framework/formulation.js";
import { type Expression, sum } from "../../../../model/expression.js";
import type { Variables } from "../../../../model/family.js";
import { Model } from "../../../../model/model.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { rangeOf } from "../mandate/mandate.js";
import { writeMandate } from "../mandate/model.js";
import type { Portfolio } from "../portfolio.js";
import { fillIn } from "../programme.js";
import { cashLeft, type Fund, isLockedIn, isTrade, termsOf, tradeCost } from "./fund.js";

/** Which part of a fund's problem to write. */
export interface TradingScope {
  /** The stocks that may be held, among them all that are locked in. The others are sold. The default is all. */
  readonly stocks?: readonly number[];
  /** Stocks that must be held. */
  readonly forced?: ReadonlySet<number>;
  /** False keeps the variables for selling a stock even where the fund holds none of it. */
  readonly reduced?: boolean;
}

/** A fund's constraints, still without an objective. */
export interface TradingModel extends Formulated<Portfolio> {
  /** By asset: the stocks, and after them cash. */
  readonly weights: Map<number, Expression>;
  /** For a fund with holding limits, and otherwise only for the stocks that it does not hold yet. */
  readonly held: Variables<[number]>;
  readonly cash: Expression;
  encode(portfolio: Portfolio): Float64Array;
}

/** About the coefficients of a fund's whole model: for each stock, one for each date and those of its own rows. */
export function tradingSize({ market }: Fund): number {
  return market.stocks * (market.window + 25);
}

/** Writes the trades, their costs, the budget and the holding limits, all as shares of the capital. */
export function buildTrading(fund: Fund, scope: TradingScope = {}): TradingModel {
  const { market, limits, costBudget, held: before } = fund;
  const { stocks = indexList(market.stocks), forced, reduced = true } = scope;
  const minTrade = (i: number): number => termsOf(fund, i).minTrade;
  const maxTrade = (i: number): number => termsOf(fund, i).maxTrade;
  const minWeight = (i: number): number => rangeOf(fund, i).minWeight;
  const maxWeight = (i: number): number => rangeOf(fund, i).maxWeight;
  // A stock that is new to the fund is held exactly if it is bought, so one binary serves for both.
  const isNew = (i: number): boolean => reduced && before[i] === 0;
  const old = stocks.filter((i) => !isNew(i));

  const model = new Model("portfolio");
  const weight = model.variables("weight", [stocks], { upper: maxWeight });
  const cash = model.variable("cash", { upper: 1 });
  const held = model.binaries("held", [stocks], {
    where: (i) => limits !== undefined || isNew(i),
    lower: (i) => Number(forced?.has(i) || isLockedIn(fund, i)),
  });
  const bought = model.variables("bought", [old]);
  const sold = model.variables("sold", [old]);
  const buys = model.binaries("buys", [old]);
  const sells = model.binaries("sells", [old], {
    upper: (i) => Number(!reduced || before[i] >= minTrade(i) - roundingTolerance),
  });

  model.constrain("trade", [old], (i) => bought(i).minus(sold(i)).eq(weight(i).minus(before[i])));
  model.constrain("leastPurchase", [old], (i) => minTrade(i) > 0 && bought(i).ge(buys(i).times(minTrade(i))));
  model.constrain("mostPurchase", [old], (i) => bought(i).le(buys(i).times(maxTrade(i))));
  model.constrain("leastSale", [old], (i) => minTrade(i) > 0 && sold(i).ge(sells(i).times(minTrade(i))));
  model.constrain("mostSale", [old], (i) =>
    sold(i).le(sells(i).times(reduced ? Math.min(maxTrade(i), before[i]) : maxTrade(i))),
  );
  model.constrain("oneWay", [old], (i) => buys(i).plus(sells(i)).le(1));
  const least = (i: number): number => (isNew(i) ? Math.max(minWeight(i), minTrade(i)) : minWeight(i));
  const most = (i: number): number => (isNew(i) ? Math.min(maxWeight(i), maxTrade(i)) : maxWeight(i));
  model.constrain(
    "least",
    [stocks],
    (i) => held.has(i) && least(i) > 0 && weight(i).ge(held(i).times(least(i))),
  );
  model.constrain("most", [stocks], (i) => held.has(i) && weight(i).le(held(i).times(most(i))));
  if (limits)
    model.constrain("holdings", sum(held).between(limits.minHoldings || -Infinity, limits.holdings));

  const costOf = (i: number): Expression => {
    const { buyCost, sellCost, fixedCost: fee } = termsOf(fund, i);
    const fixedCost = fee / fund.capital;
    return isNew(i)
      ? weight(i).times(buyCost).plus(held(i).times(fixedCost))
      : sum([bought(i).times(buyCost), sold(i).times(sellCost), buys(i).plus(sells(i)).times(fixedCost)]);
  };
  const costs = sum(stocks, costOf).plus(
    total(before.map((share, i) => (weight.has(i) ? 0 : tradeCost(fund, i, -share)))),
  );
  model.constrain(
    "budget",
    sum(weight)
      .plus(cash)
      .plus(fund.selfFinancing ? costs : 0)
      .eq(1),
  );
  if (costBudget !== undefined) model.constrain("costs", costs.le(costBudget));
  const encodeMandate = writeMandate(fund, { model, stocks, weight, held });

  return {
    model,
    weights: new Map([...stocks.map((i): [number, Expression] => [i, weight(i)]), [market.stocks, cash]]),
    held,
    cash,
    decode(values): Portfolio {
      const weights = new Array<number>(market.stocks).fill(0);
      for (const i of stocks) {
        const untouched = !isNew(i) && values[buys(i).column] + values[sells(i).column] < 0.5;
        const gone =
          (held.has(i) && values[held(i).column] < 0.5) || values[weight(i).column] < roundingTolerance;
        if (untouched) weights[i] = before[i];
        else if (!gone) weights[i] = values[weight(i).column];
      }
      return { weights };
    },
    encode({ weights }): Float64Array {
      const start = new Float64Array(model.columnCount).fill(NaN);
      const change = (i: number): number => (isTrade(weights[i] - before[i]) ? weights[i] - before[i] : 0);
      start[cash.column] = Math.max(0, cashLeft(fund, weights));
      fillIn(start, weight, (i) => weights[i]);
      fillIn(start, held, (i) => weights[i] > 0);
      fillIn(start, bought, (i) => Math.max(0, change(i)));
      fillIn(start, sold, (i) => Math.max(0, -change(i)));
      fillIn(start, buys, (i) => change(i) > 0);
      fillIn(start, sells, (i) => change(i) < 0);
      encodeMandate(start, weights);
      return start;
    },
  };
}
