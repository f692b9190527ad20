import { Draft } from "../../../model/draft.js";
import { dot, type SparseModel } from "../../../model/sparse.js";

/** A model whose objective is the cost of the slack on some rows, and `point` as a solution of it. */
export function withSlacks(
  restricted: SparseModel,
  slackRows: Int32Array,
  point: Float64Array,
  costOf: (row: number) => number,
): { model: SparseModel; start: number[] } {
  const { rows, rowLower, rowUpper } = restricted;
  const none = new Float64Array(0);
  const draft = new Draft({
    ...restricted,
    rowLower: none,
    rowUpper: none,
    rows: { ...rows, starts: Int32Array.of(0) },
  });
  draft.cost.data.fill(0);
  const hasSlack = new Uint8Array(rowLower.length);
  for (const row of slackRows) hasSlack[row] = 1;
  const start = Array.from(point);
  const addSlack = (row: number, sign: number, shortfall: number): void => {
    if (shortfall === -Infinity) return;
    const column = draft.addColumn(0, Infinity);
    draft.cost.data[column] = costOf(row);
    draft.rows.add(column, sign);
    start.push(Math.max(0, shortfall));
  };
  for (let row = 0; row < rowLower.length; row++) {
    draft.rows.addVector(rows, row);
    if (hasSlack[row]) {
      const activity = dot(rows, row, point);
      addSlack(row, 1, rowLower[row] - activity);
      addSlack(row, -1, activity - rowUpper[row]);
    }
    draft.closeRow(rowLower[row], rowUpper[row]);
  }
  return { model: { ...draft.build(), sets: restricted.sets }, start };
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
