import type { SparseModel } from "../model/sparse.js";
import { fractionality, zeroTolerance } from "../runtime/tolerances.js";

/** Costs are tried as multiples of 1, 0.1 and so on, down to this. */
const finestUnit = 10_000;

/** The greatest number of which every solution's objective is a multiple, or 0 where none shows. */
export function objectiveStep({ cost, lower, upper, integer, quadratic, offset = 0 }: SparseModel): number {
  const counts = (j: number): boolean => cost[j] !== 0 && (lower[j] !== 0 || upper[j] !== 0);
  if (quadratic || cost.some((_, j) => counts(j) && !integer?.[j])) return 0;
  const terms = [offset, ...cost.filter((_, j) => counts(j))];
  for (let unit = 1; unit <= finestUnit; unit *= 10) {
    if (!terms.every((term) => isWhole(term * unit))) continue;
    return terms.reduce((divisor, term) => gcd(Math.abs(Math.round(term * unit)), divisor), 0) / unit;
  }
  return 0;
}

function isWhole(value: number): boolean {
  const size = Math.abs(value);
  return size < 2 ** 31 && fractionality(value) <= zeroTolerance * size;
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}
