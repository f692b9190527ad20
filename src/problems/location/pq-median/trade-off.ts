import { z } from "zod";
import type { Figure } from "../../../framework/figure.js";
import type { MethodRun } from "../../../framework/method-run.js";
import { check, checkLevels } from "./check.js";
import type { PqInstance, PqSolution } from "./instance.js";

export type PqRun = MethodRun<PqSolution>;

/** A solution that no other of the sweep beats at both levels. */
export interface TradeOffPoint extends Pick<PqSolution, "medians" | "upperMedians"> {
  /** A weight at which it was found. */
  readonly weight: number;
  /** Z_A, Z_B and the opening costs. */
  readonly lower: number;
  readonly upper: number;
  readonly opening: number;
}

export const curveParameter = z
  .int()
  .min(0)
  .max(1000)
  .refine((count) => count !== 1, "a curve takes at least 2 weights")
  .default(0)
  .describe("also solve at this many even weights from 0 to 1, for the trade-off curve");

/** Solves at each weight while the limits allow, and puts the undominated solutions into the result's details. */
export function sweep(
  instance: PqInstance,
  run: PqRun,
  count: number,
  solveAt: (weight: number) => PqSolution,
): void {
  if (count === 0) return;
  const points: TradeOffPoint[] = [];
  let solved = 0;
  for (; solved < count && !run.limits.expired; solved++) {
    const weight = solved / (count - 1);
    const solution = solveAt(weight);
    if (check(instance, solution).violations.length > 0) continue;
    run.offer(solution);
    const { medians, upperMedians } = solution;
    const [lower, upper] = checkLevels(instance, solution).map(({ objective }) => objective);
    const opening = medians.reduce((sum, site) => sum + instance.openingCosts[site], 0);
    points.push({ weight, lower, upper, opening, medians, upperMedians });
  }
  points.sort((a, b) => a.lower - b.lower || a.upper - b.upper || a.opening - b.opening);
  run.details.weights = solved;
  run.details.tradeOff = points.filter(
    (point, k) =>
      !points.slice(0, k).some(({ upper, opening }) => upper <= point.upper && opening <= point.opening),
  );
}

export function tradeOffFigure(
  instance: PqInstance,
  solution: PqSolution,
  curve: readonly TradeOffPoint[],
): Figure {
  const [lower, upper] = checkLevels(instance, solution).map(({ objective }) => objective);
  return {
    kind: "lines",
    title: "Trade-off between the levels",
    caption: "Each point is the best solution found for some weight. Nearer the lower left is better.",
    x: { label: "Weighted distance to the lower service" },
    y: { label: "Weighted distance to the upper service" },
    series: [
      {
        name: "over all weights",
        style: "line-and-dots",
        points: curve.map((point) => [point.lower, point.upper]),
      },
      { name: `weight ${instance.weight}`, style: "dots", points: [[lower, upper]] },
    ],
  };
}
