import type { SizeReductionOptions } from "../../../algorithms/neighbourhood-search/size-reduction.js";
import type { Formulations } from "../../../framework/formulation.js";
import type { MethodRun } from "../../../framework/method-run.js";
import { sum } from "../../../model/expression.js";
import type { SelectionRules, WeightSegment } from "../shared/auto/selection.js";
import { construct } from "../shared/construction.js";
import { withMandate } from "../shared/mandate/rules.js";
import { minimize } from "../shared/objective.js";
import type { Portfolio } from "../shared/portfolio.js";
import type { Programme } from "../shared/programme.js";
import { cashLeft } from "../shared/trading/fund.js";
import { buildTrading, type TradingModel, type TradingScope, tradingSize } from "../shared/trading/model.js";
import { tradingRules } from "../shared/trading/segments.js";
import { targetExcess } from "./check.js";
import type { EnhancedInstance } from "./instance.js";

/** The row of returns is written in basis points, so that solvers' absolute tolerances suit it. */
const basisPoints = 1e4;

function buildConstraints(instance: EnhancedInstance, scope: TradingScope): TradingModel {
  const { variant, meanReturns, indexReturn, minExcess } = instance;
  const trading = buildTrading(instance, scope);
  if (variant === "m-l1") return trading;
  const expected = sum(
    Array.from(trading.weights, ([i, weight]) => weight.times(basisPoints * meanReturns[i])),
  );
  trading.model.constrain("excess", expected.ge(basisPoints * (indexReturn + minExcess)));
  return trading;
}

/** M-Q, M-L, M-L1 or M-L2, as the instance's objective says. */
export function buildEnhanced(instance: EnhancedInstance, scope: TradingScope = {}): TradingModel {
  const trading = buildConstraints(instance, scope);
  const { model, weights } = trading;
  if (instance.variant === "m-l1") {
    weights.set(instance.market.stocks + 1, model.variable("targetExcess", { lower: instance.minExcess }));
  }
  minimize(model, instance.objective, weights);
  return trading;
}

export const formulations: Formulations<EnhancedInstance, Portfolio> = {
  reduced: {
    summary:
      "The model that --objective names, with one binary for a stock that is not held yet (Gnägi and Strub 2020)",
    size: tradingSize,
    build: (instance) => buildEnhanced(instance),
  },
  full: {
    summary: "The same with binaries for buying, selling and holding every stock",
    size: tradingSize,
    build: (instance) => buildEnhanced(instance, { reduced: false }),
  },
};

/** Offers the run the solution of M-C. Without index weights it trades as little as it can. */
export function constructPortfolio(
  instance: EnhancedInstance,
  run: MethodRun<Portfolio>,
  options: SizeReductionOptions,
): Promise<void> {
  const { indexWeights } = instance.market;
  const construction = {
    fund: instance,
    benchmark: indexWeights ?? instance.held,
    scores: indexWeights ?? instance.meanReturns,
    constraints: (stocks: readonly number[]) => buildConstraints(instance, { stocks }),
  };
  return construct(construction, run, options);
}

/** Cash is an asset that is always held, which makes the budget an equation. The last row is the excess return. */
function searchRules(instance: EnhancedInstance): SelectionRules {
  const { market, variant, meanReturns, indexReturn, minExcess } = instance;
  const { rows, count, segmentsOf, isForced } = tradingRules(instance);
  const [budget, costs] = rows;
  const further: WeightSegment[] = [{ lower: 0, upper: 1, slopes: [1, 0] }];
  if (variant === "m-l1") further.push({ lower: minExcess, upper: Infinity, slopes: [0, 0] });
  const excess =
    variant === "m-l1" ? [] : [{ lower: basisPoints * (indexReturn + minExcess), upper: Infinity }];
  return {
    rows: [{ lower: budget.upper, upper: budget.upper }, costs, ...excess],
    count: { lower: count.lower + further.length, upper: count.upper + further.length },
    isForced: (asset) => asset >= market.stocks || Boolean(isForced?.(asset)),
    segmentsOf: (asset) =>
      (asset < market.stocks ? segmentsOf(asset) : [further[asset - market.stocks]]).map(
        ({ slopes, charges = [0, 0], ...range }) => ({
          ...range,
          slopes: [...slopes, ...excess.map(() => basisPoints * meanReturns[asset])],
          charges: [...charges, ...excess.map(() => 0)],
        }),
      ),
  };
}

export function enhancedProgramme(instance: EnhancedInstance): Programme {
  return {
    stocks: instance.market.stocks,
    objective: instance.objective,
    rules: withMandate(searchRules(instance), instance),
    async begin(run): Promise<void> {
      if (run.offerIfFeasible({ weights: Array.from(instance.held) })) return;
      await constructPortfolio(instance, run, { solutionLimit: 1 });
    },
    extend: (weights) => [
      ...weights,
      cashLeft(instance, weights),
      ...(instance.variant === "m-l1" ? [targetExcess(instance, weights)] : []),
    ],
    build: (stocks) => buildEnhanced(instance, { stocks }),
  };
}
