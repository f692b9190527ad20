import { total } from "../../../../collections/arrays.js";
import type { Facts } from "../../../../framework/problem.js";
import { quoted } from "../../../../io/text.js";
import { figure } from "../../../../io/wording.js";
import { type HoldingLimits, tolerance, type WeightRange } from "../limits.js";
import type { Market } from "../market.js";
import type { Portfolio } from "../portfolio.js";

/** What trading costs, and how large a trade may be as a share of the capital. */
export interface TradingTerms {
  /** In money, for each stock that is traded. */
  readonly fixedCost: number;
  readonly buyCost: number;
  readonly sellCost: number;
  readonly minTrade: number;
  readonly maxTrade: number;
}

/** Stocks whose weights must add up to between `minWeight` and `maxWeight`. Groups may overlap. */
export interface Group extends WeightRange {
  readonly name: string;
  readonly members: readonly number[];
}

/** The rules that tell one stock from another. */
export interface Mandate {
  /** For each stock, its weight if it is held. A greatest weight of zero excludes it. */
  readonly ranges?: readonly WeightRange[];
  /** For each stock. */
  readonly terms?: readonly TradingTerms[];
  readonly groups: readonly Group[];
  /** The most that the purchases and the sales may come to together, as a share of the capital. */
  readonly maxTurnover?: number;
}

/** An instance that may have a mandate. */
export interface Mandated {
  readonly market: Market;
  readonly limits?: HoldingLimits;
  readonly mandate?: Mandate;
  /** Each stock's share of the capital before trading. There is one wherever turnover is limited. */
  readonly held?: Float64Array;
}

const anyWeight: WeightRange = { minWeight: 0, maxWeight: 1 };

/** The range of a stock's weight, if it is held. */
export function rangeOf({ limits, mandate }: Mandated, stock: number): WeightRange {
  return mandate?.ranges?.[stock] ?? limits ?? anyWeight;
}

/** The limits with a range that takes in every stock's, and so a relaxation in which all stocks are alike. */
export function widestLimits({ limits, mandate }: Mandated & { limits: HoldingLimits }): HoldingLimits {
  if (!mandate?.ranges) return limits;
  return {
    ...limits,
    minWeight: mandate.ranges.reduce((least, { minWeight }) => Math.min(least, minWeight), 1),
    maxWeight: mandate.ranges.reduce((most, { maxWeight }) => Math.max(most, maxWeight), 0),
  };
}

export function groupWeight({ members }: Group, weights: ArrayLike<number>): number {
  return total(members.map((stock) => weights[stock]));
}

function turnoverOf({ held }: Mandated, weights: readonly number[]): number {
  return total(weights.map((weight, stock) => Math.abs(weight - (held?.[stock] ?? 0))));
}

/** How these weights break the limits on groups and on turnover. */
export function mandateViolations(instance: Mandated, weights: readonly number[]): string[] {
  if (!instance.mandate) return [];
  const { groups, maxTurnover = Infinity } = instance.mandate;
  const violations = groups.flatMap((group) => {
    const { name, minWeight, maxWeight } = group;
    const weight = groupWeight(group, weights);
    if (weight >= minWeight - tolerance && weight <= maxWeight + tolerance) return [];
    return [
      `The weight of group ${quoted(name)} is ${figure(weight)}, outside ${minWeight} to ${maxWeight}.`,
    ];
  });
  const turnover = turnoverOf(instance, weights);
  if (turnover > maxTurnover + tolerance) {
    violations.push(`The turnover is ${figure(turnover)}, and at most ${maxTurnover} is allowed.`);
  }
  return violations;
}

/** What a result says of the groups and the turnover that are limited. */
export function mandateMeasures(
  instance: Mandated,
  weights: readonly number[],
): Pick<Portfolio, "groups" | "turnover"> {
  const { groups = [], maxTurnover } = instance.mandate ?? {};
  return {
    ...(groups.length > 0 && {
      groups: groups.map((group) => ({ name: group.name, weight: groupWeight(group, weights) })),
    }),
    ...(maxTurnover !== undefined && { turnover: turnoverOf(instance, weights) }),
  };
}

export function describeMandate({ mandate }: Mandated): Facts {
  if (!mandate) return {};
  const { ranges, terms, groups, maxTurnover } = mandate;
  const own = [ranges && "weights", terms && "trades"].filter(Boolean).join(" and ");
  return {
    ...(own && { stockLimits: `on ${own}` }),
    ...(groups.length > 0 && { groups: groups.length }),
    ...(maxTurnover !== undefined && { maxTurnover }),
  };
}

/** The refusal of a method that gives all of its stocks the same weight. */
export function refuseMandate({ mandate }: Mandated): string | undefined {
  if (!mandate) return undefined;
  const flags = [
    mandate.ranges && "--stock-limits",
    mandate.groups.length > 0 && "--group-limits",
    mandate.maxTurnover !== undefined && "--max-turnover",
  ];
  return `It works with equal weights, and cannot honour ${flags.filter(Boolean).join(" or ")}. Use method "auto".`;
}
