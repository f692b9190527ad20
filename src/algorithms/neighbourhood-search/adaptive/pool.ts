import type { Incumbent } from "../searched-model.js";

/** A solution in the columns of the search's model. */
export interface Member extends Incumbent {
  /** The same in the subject's columns. */
  readonly whole: Incumbent;
}

/** Solutions that are kept for crossover. */
const poolSize = 10;

/** Puts a solution among the best ones, which differ in their `integers` and have the best first. */
export function addToPool(pool: Member[], solution: Member, integers: Int32Array, direction: number): void {
  const lead = (other: Incumbent): number => direction * (other.objective - solution.objective);
  const twin = pool.findIndex(({ values }) => integers.every((j) => values[j] === solution.values[j]));
  if (twin >= 0 && lead(pool[twin]) <= 0) return;
  if (twin >= 0) pool.splice(twin, 1);
  // The newer of two equal solutions comes first, which lets the search drift along a plateau.
  const place = pool.findIndex((other) => lead(other) >= 0);
  pool.splice(place < 0 ? pool.length : place, 0, solution);
  pool.length = Math.min(pool.length, poolSize);
}
