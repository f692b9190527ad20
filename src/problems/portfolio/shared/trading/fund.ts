import { z } from "zod";
import { total } from "../../../../collections/arrays.js";
import { figure } from "../../../../io/wording.js";
import { InputError } from "../../../../runtime/errors.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { fraction, type HoldingLimits } from "../limits.js";
import type { Mandate, TradingTerms } from "../mandate/mandate.js";
import { type Market, type MarketDraft, pricesAt } from "../market.js";

/** Current weights were rounded for print, so they may add up to a little more than 1. */
const mostTotalWeight = 1.001;

/** The rules that a fund trades under. */
export interface FundRules {
  /** Those of a stock that has none of its own. */
  readonly terms: TradingTerms;
  readonly mandate?: Mandate;
  readonly limits?: HoldingLimits;
  /** The most that all trades may cost, as a share of the capital. */
  readonly costBudget?: number;
  /** Whether costs come out of the capital, rather than from an outside account. */
  readonly selfFinancing: boolean;
  /** The simple return of cash in each period. */
  readonly interest: number;
}

/** A fund at the end of the market's window, about to trade. */
export interface Fund extends FundRules {
  readonly market: Market;
  /** In money: the stocks, the cash and any deposit. */
  readonly capital: number;
  /** Each stock's share of the capital. */
  readonly held: Float64Array;
}

/** A paper's figures, which are a problem's defaults. */
export interface TradingDefaults extends Omit<TradingTerms, "buyCost" | "sellCost"> {
  readonly capital: number;
}

export const interestOption = z
  .number()
  .gt(-1)
  .max(1)
  .default(0)
  .describe("the return of cash in each period");

type Optional = z.ZodOptional<z.ZodNumber>;

export function tradingOptions(
  defaults: TradingDefaults,
): Record<"capital" | "cash" | "minTrade", Optional> &
  Record<"interest" | Exclude<keyof TradingTerms, "minTrade">, z.ZodDefault<z.ZodNumber>> {
  const rate = (of: string): z.ZodDefault<z.ZodNumber> =>
    fraction().lt(1).default(0.01).describe(`the cost of ${of}, as a share of its value`);
  return {
    capital: z
      .number()
      .positive()
      .optional()
      .describe(
        `the fund's worth, cash included (default: that of its holdings, or ${defaults.capital} if it has none)`,
      ),
    cash: z
      .number()
      .optional()
      .describe("cash and deposits beyond the current holdings; negative for a withdrawal"),
    interest: interestOption,
    fixedCost: z.number().min(0).default(defaults.fixedCost).describe("the cost of each trade, in money"),
    buyCost: rate("a purchase"),
    sellCost: rate("a sale"),
    minTrade: fraction()
      .optional()
      .describe(`the smallest trade, as a share of the capital (default: ${defaults.minTrade})`),
    maxTrade: fraction().default(defaults.maxTrade).describe("the largest trade, as a share of the capital"),
  };
}

export function settleTerms({
  fixedCost,
  buyCost,
  sellCost,
  minTrade,
  maxTrade,
}: TradingTerms): TradingTerms {
  if (minTrade <= maxTrade) return { fixedCost, buyCost, sellCost, minTrade, maxTrade };
  throw new InputError(`--min-trade (${minTrade}) exceeds --max-trade (${maxTrade}). Change one of them.`);
}

/** The capital and the weights that the current holdings and the options come to. */
export function settleCapital(
  market: MarketDraft,
  given: { readonly capital?: number; readonly cash?: number },
  usualCapital: number,
): Pick<Fund, "capital" | "held"> {
  const { measure = "value", amounts = new Float64Array(market.stocks), cash = 0 } = market.current ?? {};
  const prices = pricesAt(market, market.window - 1);
  if (measure !== "weight" && given.capital !== undefined && given.cash !== undefined) {
    throw new InputError("--capital and --cash each settle the other. Give only one of them.");
  }
  let values = amounts;
  let worth = given.capital;
  if (measure === "weight") {
    if (total(amounts) + cash > mostTotalWeight) {
      throw new InputError(
        `The current weights add up to ${figure(total(amounts) + cash)}. Write 5% as 0.05 or "5%".`,
      );
    }
    worth ??= usualCapital;
    // Only an overdraft lets the stocks come to more than the fund is worth.
    const whole = Math.max(1, total(amounts) + Math.min(0, cash));
    values = amounts.map((weight) => (weight * (worth as number)) / whole);
  } else if (measure === "units") values = amounts.map((units, stock) => units * prices[stock]);
  worth ??= total(values) + cash || (given.cash === undefined ? usualCapital : 0);
  const capital = worth + (given.cash ?? 0);
  if (capital > 0 && capital < Infinity) return { capital, held: values.map((value) => value / capital) };
  throw new InputError(`The fund's capital comes to ${figure(capital)}, and must be positive. Check --cash.`);
}

export function termsOf({ terms, mandate }: Fund, stock: number): TradingTerms {
  return mandate?.terms?.[stock] ?? terms;
}

/** What it costs to change a stock's weight by this much, as a share of the capital. */
export function tradeCost(fund: Fund, stock: number, change: number): number {
  if (!isTrade(change)) return 0;
  const terms = termsOf(fund, stock);
  return terms.fixedCost / fund.capital + (change > 0 ? terms.buyCost * change : -terms.sellCost * change);
}

/** Smaller changes are the rounding errors of weights that stay as they are. */
export function isTrade(change: number): boolean {
  return Math.abs(change) > roundingTolerance;
}

/** The cost of all trades, as a share of the capital. */
export function totalCost(fund: Fund, weights: readonly number[]): number {
  return total(fund.held.map((held, stock) => tradeCost(fund, stock, weights[stock] - held)));
}

/** The share of the capital that is left in cash. */
export function cashLeft(fund: Fund, weights: readonly number[]): number {
  return 1 - total(weights) - (fund.selfFinancing ? totalCost(fund, weights) : 0);
}

/** Whether a holding is too small or too large to be sold in one trade. */
export function isLockedIn(fund: Fund, stock: number): boolean {
  const { held } = fund;
  const terms = termsOf(fund, stock);
  return (
    isTrade(held[stock]) &&
    (held[stock] < terms.minTrade - roundingTolerance || held[stock] > terms.maxTrade + roundingTolerance)
  );
}
