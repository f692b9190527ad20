import type { SparseModel } from "../model/sparse.js";

/** Up to this `sizeOf`, a solver that is working looks at its clock often, so one that does not is stuck. */
export const smallModel = 20_000;

/** Up to this many rows and columns, a few hundred linear programs cost about as much as starting HiGHS's tree. */
const tinyModel = 300;

/** HiGHS steps through an integer's range in 32-bit arithmetic, and can loop for ever once that overflows. */
const widestSafeBound = 2 ** 29;

/** The variables and the coefficients, linear and quadratic. */
export function sizeOf({ cost, rows, quadratic, quadraticRows = [] }: SparseModel): number {
  return [quadratic, ...quadraticRows.map(({ form }) => form)].reduce(
    (size, form) => size + (form?.squares.values.length ?? 0) + (form?.products?.values.length ?? 0),
    cost.length + rows.values.length,
  );
}

export function isTiny(columnCount: number, rowCount: number): boolean {
  return columnCount + rowCount <= tinyModel;
}

/** Whether an integer column has a huge bound, or has no bound while there is a huge number to derive one from. */
export function hasWideIntegers({ integer, lower, upper, rowLower, rowUpper }: SparseModel): boolean {
  const isHuge = (value: number): boolean => Math.abs(value) > widestSafeBound && Number.isFinite(value);
  const reach = (j: number): number => Math.max(-lower[j], upper[j]);
  return (
    integer?.some((whole, j) => whole && reach(j) > widestSafeBound) === true &&
    [lower, upper, rowLower, rowUpper].some((numbers) => numbers.some(isHuge))
  );
}

/** Seconds for which a small model may block the caller's thread. Starting another would take longer. */
export const briefAttempt = 0.1;
