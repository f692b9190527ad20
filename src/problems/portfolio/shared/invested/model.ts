import { indexList } from "../../../../collections/arrays.js";
import type { Formulated, Formulation } from "../../../../framework/formulation.js";
import { sum } from "../../../../model/expression.js";
import type { Variables } from "../../../../model/family.js";
import { Model } from "../../../../model/model.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { tolerance } from "../limits.js";
import { minimize } from "../objective.js";
import type { Portfolio } from "../portfolio.js";
import { fillIn, type Programme } from "../programme.js";
import type { Concentration, InvestedInstance } from "./instance.js";
import { feasibleShapes, firstPortfolio, largestSmallWeight } from "./shapes.js";

/** What a way of writing the concentration rule is given. */
export interface RuleRequest extends Concentration {
  readonly model: Model;
  readonly stocks: readonly number[];
  readonly weight: Variables<[number]>;
  readonly maxWeight: number;
}

/** Writes the concentration rule, and returns the binaries that allow a weight above the threshold. */
export type RuleWriter = (request: RuleRequest) => Variables<[number]>;

/** Strub and Trautmann's (2018) rows: `excess` is the part of a weight above the threshold. */
const writeExcessRule: RuleWriter = ({ model, stocks, weight, threshold, total, maxWeight }) => {
  const excess = model.variables("excess", [stocks]);
  const large = model.binaries("large", [stocks]);
  model.constrain("above", [stocks], (i) => weight(i).minus(threshold).le(excess(i)));
  model.constrain("flagged", [stocks], (i) =>
    excess(i).le(large(i).times(Math.max(0, maxWeight - threshold))),
  );
  model.constrain("concentration", sum(stocks, (i) => excess(i).plus(large(i).times(threshold))).le(total));
  return large;
};

export interface InvestedModel extends Formulated<Portfolio> {
  readonly held: Variables<[number]>;
  encode(portfolio: Portfolio): Float64Array;
}

/** The model in which only `stocks` may be held. */
export function buildInvested(
  instance: InvestedInstance,
  stocks: readonly number[] = indexList(instance.market.stocks),
  writeRule: RuleWriter = writeExcessRule,
): InvestedModel {
  const { market, limits, concentration, objective } = instance;
  const { minWeight, maxWeight } = limits;
  const model = new Model("portfolio");
  const weight = model.variables("weight", [stocks], { upper: maxWeight });
  const held = model.binaries("held", [stocks]);
  minimize(model, objective, new Map(stocks.map((i) => [i, weight(i)])));
  model.constrain("budget", sum(weight).eq(1));
  const fewest = feasibleShapes(instance)[0]?.count ?? limits.minHoldings;
  model.constrain("holdings", sum(held).between(fewest, limits.holdings));
  model.constrain("least", [stocks], (i) => minWeight > 0 && weight(i).ge(held(i).times(minWeight)));
  model.constrain("most", [stocks], (i) => weight(i).le(held(i).times(maxWeight)));
  const large = concentration && writeRule({ model, stocks, weight, maxWeight, ...concentration });

  return {
    model,
    held,
    decode(values): Portfolio {
      const weights = new Array<number>(market.stocks).fill(0);
      for (const i of stocks) {
        if (values[held(i).column] < 0.5 || values[weight(i).column] < roundingTolerance) continue;
        const ceiling = large && values[large(i).column] > 0.5 ? maxWeight : largestSmallWeight(instance);
        weights[i] = Math.min(ceiling, Math.max(minWeight, values[weight(i).column]));
      }
      return { weights };
    },
    encode({ weights }): Float64Array {
      const start = new Float64Array(model.columnCount).fill(NaN);
      fillIn(start, weight, (i) => weights[i]);
      fillIn(start, held, (i) => weights[i] > 0);
      if (large) fillIn(start, large, (i) => weights[i] > concentration.threshold + tolerance);
      return start;
    },
  };
}

export function investedFormulation(
  summary: string,
  writeRule?: RuleWriter,
): Formulation<InvestedInstance, Portfolio> {
  return {
    summary,
    size: ({ market }) => market.stocks * (market.window + 10),
    build: (instance) => buildInvested(instance, undefined, writeRule),
  };
}

export function investedProgramme(instance: InvestedInstance): Programme {
  const { market, limits, concentration, objective } = instance;
  const { minWeight: lower, maxWeight: upper } = limits;
  const budget = { lower: 1, upper: 1 };
  const binds = concentration !== undefined && upper > concentration.threshold;
  const segments = binds
    ? [
        { lower, upper: concentration.threshold, slopes: [1, 0] },
        { lower, upper, slopes: [1, 1] },
      ]
    : [{ lower, upper, slopes: [1] }];
  const counts = feasibleShapes(instance).map(({ count }) => count);
  return {
    stocks: market.stocks,
    objective,
    rules: {
      rows: binds ? [budget, { lower: -Infinity, upper: concentration.total }] : [budget],
      count: { lower: counts[0], upper: counts[counts.length - 1] },
      fullyInvested: true,
      segmentsOf: () => segments,
    },
    begin: (run) => void run.offer(firstPortfolio(instance)),
    extend: (weights) => weights,
    build: (candidates) => buildInvested(instance, candidates),
  };
}
