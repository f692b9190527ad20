import { indexList } from "../../../../collections/arrays.js";
import { zeroTolerance } from "../../../../runtime/tolerances.js";
import { Basket } from "../../shared/auto/basket.js";
import { createSelection, type SelectionRules } from "../../shared/auto/selection.js";
import { addFits, type Fit, fitValue, meanCurvature, restricted, withBudget } from "../../shared/fit.js";
import { withMandate } from "../../shared/mandate/rules.js";
import { assetRange, type RiskAverseInstance } from "../instance.js";

/** The prices tried for a bracket, as multiples of the usual one. At the last, the tracking error hardly counts. */
const bracket = { first: 1 / 4, growth: 8, last: 1e7 };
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

/** The rules without the limit on risk. Each asset has one segment, unless a limit on turnover parts it in two. */
export function rulesOf(instance: RiskAverseInstance): SelectionRules {
  const rules: SelectionRules = {
    rows: [{ lower: 1, upper: 1 }],
    count: { lower: 1, upper: instance.limits.holdings },
    fullyInvested: true,
    segmentsOf(asset) {
      const { minWeight, maxWeight } = assetRange(instance, asset);
      return [{ lower: Math.min(minWeight, maxWeight), upper: maxWeight, slopes: [1] }];
    },
  };
  return withMandate(rules, instance);
}

/** The Lagrange multipliers of a portfolio's limits. */
export interface Prices {
  readonly risk: number;
  /** Half the multiplier of each row of the rules. */
  readonly rows: ArrayLike<number>;
}

/** A price at which the variance weighs about as much as the tracking error. */
export function usualPrice({ tracking, risk }: Pick<RiskAverseInstance, "tracking" | "risk">): number {
  return meanCurvature(tracking) / meanCurvature(risk);
}

/**
 * The best weights of these assets within the limit on risk, and their prices, if there are any. The variance
 * falls as its price rises, and 1/√variance is nearly linear in it, so a few steps of false position find the price.
 * An asset with two segments stays in that of its weight in `near`.
 */
export function weightsWithinCap(
  instance: RiskAverseInstance,
  whole: SelectionRules,
  assets: readonly number[],
  near: ArrayLike<number> = [],
): { weights: Float64Array; prices: Prices } | undefined {
  const parts = { tracking: restricted(instance.tracking, assets), risk: restricted(instance.risk, assets) };
  const segments = assets.map((asset) => {
    const [first, second] = whole.segmentsOf(asset);
    return [second && near[asset] > first.upper ? second : first];
  });
  const rules: SelectionRules = { ...whole, segmentsOf: (k) => segments[k] };
  const at = (price: number): { price: number; rows: Float64Array; weights: Float64Array; room: number } => {
    const basket = new Basket(
      createSelection(withBudget(pricedFit(parts, price)), rules),
      indexList(assets.length),
    );
    const weights = basket.weights();
    const variance = Math.max(fitValue(parts.risk, weights), zeroTolerance * instance.cap);
    const rows = basket.multipliers.slice(0, basket.rowCount);
    return {
      price,
      rows,
      weights,
      room: basket.value < Infinity ? Math.sqrt(instance.cap / variance) - 1 : NaN,
    };
  };
  let low = at(0);
  let high = low;
  const usual = usualPrice(parts);
  for (
    let price = usual * bracket.first;
    high.room < 0 && price < bracket.last * usual;
    price *= bracket.growth
  )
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
  return { weights, prices: { risk: high.price, rows: high.rows } };
}
