import type { SparseModel } from "../../../model/sparse.js";

/** The classes of MIPLIB's constraint classification that tell blocks from linking rows. */
export type RowType =
  | "singleton"
  | "precedence"
  | "variable bound"
  | "partitioning"
  | "packing"
  | "covering"
  | "cardinality"
  | "flow"
  | "knapsack"
  | "general";

/** Rows that count their columns. They make the classical masters, and no bound gains from having one in a block alone. */
export const countingTypes: ReadonlySet<RowType> = new Set([
  "partitioning",
  "packing",
  "covering",
  "cardinality",
]);

export function rowType({ rows, rowLower, rowUpper, integer }: SparseModel, row: number): RowType {
  const [from, to] = [rows.starts[row], rows.starts[row + 1]];
  if (to - from <= 1) return "singleton";
  const first = rows.values[from];
  let [equal, equalInSize, whole] = [true, true, true];
  for (let at = from; at < to; at++) {
    equal &&= rows.values[at] === first;
    equalInSize &&= Math.abs(rows.values[at]) === Math.abs(first);
    whole &&= integer?.[rows.indices[at]] === 1;
  }
  if (equal) {
    const sides = [rowLower[row] / first, rowUpper[row] / first];
    const [least, most] = first > 0 ? sides : sides.reverse();
    if (most === 1) return least === 1 ? "partitioning" : "packing";
    return least === 1 && most === Infinity ? "covering" : "cardinality";
  }
  if (to - from === 2) return equalInSize ? "precedence" : "variable bound";
  if (equalInSize && rowLower[row] === rowUpper[row]) return "flow";
  return whole ? "knapsack" : "general";
}
