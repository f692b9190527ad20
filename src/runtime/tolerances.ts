/** A bound this close to the objective, relative to it, proves optimality. */
export const optimalityTolerance = 1e-6;

/** How far a point may pass a row's side or a column's bound. It is HiGHS's own for models with integers. */
export const feasibilityTolerance = 1e-6;

/** The simplex method's own tolerance, on values and on reduced costs. */
export const simplexTolerance = 1e-7;

/** How far from a whole number an integer column may lie. It is HiGHS's own. */
export const integralityTolerance = 1e-6;

/** The distance to the nearest whole number. */
export function fractionality(value: number): number {
  return Math.abs(value - Math.round(value));
}

/** The relative error that a long sum of doubles may gather. Values that differ by less are equal. */
export const roundingTolerance = 1e-9;

/** The share of the sum of the sizes of its multipliers that is taken off a Lagrangean bound for rounding errors. */
export const cancellationError = 1e-13;

/** A number smaller than this, beside others near 1, is what cancellation left of a zero. */
export const zeroTolerance = 1e-12;

/** A load may pass its limit by this fraction, so that 0.1 + 0.2 fits a capacity of 0.3. */
export const loadTolerance = 1e-9;
