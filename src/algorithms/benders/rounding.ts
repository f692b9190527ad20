import { integralityTolerance } from "../../runtime/tolerances.js";
import type { Recourse } from "./recourse.js";

/** A column is rounded towards the core point if it has come at least this far. The last keeps the subproblems feasible. */
const thresholds = [0.5, 0.1, integralityTolerance];
/** Each rounding solves every subproblem, so it waits for this many fractional points, and then ever longer. */
const firstPause = 4;
const backOff = 1.5;

/** Whole points near the master's fractional ones. */
export class Rounding {
  private readonly recourse: Recourse;
  private calls = 0;
  private due = firstPause;

  constructor(recourse: Recourse) {
    this.recourse = recourse;
  }

  /** The points to try now, if any. A point that is whole already is always worth its true θ. */
  near(point: Float64Array): Float64Array[] {
    const { integer } = this.recourse.master;
    const nearest = this.round(point);
    if (nearest.every((value, j) => !integer?.[j] || Math.abs(value - point[j]) <= integralityTolerance))
      return [nearest];
    if (++this.calls < this.due) return [];
    this.due *= backOff;
    return thresholds.map((threshold) => this.round(point, threshold));
  }

  /** By default to the nearest whole numbers. */
  round(point: Float64Array, threshold = 0.5): Float64Array {
    const { core, master } = this.recourse;
    return point.map((value, j) => {
      if (!master.integer?.[j]) return value;
      return (core[j] >= value ? Math.ceil(value - threshold) : Math.floor(value + threshold)) + 0;
    });
  }
}
