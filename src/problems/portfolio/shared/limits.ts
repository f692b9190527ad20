import { z } from "zod";
import { figure } from "../../../io/wording.js";
import { InputError } from "../../../runtime/errors.js";
import { roundingTolerance } from "../../../runtime/tolerances.js";
import { type Market, stockName } from "./market.js";

/** How far a checker lets a weight, or a sum of weights, stray. Solvers are no more exact. */
export const tolerance = 1e-6;

/** The least and the greatest weight of a stock or a group. */
export interface WeightRange {
  readonly minWeight: number;
  readonly maxWeight: number;
}

/** How many stocks a portfolio holds, and the range of the weight of each that it holds. */
export interface HoldingLimits extends WeightRange {
  readonly holdings: number;
  readonly minHoldings: number;
}

/** A setting that is a share of the capital. */
export function fraction(): z.ZodNumber {
  const error = "expected a fraction from 0 to 1 (0.05 is 5%)";
  return z.number().min(0, { error }).max(1, { error });
}

/** The options for holding limits. Each default is given as the help should show it. */
export function limitOptions(
  defaults: Record<Exclude<keyof HoldingLimits, "minHoldings">, number | string>,
): {
  [Name in keyof HoldingLimits]: z.ZodOptional<z.ZodNumber | z.ZodInt>;
} {
  const { holdings, minWeight, maxWeight } = defaults;
  return {
    holdings: z.int().min(1).optional().describe(`the most stocks to hold (default: ${holdings})`),
    minHoldings: z.int().min(0).optional().describe("the fewest stocks to hold; needs --min-weight"),
    minWeight: fraction()
      .optional()
      .describe(`the least weight of a stock that is held (default: ${minWeight})`),
    maxWeight: fraction().optional().describe(`the greatest weight of a stock (default: ${maxWeight})`),
  };
}

/** The holdings that Guastaroba and Speranza (2012), and the papers after them, allow an index of this size. */
export function usualHoldings(stocks: number): number {
  if (stocks <= 1000) return stocks <= 300 ? 10 : 40;
  return stocks <= 2000 ? 70 : 90;
}

export const usualHoldingsInWords = "10, or 40, 70 and 90 above 300, 1,000 and 2,000 stocks";

/** Fills in a problem's defaults, and refuses limits that make no sense whatever the data. */
export function settleLimits(
  given: Partial<HoldingLimits>,
  defaults: Omit<HoldingLimits, "minHoldings">,
): HoldingLimits {
  const { minHoldings = 0, minWeight = defaults.minWeight, maxWeight = defaults.maxWeight } = given;
  const { holdings = Math.max(defaults.holdings, minHoldings) } = given;
  if (minWeight > maxWeight) {
    throw new InputError(
      `--min-weight (${minWeight}) exceeds --max-weight (${maxWeight}). Change one of them.`,
    );
  }
  if (minHoldings > holdings) {
    throw new InputError(
      `--min-holdings (${minHoldings}) exceeds --holdings (${holdings}). Change one of them.`,
    );
  }
  if (minHoldings > 1 && minWeight <= tolerance) {
    throw new InputError(
      "--min-holdings means nothing while a holding may be as small as it likes. Give --min-weight too, such as 0.005.",
    );
  }
  return { holdings, minHoldings, minWeight, maxWeight };
}

/** Why no portfolio can have the least number of holdings, if none can. */
export function tooManyRequired(
  { minHoldings, minWeight }: HoldingLimits,
  stocks: number,
): string | undefined {
  if (minHoldings > stocks) {
    return `At least ${minHoldings} stocks must be held, but there are only ${stocks}. Lower --min-holdings.`;
  }
  if (minHoldings * minWeight <= 1 + roundingTolerance) return undefined;
  return (
    `${minHoldings} holdings of at least ${minWeight} each add up to ${figure(minHoldings * minWeight)}, more ` +
    "than 1. Lower --min-holdings or --min-weight."
  );
}

/** What is wrong with a list of weights, if it is not even one of the right length without short sales. */
export function malformation(market: Market, weights: readonly number[]): string | undefined {
  if (weights.length !== market.stocks)
    return `There are ${weights.length} weights for ${market.stocks} stocks.`;
  const bad = weights.findIndex((weight) => !(weight >= -roundingTolerance && weight < Infinity));
  if (bad < 0) return undefined;
  return `The weight of ${stockName(market, bad)} is ${weights[bad]}; it must be zero or more.`;
}

/** How these weights break the limits. `name` gives an asset's name in a message, and `ranges` their own ranges. */
export function limitViolations(
  limits: HoldingLimits,
  weights: readonly number[],
  name: (asset: number) => string,
  ranges?: readonly WeightRange[],
): string[] {
  const { holdings, minHoldings } = limits;
  const violations: string[] = [];
  let held = 0;
  for (const [asset, weight] of weights.entries()) {
    if (weight <= roundingTolerance) continue;
    held++;
    const { minWeight, maxWeight } = ranges?.[asset] ?? limits;
    if (weight >= minWeight - tolerance && weight <= maxWeight + tolerance) continue;
    const allowed = maxWeight > 0 ? `outside ${minWeight} to ${maxWeight}` : "but it may not be held";
    violations.push(`The weight of ${name(asset)} is ${figure(weight)}, ${allowed}.`);
  }
  if (held > holdings) violations.push(`There are ${held} holdings, and at most ${holdings} are allowed.`);
  if (held < minHoldings)
    violations.push(`There are ${held} holdings, and at least ${minHoldings} are needed.`);
  return violations;
}
