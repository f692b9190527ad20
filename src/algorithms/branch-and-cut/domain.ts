import type { Box } from "../../model/propagate.js";
import { integralityTolerance } from "../../runtime/tolerances.js";
import type { Relaxed } from "./relaxation.js";
import type { CutSearch } from "./search.js";

/** Narrower ranges, as triples: a column, its lower bound and its upper bound. */
export type Changes = readonly number[];

/** Intersects a box with the ranges, and notes the columns that change. Returns false if the box is then empty. */
export function narrow({ lower, upper }: Box, changes: Changes, changed: number[]): boolean {
  for (let at = 0; at < changes.length; at += 3) {
    const j = changes[at];
    if (changes[at + 1] <= lower[j] && changes[at + 2] >= upper[j]) continue;
    lower[j] = Math.max(lower[j], changes[at + 1]);
    upper[j] = Math.min(upper[j], changes[at + 2]);
    if (lower[j] > upper[j]) return false;
    changed.push(j);
  }
  return true;
}

/** Reduced-cost fixing: a column that moves by t from its bound at an optimum costs at least t × its reduced cost. */
export function reducedCostChanges(search: CutSearch, point: Relaxed, { lower, upper }: Box): Changes {
  const { x, reducedCosts } = point;
  const room = search.threshold - point.bound;
  const changes: number[] = [];
  if (room === Infinity) return changes;
  for (const j of search.integers) {
    const cost = reducedCosts[j];
    if (cost === 0 || lower[j] === upper[j] || !Number.isInteger(x[j])) continue;
    const reach = Math.floor(room / Math.abs(cost) + integralityTolerance);
    if (cost > 0 && x[j] + reach < upper[j]) changes.push(j, -Infinity, x[j] + reach);
    else if (cost < 0 && x[j] - reach > lower[j]) changes.push(j, x[j] - reach, Infinity);
  }
  return changes;
}

/** How many of the columns the box leaves free. */
export function freeCount({ lower, upper }: Box, columns: Int32Array): number {
  let count = 0;
  for (const j of columns) if (lower[j] < upper[j]) count++;
  return count;
}
