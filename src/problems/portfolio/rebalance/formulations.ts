import { total } from "../../../collections/arrays.js";
import type { Formulations } from "../../../framework/formulation.js";
import { sum } from "../../../model/expression.js";
import { construct } from "../shared/construction.js";
import { createFit } from "../shared/fit.js";
import { withMandate } from "../shared/mandate/rules.js";
import { indexReturns, stockReturns } from "../shared/market.js";
import { minimize, type Objective } from "../shared/objective.js";
import type { Portfolio } from "../shared/portfolio.js";
import type { Programme } from "../shared/programme.js";
import type { Fund } from "../shared/trading/fund.js";
import { buildTrading, type TradingModel, type TradingScope, tradingSize } from "../shared/trading/model.js";
import { tradingRules } from "../shared/trading/segments.js";
import { valueFit } from "../shared/trading/values.js";
import type { RebalanceInstance } from "./instance.js";

function objectiveOf({ market, criterion, capital }: RebalanceInstance): Objective {
  const { stocks: size, window } = market;
  if (criterion === "ret") {
    const parts = { loadings: stockReturns(market, "simple"), target: indexReturns(market, "simple") };
    return {
      loss: "absolute",
      fit: createFit({ size, rank: window - 1, ...parts }),
      scale: 1 / (window - 1),
    };
  }
  const values = valueFit(market);
  if (criterion === "val") return { loss: "absolute", fit: values, scale: capital };
  // NEW scales the index to the stocks held, which makes the last date's residual zero. Its place is taken by the
  // second term, (Σₜ Iₜ / I_T) (1 − Σx), which is never negative.
  const penalty = total(values.target);
  const last = window - 1;
  const loadings = values.loadings.map((value, k) =>
    k % window === last ? penalty : value - values.target[k % window],
  );
  const target = new Float64Array(window).fill(penalty, last);
  return { loss: "absolute", fit: createFit({ size, rank: window, loadings, target }), scale: capital };
}

/**
 * The valid inequality of Strub and Baumann (2018): the most that a self-financing fund can have in stocks, as a share
 * of its capital. More purchases can take in more, but cost more, and their number is whole.
 */
export function mostInvested({ held, terms, mandate, capital }: Fund): number {
  // Where stocks have their own terms, it holds for the most favourable of each.
  const all = mandate?.terms ?? [terms];
  const buyCost = all.reduce((least, own) => Math.min(least, own.buyCost), Infinity);
  const maxTrade = all.reduce((most, own) => Math.max(most, own.maxTrade), 0);
  const fixedCost = all.reduce((least, own) => Math.min(least, own.fixedCost), Infinity) / capital;
  const cash = 1 - total(held);
  const purchases = Math.max(0, cash / ((1 + buyCost) * maxTrade + fixedCost || 1));
  const gain = (count: number): number =>
    Math.min(maxTrade * count, (cash - fixedCost * count) / (1 + buyCost));
  return total(held) + Math.max(gain(Math.floor(purchases)), gain(Math.ceil(purchases)));
}

function buildRebalance(
  instance: RebalanceInstance,
  objective: Objective,
  scope: TradingScope,
): TradingModel {
  const trading = buildTrading(instance, scope);
  const { model, weights } = trading;
  weights.delete(instance.market.stocks);
  minimize(model, objective, weights);
  if (instance.selfFinancing && scope.reduced !== false) {
    model.constrain("invested", sum(weights.values()).le(mostInvested(instance)));
  }
  return trading;
}

/** Each is the model of one decision. */
export const formulations: Formulations<RebalanceInstance, Portfolio> = {
  strengthened: {
    summary:
      "No sales of stocks that are not held, and a cut on the amount invested (Strub and Baumann 2018)",
    size: tradingSize,
    build: (instance) => buildRebalance(instance, objectiveOf(instance), {}),
  },
  basic: {
    summary: "Binaries for buying and selling every stock",
    size: tradingSize,
    build: (instance) => buildRebalance(instance, objectiveOf(instance), { reduced: false }),
  },
};

export function rebalanceProgramme(instance: RebalanceInstance): Programme {
  const { market, held } = instance;
  const objective = objectiveOf(instance);
  return {
    stocks: market.stocks,
    objective,
    rules: withMandate(tradingRules(instance), instance),
    async begin(run): Promise<void> {
      if (run.offerIfFeasible({ weights: Array.from(held) })) return;
      const constraints = (stocks: readonly number[]): TradingModel => buildTrading(instance, { stocks });
      await construct({ fund: instance, benchmark: held, scores: held, constraints }, run, {
        solutionLimit: 1,
      });
    },
    extend: (weights) => weights,
    build: (stocks) => buildRebalance(instance, objective, { stocks }),
  };
}
