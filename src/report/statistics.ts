import { total } from "../collections/arrays.js";

/** A number that a run may lack. */
type Measurement = number | null | undefined;

/** Reduces the measurements that are there, or gives null where none is. */
function over(reduce: (values: number[]) => number): (measurements: readonly Measurement[]) => number | null {
  return (measurements) => {
    const values = measurements.filter((measurement) => typeof measurement === "number");
    return values.length === 0 ? null : reduce(values);
  };
}

export const mean = over((values) => total(values) / values.length);
export const least = over((values) => values.reduce((a, b) => Math.min(a, b)));
export const greatest = over((values) => values.reduce((a, b) => Math.max(a, b)));

/** (Π (tᵢ + shift))^(1/n) − shift, which neither very short nor very long times dominate (Achterberg 2007). */
export function shiftedGeometricMean(times: readonly number[], shift: number): number | null {
  const logarithm = mean(times.map((time) => Math.log(time + shift)));
  return logarithm === null ? null : Math.exp(logarithm) - shift;
}

/** The share of the values that are at most `limit`. */
export function shareWithin(values: readonly (number | null)[], limit: number): number {
  return values.filter((value) => value !== null && value <= limit).length / values.length;
}

/** The corners of the curve of `shareWithin`, from `start` on. A missing or infinite value is never reached. */
export function distribution(values: readonly (number | null)[], start: number): [number, number][] {
  const sorted = values.map((value) => Math.max(start, value ?? Infinity)).sort((a, b) => a - b);
  const corners = new Map([[start, 0]]);
  for (const [k, value] of sorted.entries())
    if (value < Infinity) corners.set(value, (k + 1) / sorted.length);
  return [...corners];
}
