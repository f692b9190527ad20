import { indexList } from "../../../../collections/arrays.js";
import type { Formulated, Formulation } from "../../../../framework/formulation.js";
import { sum } from "../../../../model/expression.js";
import type { Variables } from "../../../../model/family.js";
import { Model } from "../../../../model/model.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { tolerance } from "../limits.js";
import { rangeOf } from "../mandate/mandate.js";
import { writeMandate } from "../mandate/model.js";
import { minimize, type WeightTerms } from "../objective.js";
import type { Portfolio } from "../portfolio.js";
import { fillIn } from "../programme.js";
import type { Concentration, InvestedInstance } from "./instance.js";
import { feasibleShapes } from "./shapes.js";

/** What a way of writing the concentration rule is given. */
export interface RuleRequest extends Concentration {
  readonly model: Model;
  readonly stocks: readonly number[];
  readonly weight: Variables<[number]>;
  maxWeight(stock: number): number;
}

/** Writes the concentration rule, and returns the binaries that allow a weight above the threshold. */
export type RuleWriter = (request: RuleRequest) => Variables<[number]>;

/** Strub and Trautmann's (2018) rows: `excess` is the part of a weight above the threshold. */
const writeExcessRule: RuleWriter = ({ model, stocks, weight, threshold, total, maxWeight }) => {
  const excess = model.variables("excess", [stocks]);
  const large = model.binaries("large", [stocks]);
  model.constrain("above", [stocks], (i) => weight(i).minus(threshold).le(excess(i)));
  model.constrain("flagged", [stocks], (i) =>
    excess(i).le(large(i).times(Math.max(0, maxWeight(i) - threshold))),
  );
  model.constrain("concentration", sum(stocks, (i) => excess(i).plus(large(i).times(threshold))).le(total));
  return large;
};

export interface InvestedModel extends Formulated<Portfolio> {
  readonly weights: WeightTerms;
  readonly held: Variables<[number]>;
  encode(portfolio: Portfolio): Float64Array;
}

/** The model in which only `stocks` may be held. A `bare` one has no objective. */
export function buildInvested(
  instance: InvestedInstance,
  stocks: readonly number[] = indexList(instance.market.stocks),
  { writeRule = writeExcessRule, bare = false }: { writeRule?: RuleWriter; bare?: boolean } = {},
): InvestedModel {
  const { market, limits, concentration, objective } = instance;
  const minWeight = (i: number): number => rangeOf(instance, i).minWeight;
  const maxWeight = (i: number): number => rangeOf(instance, i).maxWeight;
  const model = new Model("portfolio");
  const weight = model.variables("weight", [stocks], { upper: maxWeight });
  const held = model.binaries("held", [stocks]);
  const terms = new Map(stocks.map((i) => [i, weight(i)]));
  if (!bare) minimize(model, objective, terms);
  model.constrain("budget", sum(weight).eq(1));
  const fewest = feasibleShapes(instance)[0]?.count ?? limits.minHoldings;
  model.constrain("holdings", sum(held).between(fewest, limits.holdings));
  model.constrain("least", [stocks], (i) => minWeight(i) > 0 && weight(i).ge(held(i).times(minWeight(i))));
  model.constrain("most", [stocks], (i) => weight(i).le(held(i).times(maxWeight(i))));
  const large = concentration && writeRule({ model, stocks, weight, maxWeight, ...concentration });
  const encodeMandate = writeMandate(instance, { model, stocks, weight, held });

  return {
    model,
    weights: terms,
    held,
    decode(values): Portfolio {
      const weights = new Array<number>(market.stocks).fill(0);
      for (const i of stocks) {
        if (values[held(i).column] < 0.5 || values[weight(i).column] < roundingTolerance) continue;
        const ceiling = large && values[large(i).column] <= 0.5 ? concentration.threshold : 1;
        weights[i] = Math.min(ceiling, maxWeight(i), Math.max(minWeight(i), values[weight(i).column]));
      }
      return { weights };
    },
    encode({ weights }): Float64Array {
      const start = new Float64Array(model.columnCount).fill(NaN);
      fillIn(start, weight, (i) => weights[i]);
      fillIn(start, held, (i) => weights[i] > 0);
      if (large) fillIn(start, large, (i) => weights[i] > concentration.threshold + tolerance);
      encodeMandate(start, weights);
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
    build: (instance) => buildInvested(instance, undefined, { writeRule }),
  };
}
