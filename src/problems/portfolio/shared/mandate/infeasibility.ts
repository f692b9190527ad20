import { indexList, total } from "../../../../collections/arrays.js";
import { quoted } from "../../../../io/text.js";
import { figure, listOf } from "../../../../io/wording.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { type Group, groupWeight, type Mandated, rangeOf } from "./mandate.js";

/**
 * Why no portfolio meets the mandate, where that shows without a search. Passing these tests is no proof that one
 * does. A portfolio that is not `fullyInvested` may keep cash.
 */
export function mandateInfeasibility(instance: Mandated, fullyInvested: boolean): string | undefined {
  if (!instance.mandate) return undefined;
  const { groups } = instance.mandate;
  const families = disjointFamilies(groups);
  return (
    stocksFallShort(instance, fullyInvested) ??
    firstReason(groups, (group) => groupConflict(instance, group, groups)) ??
    firstReason(families, (family) => familyConflict(instance, family, fullyInvested)) ??
    turnoverConflict(instance, families, fullyInvested)
  );
}

function firstReason<Item>(
  items: readonly Item[],
  reasonOf: (item: Item) => string | undefined,
): string | undefined {
  for (const item of items) {
    const reason = reasonOf(item);
    if (reason) return reason;
  }
  return undefined;
}

/** Each group joins the first family that it shares no stock with, which puts sectors in one and countries in another. */
function disjointFamilies(groups: readonly Group[]): Group[][] {
  const families: { groups: Group[]; stocks: Set<number> }[] = [];
  for (const group of groups) {
    let family = families.find(({ stocks }) => !group.members.some((stock) => stocks.has(stock)));
    if (!family) {
      family = { groups: [], stocks: new Set() };
      families.push(family);
    }
    family.groups.push(group);
    for (const stock of group.members) family.stocks.add(stock);
  }
  return families.map((family) => family.groups);
}

/** The largest of these values, falling, and no more of them than there may be holdings. */
function largest({ limits }: Mandated, values: ArrayLike<number>): Float64Array {
  return Float64Array.from(values).sort().reverse().subarray(0, limits?.holdings);
}

/** The greatest weights of as many of these stocks as may be held, falling. */
function ceilings(instance: Mandated, stocks: readonly number[]): Float64Array {
  return largest(
    instance,
    stocks.map((stock) => rangeOf(instance, stock).maxWeight),
  );
}

function namesOf(groups: readonly Group[]): string {
  return listOf(groups.map(({ name }) => quoted(name)));
}

function stocksFallShort(instance: Mandated, fullyInvested: boolean): string | undefined {
  const { market, limits } = instance;
  const allowed = indexList(market.stocks).filter((stock) => rangeOf(instance, stock).maxWeight > 0);
  if (limits && allowed.length < limits.minHoldings) {
    return `At least ${limits.minHoldings} stocks must be held, but only ${allowed.length} may be. Lower --min-holdings.`;
  }
  const weights = ceilings(instance, allowed);
  if (!fullyInvested || total(weights) >= 1 - roundingTolerance) return undefined;
  return (
    `The greatest weights of ${weights.length} stocks add up to at most ${figure(total(weights))}, less than 1. ` +
    `Raise ${weights.length < allowed.length ? "--holdings or " : ""}those weights.`
  );
}

function groupConflict(instance: Mandated, group: Group, groups: readonly Group[]): string | undefined {
  const { name, members, minWeight, maxWeight } = group;
  if (minWeight === 0) return undefined;
  const needs = `Group ${quoted(name)} needs a weight of at least ${minWeight}`;
  const room = total(ceilings(instance, members));
  if (room < minWeight - roundingTolerance) {
    return `${needs}, but its stocks can hold only ${figure(room)}. Lower that limit, or raise their greatest weights.`;
  }
  const ranges = members.map((stock) => rangeOf(instance, stock));
  if (ranges.every((range) => range.maxWeight === 0 || range.minWeight > maxWeight + roundingTolerance)) {
    return `${needs}, but any of its stocks would take it above its greatest weight of ${maxWeight}. Widen its range.`;
  }
  const outer = groups.find((other) => {
    if (other.maxWeight >= minWeight - roundingTolerance) return false;
    const others = new Set(other.members);
    return members.every((stock) => others.has(stock));
  });
  return (
    outer &&
    `${needs}, but lies within ${quoted(outer.name)}, which may have at most ${outer.maxWeight}. Change one of them.`
  );
}

function familyConflict(
  instance: Mandated,
  family: readonly Group[],
  fullyInvested: boolean,
): string | undefined {
  const { market, limits } = instance;
  const required = family.filter(({ minWeight }) => minWeight > 0);
  const least = total(required.map(({ minWeight }) => minWeight));
  if (least > 1 + roundingTolerance) {
    return `The groups ${namesOf(required)} share no stock, and their least weights add up to ${figure(least)}, more than 1. Lower them.`;
  }
  const holdings = total(required.map((group) => fewestHoldings(instance, group)));
  if (limits && holdings > limits.holdings) {
    return (
      `It takes ${holdings} holdings to reach the least weights of ${namesOf(required)}, and at most ${limits.holdings} ` +
      "are allowed. Raise --holdings, or lower those weights."
    );
  }
  const covered = new Set(family.flatMap(({ members }) => members));
  const others = indexList(market.stocks).filter((stock) => !covered.has(stock));
  const most = total([
    ...family.map(({ members, maxWeight }) => Math.min(maxWeight, total(ceilings(instance, members)))),
    total(ceilings(instance, others)),
  ]);
  if (!fullyInvested || most >= 1 - roundingTolerance) return undefined;
  return (
    `Within the greatest weights of ${namesOf(family)} and of the stocks, only ${figure(most)} of the capital can be ` +
    "invested, less than 1. Raise those weights."
  );
}

function fewestHoldings(instance: Mandated, { members, minWeight }: Group): number {
  let [count, reached] = [0, 0];
  for (const weight of ceilings(instance, members)) {
    if (reached >= minWeight - roundingTolerance) break;
    reached += weight;
    count++;
  }
  return count;
}

/** Compares the limit on turnover with the sales and the purchases that the other limits force. */
function turnoverConflict(
  instance: Mandated,
  families: readonly Group[][],
  fullyInvested: boolean,
): string | undefined {
  const { mandate, held } = instance;
  if (mandate?.maxTurnover === undefined || !held) return undefined;
  const kept = total(
    largest(
      instance,
      held.map((share, stock) => Math.min(share, rangeOf(instance, stock).maxWeight)),
    ),
  );
  const beyond = (excess: (group: Group) => number): number =>
    Math.max(0, ...families.map((family) => total(family.map((group) => Math.max(0, excess(group))))));
  const sales = Math.max(
    total(held) - Math.min(1, kept),
    beyond((group) => groupWeight(group, held) - group.maxWeight),
  );
  const purchases = beyond((group) => group.minWeight - groupWeight(group, held));
  const cash = 1 - total(held);
  // With no cash at the end, the purchases are the sales plus the cash at the start.
  const least = fullyInvested ? Math.max(2 * sales + cash, 2 * purchases - cash) : sales + purchases;
  if (least <= mandate.maxTurnover + roundingTolerance) return undefined;
  return (
    `Bringing the current holdings within the other limits takes a turnover of at least ${figure(least)}, purchases ` +
    `and sales together, and --max-turnover allows ${mandate.maxTurnover}. Raise it, or loosen the other limits.`
  );
}
