import { z } from "zod";
import { inputLimits } from "../../../io/limits.js";
import { InputError } from "../../../runtime/errors.js";
import type { MarketDraft, ReturnKind } from "./market.js";
import { marketOptions } from "./read/options.js";
import { settle } from "./read/read.js";

const prices = z.array(
  z
    .number()
    .min(1 / inputLimits.magnitude, "expected a positive price")
    .max(inputLimits.magnitude),
);

export function returnsOption(fallback: ReturnKind): z.ZodDefault<z.ZodEnum<{ [Kind in ReturnKind]: Kind }>> {
  return z.enum(["log", "simple"]).default(fallback).describe("the kind of returns");
}

/** Prices as a program writes them down. */
export const marketInput = marketOptions.pick({ window: true, horizon: true, periodsPerYear: true }).extend({
  prices: z.array(prices).min(1).describe("for each stock, its price on each date, oldest first"),
  index: prices.optional().describe("the index on each date"),
  tickers: z.array(z.string()).optional(),
});

/** What a program gives in place of further tables. */
export const sideInput = {
  indexWeights: z.array(z.number().min(0)).optional().describe("for each stock, its weight in the index"),
  current: z.array(z.number().min(0)).optional().describe("for each stock, the units held now"),
  factors: z.array(z.array(z.number())).optional().describe("for each factor, its return in each period"),
};

export type MarketInput = z.output<typeof marketInput> & z.output<z.ZodObject<typeof sideInput>>;

export function createMarket(input: MarketInput): MarketDraft {
  const { prices, index, tickers, indexWeights, current, factors } = input;
  const { length } = prices[0];
  const demand = (
    name: string,
    list: readonly unknown[] | undefined,
    expected: number,
    each: string,
  ): void => {
    if (list === undefined || list.length === expected) return;
    throw new InputError(
      `"${name}" has ${list.length} entries, but needs ${expected}: one for each ${each}.`,
    );
  };
  for (const [stock, series] of prices.entries()) demand(`prices[${stock}]`, series, length, "date");
  for (const [k, series] of (factors ?? []).entries()) demand(`factors[${k}]`, series, length - 1, "period");
  demand("index", index, length, "date");
  for (const [name, list] of Object.entries({ tickers, indexWeights, current }))
    demand(name, list, prices.length, "stock");
  const quotes = {
    length,
    named: tickers !== undefined,
    stocks: prices.map((series, stock) => ({
      name: tickers?.[stock] ?? String(stock),
      values: Float64Array.from(series),
      indexWeight: indexWeights?.[stock],
      units: current?.[stock],
    })),
    index: index && { name: "index", values: Float64Array.from(index) },
    factors: factors?.map((series) => ({ name: "factor", values: Float64Array.from([0, ...series]) })),
    place: () => ({ file: "prices" }),
  };
  return settle(quotes, input, { warn: () => {} }).market;
}
