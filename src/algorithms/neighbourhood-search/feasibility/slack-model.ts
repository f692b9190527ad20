import { dot, type SparseModel } from "../../../model/sparse.js";

/**
 * A model whose objective is the cost of the slack on some rows, and `point` as a solution of it. Row i has the slacks
 * n + 2i and n + 2i + 1, of which those that are not wanted are fixed at 0. `costOf` is for a violation of 1, and a
 * slack counts in `units`.
 */
export function withSlacks(
  restricted: SparseModel,
  slackRows: Iterable<number>,
  point: Float64Array,
  { units, costOf }: { readonly units: Float64Array; costOf(row: number): number },
): { model: SparseModel; start: Float64Array } {
  const { rows, rowLower, rowUpper, sets } = restricted;
  const first = point.length;
  const size = first + 2 * rowLower.length;
  const [cost, lower, upper, start] = [0, 1, 2, 3].map(() => new Float64Array(size));
  const integer = new Uint8Array(size);
  integer.set(restricted.integer ?? []);
  lower.set(restricted.lower);
  upper.set(restricted.upper);
  start.set(point);
  let slacks = 0;
  for (const row of slackRows) {
    const activity = dot(rows, row, point);
    for (let side = 0; side < 2; side++) {
      const shortfall = side === 0 ? rowLower[row] - activity : activity - rowUpper[row];
      if (shortfall === -Infinity) continue;
      const column = first + 2 * row + side;
      upper[column] = Infinity;
      cost[column] = costOf(row) * units[row];
      start[column] = Math.max(0, shortfall) / units[row];
      slacks++;
    }
  }
  const starts = new Int32Array(rowLower.length + 1);
  const indices = new Int32Array(rows.starts[rowLower.length] + slacks);
  const values = new Float64Array(indices.length);
  let end = 0;
  for (let row = 0; row < rowLower.length; row++) {
    for (let at = rows.starts[row]; at < rows.starts[row + 1]; at++) {
      indices[end] = rows.indices[at];
      values[end++] = rows.values[at];
    }
    for (let side = 0; side < 2; side++) {
      if (upper[first + 2 * row + side] === 0) continue;
      indices[end] = first + 2 * row + side;
      values[end++] = (1 - 2 * side) * units[row];
    }
    starts[row + 1] = end;
  }
  return {
    model: { cost, lower, upper, integer, rowLower, rowUpper, rows: { starts, indices, values }, sets },
    start,
  };
}

/**
 * The size of a row's violation that counts as 1: its largest coefficient, but on a continuous column if it has one,
 * since a big-M would make any violation look small.
 */
export function rowUnit({ rows, integer }: SparseModel, row: number): number {
  let [largest, continuous] = [0, 0];
  for (let at = rows.starts[row]; at < rows.starts[row + 1]; at++) {
    largest = Math.max(largest, Math.abs(rows.values[at]));
    if (!integer?.[rows.indices[at]]) continuous = Math.max(continuous, Math.abs(rows.values[at]));
  }
  return continuous || largest || 1;
}
