import { indices } from "../../collections/arrays.js";
import { activityRange } from "../../model/propagate.js";
import type { RunOptions } from "../../runtime/limits.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { sparseVector } from "../../solvers/solver.js";
import { solveLagrangeanDual } from "../lagrangean/lagrangean.js";
import type { BlockRelaxation, Evaluation } from "./relaxation.js";
import type { MinimisedModel } from "./structure/groups.js";

/** Prices of the linking rows, with their bound. */
interface DualPoint {
  readonly prices: Float64Array;
  /** `Infinity` if the model has no solution. */
  readonly bound: number;
}

/** Where a search of the dual starts, and how long it goes on. */
export interface DualPlan extends RunOptions {
  readonly start: Float64Array;
  readonly leastFactor?: number;
  readonly patience?: number;
  /** Hears of every evaluation. */
  observe?(evaluation: Evaluation): void;
}

/** One finite side of a linking row, or both where they are equal. */
interface Side {
  readonly row: number;
  readonly kind: "eq" | "le" | "ge";
  readonly value: number;
  /** The row is divided by this, so that steps do not depend on its units. */
  readonly unit: number;
}

/** A multiplier beyond this multiple of the largest cost is taken to be on its way to infinity. */
const runaway = 1e6;

/**
 * The volume algorithm on the linking rows. It gives up, with `hasBounds` false, once the relaxation has no bound at some
 * prices, since no step can be taken from there. It does so too if the prices run away, as they do without a solution,
 * and there is no worst objective at which that becomes a proof.
 */
export async function ascendDual(
  relaxation: BlockRelaxation,
  { start, observe, signal, ...options }: DualPlan,
): Promise<DualPoint & { readonly hasBounds: boolean; readonly iterations: number }> {
  const sides = sidesOf(relaxation);
  const worst = worstObjective(relaxation.decomposed.model);
  const pricesAt = (multipliers: Float64Array): Float64Array => {
    const prices = new Float64Array(start.length);
    for (const [k, { row, unit }] of sides.entries()) prices[row] += multipliers[k] / unit;
    return prices;
  };
  const largest = worst < Infinity ? Infinity : runaway * relaxation.largestCost;
  let hasBounds = true;
  const solve = async (multipliers: Float64Array): Promise<{ value: number; slack: number[] }> => {
    const evaluation = await relaxation.evaluate(pricesAt(multipliers));
    observe?.(evaluation);
    const value = sides.reduce(
      (sum, side, k) => sum + (multipliers[k] * side.value) / side.unit,
      evaluation.value,
    );
    hasBounds &&= value > -Infinity && multipliers.every((each) => Math.abs(each) <= largest);
    return {
      value: value - worst > optimalityTolerance * (1 + Math.abs(worst)) ? Infinity : value,
      slack: sides.map(({ row, value, unit }) => (value - evaluation.activity[row]) / unit),
    };
  };
  const stop = {
    get aborted(): boolean {
      return !hasBounds || (signal?.aborted ?? false);
    },
  };
  const { status, bound, multipliers, details } = await solveLagrangeanDual(
    { rows: sides.map(({ kind }) => kind), start: sides.map(({ row, unit }) => start[row] * unit), solve },
    { ...options, signal: stop },
  );
  return {
    prices: pricesAt(multipliers),
    bound: status === "infeasible" ? Infinity : (bound ?? -Infinity),
    hasBounds,
    iterations: Number(details?.iterations),
  };
}

/** No point within the columns' bounds costs more, so a higher bound proves that there is no solution. */
export function worstObjective(model: MinimisedModel): number {
  const { cost, offset = 0 } = model;
  return offset + activityRange(sparseVector(indices(cost.length), cost), 0, model)[1];
}

function sidesOf({ decomposed: { model, linkingRows }, sides }: BlockRelaxation): Side[] {
  const { starts, values } = model.rows;
  return Array.from(linkingRows).flatMap((original, row): Side[] => {
    const entries = values.subarray(starts[original], starts[original + 1]);
    const unit = Math.sqrt(entries.reduce((sum, value) => sum + value * value, 0) / entries.length) || 1;
    const [lower, upper] = [sides.lower[row], sides.upper[row]];
    if (lower === upper) return [{ row, kind: "eq", value: lower, unit }];
    const both: Side[] = [
      { row, kind: "ge", value: lower, unit },
      { row, kind: "le", value: upper, unit },
    ];
    return both.filter(({ value }) => Number.isFinite(value));
  });
}
