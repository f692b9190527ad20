import type { SparseMatrix } from "../model/sparse.js";

// Solvers test against absolute tolerances near 1e-7. Scaling by powers of two brings the data to where those
// mean something, and changes no digit.

/** The power of two nearest to 1 / size. */
export function reciprocalScale(size: number): number {
  return size > 0 && size < Infinity ? 2 ** -Math.round(Math.log2(size)) : 1;
}

const lowestExponent = -128;

/**
 * Lifts the median cost to 1, or lowers the smallest tenth of the costs to 2²⁰. Quantiles ignore a few
 * penalties and rounding residues, and the wide band between leaves ordinary models as they are.
 */
export function objectiveScale(cost: Float64Array): number {
  const counts = new Int32Array(-2 * lowestExponent);
  let total = 0;
  for (let j = 0; j < cost.length; j++) {
    if (cost[j] === 0) continue;
    const exponent = Math.floor(Math.log2(Math.abs(cost[j])));
    counts[Math.max(0, Math.min(counts.length - 1, exponent - lowestExponent))]++;
    total++;
  }
  if (total === 0) return 1;
  const quantile = (share: number): number => {
    let bin = 0;
    for (let seen = counts[0]; seen < share * total; seen += counts[bin]) bin++;
    return bin + lowestExponent;
  };
  const wanted = Math.max(0, -quantile(0.5)) + Math.min(0, 20 - quantile(0.1));
  return 2 ** Math.min(wanted, (wanted > 0 ? Math.max(30, quantile(1)) : 50) - quantile(1));
}

/** A scaled objective below this size is blurred by the solver's tolerances. */
export const faintObjective = 2 ** -7;

/** By how much more to scale the objective, if a solution uses only costs that the present scale leaves faint. */
export function magnification(cost: Float64Array, values: Float64Array, scale: number): number {
  let used = 0;
  let largest = 0;
  for (let j = 0; j < cost.length; j++) {
    const size = Math.abs(scale * cost[j]);
    largest = Math.max(largest, size);
    if (Math.abs(values[j]) > 1e-6) used += size * Math.max(1, Math.abs(values[j]));
  }
  if (used === 0 || used >= faintObjective) return 1;
  return Math.min(2 ** 6 * reciprocalScale(used), 2 ** 50 * reciprocalScale(largest));
}

/** For each row, 1 unless all of its coefficients are tiny or all are huge. */
export function rowScales({ starts, values }: SparseMatrix): Float64Array {
  const scales = new Float64Array(starts.length - 1).fill(1);
  for (let row = 0; row < scales.length; row++) {
    let smallest = Infinity;
    let largest = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const size = Math.abs(values[at]);
      if (size > 0 && size < smallest) smallest = size;
      if (size > largest) largest = size;
    }
    if (largest < 2 ** -6) scales[row] = reciprocalScale(largest);
    else if (smallest > 2 ** 16) scales[row] = 2 ** 10 * reciprocalScale(smallest);
  }
  return scales;
}

/** The matrix with each entry multiplied by `factor(vector, index)`. */
export function scaleEntries(
  { starts, indices, values }: SparseMatrix,
  factor: (vector: number, index: number) => number,
): SparseMatrix {
  const size = starts[starts.length - 1];
  const scaled = values.slice(0, size);
  for (let k = 0; k + 1 < starts.length; k++) {
    for (let at = starts[k]; at < starts[k + 1]; at++) scaled[at] *= factor(k, indices[at]);
  }
  return { starts, indices: indices.subarray(0, size), values: scaled };
}
