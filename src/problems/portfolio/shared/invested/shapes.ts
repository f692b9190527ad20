import { indexList } from "../../../../collections/arrays.js";
import { figure } from "../../../../io/wording.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { gramEntry, linearEntry } from "../fit.js";
import { tooManyRequired } from "../limits.js";
import { mandateInfeasibility } from "../mandate/infeasibility.js";
import { widestLimits } from "../mandate/mandate.js";
import type { Portfolio } from "../portfolio.js";
import type { InvestedInstance } from "./instance.js";

/** A first portfolio of more stocks than this would only slow the search's first steps. */
const mostFirstHoldings = 100;
/** Stands for any number of stocks, in finding out how many holdings the weights would take. */
const manyStocks = 10_000;

/** A number of holdings that allows feasible weights, and the fewest of them that must then be above the threshold. */
export interface Shape {
  readonly count: number;
  readonly large: number;
}

/** The greatest weight that does not count as large. */
export function largestSmallWeight(instance: InvestedInstance): number {
  return Math.min(widestLimits(instance).maxWeight, instance.concentration?.threshold ?? 1);
}

/** Every feasible shape, by rising count. Without a mandate the stocks are alike, so this settles feasibility. */
export function feasibleShapes(instance: InvestedInstance): Shape[] {
  const { market, limits, concentration } = instance;
  const { minWeight, maxWeight } = widestLimits(instance);
  const small = largestSmallWeight(instance);
  const largeTotal = concentration?.total ?? 0;
  const mostLarge = maxWeight > small ? Math.ceil(largeTotal / maxWeight) : 0;
  const shapes: Shape[] = [];
  for (
    let count = Math.max(1, limits.minHoldings);
    count <= Math.min(limits.holdings, market.stocks);
    count++
  ) {
    if (count * minWeight > 1 + roundingTolerance) break;
    const [fewest, most] = minWeight > small ? [count, count] : [0, Math.min(count, mostLarge)];
    for (let large = fewest; large <= most && large * minWeight <= largeTotal + roundingTolerance; large++) {
      if ((count - large) * small + Math.min(largeTotal, large * maxWeight) < 1 - roundingTolerance) continue;
      shapes.push({ count, large });
      break;
    }
  }
  return shapes;
}

export function infeasibility(instance: InvestedInstance): string | undefined {
  if (feasibleShapes(instance).length > 0) return mandateInfeasibility(instance, true);
  const { market, concentration } = instance;
  const limits = widestLimits(instance);
  const { minWeight, maxWeight } = limits;
  const count = Math.min(limits.holdings, market.stocks);
  const more = count < market.stocks ? "Raise --holdings" : "Add stocks";
  const tooMany = tooManyRequired(limits, market.stocks);
  if (tooMany) return tooMany;
  if (count * maxWeight < 1 - roundingTolerance) {
    return (
      `${count} holdings of at most ${maxWeight} each add up to only ${figure(count * maxWeight)}, less than 1. ` +
      `${more}, or raise --max-weight.`
    );
  }
  const unlimited = {
    market: { ...market, stocks: manyStocks },
    limits: { ...limits, holdings: manyStocks },
  };
  const [fewest] = feasibleShapes({ ...instance, ...unlimited });
  const rule = concentration
    ? `, with those above ${concentration.threshold} adding up to at most ${concentration.total}`
    : "";
  return fewest
    ? `It takes ${fewest.count} holdings, not ${count}, to invest all of the capital at weights of at most ${maxWeight}${rule}. ${more}.`
    : `No number of weights from ${minWeight} to ${maxWeight} adds up to 1${rule}. Widen their range.`;
}

/** For each stock, the objective of holding it alone, less a constant. */
export function ownErrors({ market, objective: { fit } }: InvestedInstance): number[] {
  return indexList(market.stocks).map((stock) => gramEntry(fit, stock, stock) - 2 * linearEntry(fit, stock));
}

/** A feasible portfolio of the stocks that fit best on their own. There must be a feasible shape, and no mandate. */
export function firstPortfolio(instance: InvestedInstance): Portfolio {
  const { market, limits } = instance;
  const shapes = feasibleShapes(instance);
  const { count, large } = shapes.findLast((shape) => shape.count <= mostFirstHoldings) ?? shapes[0];
  const stocks = indexList(market.stocks);
  const errors = ownErrors(instance);
  const largeTotal =
    large === 0 ? 0 : Math.max(large * limits.minWeight, 1 - (count - large) * largestSmallWeight(instance));
  const weights = new Array<number>(market.stocks).fill(0);
  for (const [rank, stock] of stocks
    .sort((a, b) => errors[a] - errors[b])
    .slice(0, count)
    .entries()) {
    weights[stock] = rank < large ? largeTotal / large : (1 - largeTotal) / (count - large);
  }
  return { weights };
}

/** The portfolio that holds these of `size` stocks in equal parts. */
export function equallyWeighted(size: number, stocks: readonly number[]): Portfolio {
  const weights = new Array<number>(size).fill(0);
  for (const stock of stocks) weights[stock] = 1 / stocks.length;
  return { weights };
}
