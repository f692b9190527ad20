import type { SparseModel } from "../../model/sparse.js";
import { linearPart } from "./reduction.js";

/** A column that is 0 when a binary is 0, and otherwise between `least` and `most`. A binary switches itself. */
export interface OnOffPair {
  readonly column: number;
  readonly binary: number;
  least: number;
  readonly most: number;
}

/** Finds rows x ≤ most · z and x ≥ least · z over a column x ≥ 0. */
export function findOnOffPairs(model: SparseModel): OnOffPair[] {
  const { rows, rowLower, rowUpper } = linearPart(model);
  const isBinary = (j: number): boolean =>
    model.integer?.[j] === 1 && model.lower[j] === 0 && model.upper[j] === 1;
  const found = new Map<number, OnOffPair>();
  model.cost.forEach((_, j) => {
    if (isBinary(j)) found.set(j, { column: j, binary: j, least: 1, most: 1 });
  });
  for (const side of ["most", "least"]) {
    for (let row = 0; row < rowLower.length; row++) {
      const at = rows.starts[row];
      if (rows.starts[row + 1] !== at + 2) continue;
      const [own, other] = isBinary(rows.indices[at]) ? [at + 1, at] : [at, at + 1];
      const [column, binary, ratio] = [
        rows.indices[own],
        rows.indices[other],
        -rows.values[other] / rows.values[own],
      ];
      if (!isBinary(binary) || isBinary(column) || model.lower[column] !== 0 || !(ratio > 0)) continue;
      if ((rows.values[own] > 0 === (side === "most") ? rowUpper : rowLower)[row] !== 0) continue;
      const known = found.get(column);
      if (side === "least" && known?.binary === binary) known.least = ratio;
      if (side === "most" && !known)
        found.set(column, { column, binary, least: 0, most: Math.min(ratio, model.upper[column]) });
    }
  }
  return [...found.values()];
}

/** Whether a binary lies in a row that is more than the link to its column, and so has a price. */
export function sharesRows({ rows }: SparseModel, switched: readonly OnOffPair[]): boolean {
  const columnOf = new Map(switched.map(({ binary, column }) => [binary, column]));
  for (let row = 0; row + 1 < rows.starts.length; row++) {
    const members = rows.indices.subarray(rows.starts[row], rows.starts[row + 1]);
    if (
      members.some(
        (j) => columnOf.has(j) && !(members.length === 2 && members.includes(columnOf.get(j) as number)),
      )
    )
      return true;
  }
  return false;
}
