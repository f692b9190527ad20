// Rows in the form that propagation wants. Term 2j stands for column j, and term 2j + 1 for its negative.
import { MatrixBuilder } from "../../../model/buffers.js";
import type { LinearSystem } from "../../../model/propagate.js";
import type { SparseMatrix } from "../../../model/sparse.js";

/** Inequalities Σ coefficient × term ≤ limit, with positive coefficients. The terms that can add most come first. */
export interface Sides extends SparseMatrix {
  readonly limits: Float64Array;
  /** For each entry, the most that it can add to its side. */
  readonly reaches: Float64Array;
}

function termOf(column: number, coefficient: number): number {
  return 2 * column + (coefficient > 0 ? 0 : 1);
}

/** The finite sides of the rows, and last the objective, without a limit. `bounds` is each term's least value. */
export function toSides(system: LinearSystem, cost: Float64Array, bounds: Float64Array): Sides {
  const { starts, indices, values } = system.rows;
  const builder = new MatrixBuilder();
  const limits: number[] = [];
  const widthOf = (column: number): number => -bounds[2 * column + 1] - bounds[2 * column];
  const add = (columns: ArrayLike<number>, entries: ArrayLike<number>, sign: number, limit: number): void => {
    const reachOf = (k: number): number => Math.abs(entries[k]) * widthOf(columns[k]) || 0;
    const order = Array.from(columns, (_, k) => k).sort((a, b) => reachOf(b) - reachOf(a) || a - b);
    for (const k of order) builder.add(termOf(columns[k], sign * entries[k]), Math.abs(entries[k]));
    builder.close();
    limits.push(limit);
  };
  for (let row = 0; row < system.rowLower.length; row++) {
    const columns = indices.subarray(starts[row], starts[row + 1]);
    const entries = values.subarray(starts[row], starts[row + 1]);
    if (system.rowUpper[row] < Infinity) add(columns, entries, 1, system.rowUpper[row]);
    if (system.rowLower[row] > -Infinity) add(columns, entries, -1, -system.rowLower[row]);
  }
  add(Int32Array.from(cost.keys()), cost, 1, Infinity);
  const matrix = builder.build();
  const reaches = matrix.values.map((value, at) => value * widthOf(matrix.indices[at] >> 1));
  return { ...matrix, limits: Float64Array.from(limits), reaches };
}
