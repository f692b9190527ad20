import { indexList } from "../../../../collections/arrays.js";
import { zeroTolerance } from "../../../../runtime/tolerances.js";
import { Basket } from "../../shared/auto/basket.js";
import { createSelection, type SelectionRules } from "../../shared/auto/selection.js";
import { withBudget } from "../../shared/auto/walk.js";
import { addFits, type Fit, fitValue, meanCurvature, restricted } from "../../shared/fit.js";
import type { RiskAverseInstance } from "../instance.js";

/** The prices tried for a bracket, as multiples of the usual one. At the last, the tracking error hardly counts. */
const prices = { first: 1 / 4, growth: 8, last: 1e7 };
/** False position needs a handful of steps; the limit guards against rounding. */
const mostSteps = 60;
/** A standard deviation this near its limit, relative to it, meets it. That is far within the checker's tolerance. */
const roomTolerance = 1e-10;

/** The tracking error plus the variance at a price. Less price × cap, it is a lower bound on every feasible portfolio. */
export function pricedFit(
  { tracking, risk }: Pick<RiskAverseInstance, "tracking" | "risk">,
  price: number,
): Fit {
  return addFits(tracking, risk, price);
}

/** The rules without the limit on risk, for these assets in this order or else for all. Each asset has one segment. */
export function rulesOf({ market, limits }: RiskAverseInstance, assets?: readonly number[]): SelectionRules {
  return {
    rows: [{ lower: 1, upper: 1 }],
    count: { lower: 1, upper: limits.holdings },
    fullyInvested: true,
    segmentsOf: (k) => [
      {
        lower: limits.minWeight,
        upper: (assets?.[k] ?? k) < market.stocks ? limits.maxWeight : 1,
        slopes: [1],
      },
    ],
  };
}

/** A price at which the variance weighs about as much as the tracking error. */
export function usualPrice({ tracking, risk }: RiskAverseInstance): number {
  return meanCurvature(tracking) / meanCurvature(risk);
}

/**
 * The best weights of these assets within the limit on risk, and that limit's price, if there are any. The variance
 * falls as its price rises, and 1/√variance is nearly linear in it, so a few steps of false position find the price.
 */
export function weightsWithinCap(
  instance: RiskAverseInstance,
  assets: readonly number[],
): { weights: Float64Array; price: number } | undefined {
  const parts = { tracking: restricted(instance.tracking, assets), risk: restricted(instance.risk, assets) };
  const rules = rulesOf(instance, assets);
  const at = (price: number): { price: number; weights: Float64Array; room: number } => {
    const basket = new Basket(
      createSelection(withBudget(pricedFit(parts, price)), rules),
      indexList(assets.length),
    );
    const weights = basket.weights();
    const variance = Math.max(fitValue(parts.risk, weights), zeroTolerance * instance.cap);
    return { price, weights, room: basket.value < Infinity ? Math.sqrt(instance.cap / variance) - 1 : NaN };
  };
  let low = at(0);
  let high = low;
  const usual = meanCurvature(parts.tracking) / meanCurvature(parts.risk);
  for (let price = usual * prices.first; high.room < 0 && price < prices.last * usual; price *= prices.growth)
    [low, high] = [high, at(price)];
  if (!(high.room >= 0)) return undefined;
  let [lowRoom, highRoom] = [low.room, high.room];
  for (let step = 0, side = 0; step < mostSteps && high.price > 0 && high.room > roomTolerance; step++) {
    const next = at((low.price * highRoom - high.price * lowRoom) / (highRoom - lowRoom));
    // The Illinois rule: an end that stays twice in a row counts half, which keeps it from sticking.
    if (next.room >= -roomTolerance)
      [high, highRoom, lowRoom, side] = [next, next.room, lowRoom / (side > 0 ? 2 : 1), 1];
    else [low, lowRoom, highRoom, side] = [next, next.room, highRoom / (side < 0 ? 2 : 1), -1];
  }
  const weights = new Float64Array(instance.tracking.size);
  for (const [k, asset] of assets.entries()) weights[asset] = high.weights[k];
  return { weights, price: high.price };
}
