import type { SparseModel } from "../model/sparse.js";
import { integralityTolerance } from "../runtime/tolerances.js";

/** Copies of the bounds, with those of integer columns rounded inwards. */
export function wholeBounds({ lower, upper, integer }: SparseModel): Pick<SparseModel, "lower" | "upper"> {
  return {
    lower: lower.map((bound, j) => (integer?.[j] ? Math.ceil(bound - integralityTolerance) + 0 : bound)),
    upper: upper.map((bound, j) => (integer?.[j] ? Math.floor(bound + integralityTolerance) + 0 : bound)),
  };
}

/** A copy of a point, with its integer columns rounded. Adding 0 turns −0 into 0. */
export function wholeValues({ integer }: SparseModel, values: Float64Array): Float64Array {
  return values.map((value, j) => (integer?.[j] ? Math.round(value) + 0 : value));
}
