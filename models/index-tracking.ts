// Index tracking with a holdings limit: the few stocks, and their weights, whose returns follow an index most closely.
//
//   npx matheur solve model models/index-tracking.ts
import { Model, sum } from "matheur";

export interface Market {
  /** By period, then by stock. */
  readonly returns: readonly (readonly number[])[];
  readonly index: readonly number[];
}

export function indexTracking({ returns, index }: Market, holdings: number) {
  const [periods, stocks] = [index.length, returns[0].length];
  const model = new Model("index-tracking");
  const weight = model.variables("weight", [stocks]);
  const held = model.binaries("held", [stocks]);

  // The squares stay squares: with thousands of stocks there is still no covariance matrix.
  const error = (t: number) => sum(stocks, (i) => weight(i).times(returns[t][i])).minus(index[t]);
  model.minimize(sum(periods, (t) => error(t).squared()).dividedBy(periods));
  model.constrain("budget", sum(weight).eq(1));
  model.constrain("holdings", sum(held).le(holdings));
  model.constrain("most", [stocks], (i) => weight(i).le(held(i).times(0.6)));
  model.constrain("least", [stocks], (i) => weight(i).ge(held(i).times(0.05)));
  return { model, weight };
}

// Twelve made-up stocks. The index is 50% of stock 1, 30% of stock 4 and 20% of stock 9, and 0.1% a period on top.
const returns = Array.from({ length: 40 }, (_, t) =>
  Array.from({ length: 12 }, (_, i) => 0.03 * Math.sin((2 * Math.PI * (i + 1) * t) / 40)),
);
export const market: Market = {
  returns,
  index: returns.map((r) => 0.5 * r[1] + 0.3 * r[4] + 0.2 * r[9] + 0.001),
};

export default (): Model => indexTracking(market, 3).model;
