import { MatrixBuilder } from "../../model/matrix-builder.js";
import { type Box, copyBox } from "../../model/propagate.js";
import { directionOf, type SparseModel } from "../../model/sparse.js";
import { roundingTolerance } from "../../runtime/tolerances.js";
import { applyFlowBounds } from "./flow-bounds.js";

/** One side of a row, as sign × row ≤ limit. */
interface Side {
  readonly row: number;
  readonly sign: 1 | -1;
  readonly limit: number;
}

/**
 * The model with the same optimum for each whole choice of the master, in the form that gives the best cuts. The
 * subproblems' columns get the bounds that the rows imply. A row such as Σ aⱼxⱼ ≤ M·y, which holds its columns at 0
 * while y is 0, is disaggregated into xⱼ ≤ uⱼ·y. If those imply it, it goes, and a subproblem may then fall apart.
 */
export function tightened(model: SparseModel, inMaster: Uint8Array): SparseModel {
  const sides = sidesOf(model);
  const box = copyBox(model);
  applyFlowBounds(model, box, inMaster);
  for (const side of sides) applyImpliedBounds(model, side, box, inMaster);
  applyUsefulBounds(model, sides, box, inMaster);

  const rows = new MatrixBuilder(model.rows);
  const [rowLower, rowUpper] = [Array.from(model.rowLower), Array.from(model.rowUpper)];
  for (const side of sides) {
    const parts = disaggregate(model, side, box, inMaster);
    if (!parts) continue;
    if (parts.impliesRow) (side.sign > 0 ? rowUpper : rowLower)[side.row] = side.sign * Infinity;
    for (const { column, way, width, from } of parts.links) {
      // way × (x − from) ≤ width × the distance of y from its closed value
      const slope = width * parts.opening;
      rows.add(column, way);
      rows.add(parts.switch, -slope);
      rows.close();
      rowLower.push(-Infinity);
      rowUpper.push(way * from - slope * parts.closed);
    }
  }
  const sidesAfter = { rowLower: Float64Array.from(rowLower), rowUpper: Float64Array.from(rowUpper) };
  return { ...model, ...box, ...sidesAfter, rows: rows.view() };
}

function sidesOf({ rowLower, rowUpper }: SparseModel): Side[] {
  const sides: Side[] = [];
  for (let row = 0; row < rowLower.length; row++) {
    if (rowUpper[row] < Infinity) sides.push({ row, sign: 1, limit: rowUpper[row] });
    if (rowLower[row] > -Infinity) sides.push({ row, sign: -1, limit: -rowLower[row] });
  }
  return sides;
}

/** No column can take more than the room that the others leave at their best. */
function applyImpliedBounds(
  { rows }: SparseModel,
  { row, sign, limit }: Side,
  box: Box,
  inMaster: Uint8Array,
): void {
  const { starts, indices, values } = rows;
  let room = limit;
  for (let at = starts[row]; at < starts[row + 1]; at++)
    room -= leastTerm(sign * values[at], indices[at], box);
  if (!(room >= 0 && room < Infinity)) return;
  for (let at = starts[row]; at < starts[row + 1]; at++) {
    const j = indices[at];
    const value = sign * values[at];
    if (inMaster[j]) continue;
    if (value > 0) box.upper[j] = Math.min(box.upper[j], box.lower[j] + room / value);
    else if (value < 0) box.lower[j] = Math.max(box.lower[j], box.upper[j] + room / value);
  }
}

/** A column that costs something and helps one row alone, such as a demand, need not pass what that row asks. */
function applyUsefulBounds(model: SparseModel, sides: readonly Side[], box: Box, inMaster: Uint8Array): void {
  const { starts, indices, values } = model.rows;
  const helped = new Int32Array(model.cost.length);
  for (const { row, sign } of sides)
    for (let at = starts[row]; at < starts[row + 1]; at++) if (sign * values[at] < 0) helped[indices[at]]++;
  for (const { row, sign, limit } of sides) {
    let need = -limit;
    for (let at = starts[row]; at < starts[row + 1]; at++)
      need -= leastTerm(-sign * values[at], indices[at], box);
    if (!(need < Infinity)) continue;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const j = indices[at];
      const value = sign * values[at];
      if (inMaster[j] || value >= 0 || helped[j] > 1 || directionOf(model) * model.cost[j] < 0) continue;
      box.upper[j] = Math.min(box.upper[j], box.lower[j] + Math.max(0, need) / -value);
    }
  }
}

/** A subproblem's column, which can move by `width` in the direction `way` from the bound `from`. */
interface Link {
  readonly column: number;
  readonly way: 1 | -1;
  readonly from: number;
  readonly width: number;
  /** How much of the row that move takes up. */
  readonly load: number;
}

interface Disaggregation {
  /** The integer column that holds the others at their bounds while it has the value `closed`. */
  readonly switch: number;
  readonly closed: number;
  /** The direction in which it moves from there. */
  readonly opening: 1 | -1;
  /** Those that are stronger than the row. */
  readonly links: readonly Link[];
  readonly impliesRow: boolean;
}

function disaggregate(
  model: SparseModel,
  side: Side,
  box: Box,
  inMaster: Uint8Array,
): Disaggregation | undefined {
  const { starts, indices, values } = model.rows;
  const { row, sign, limit } = side;
  let place = -1;
  let room = limit;
  for (let at = starts[row]; at < starts[row + 1]; at++) {
    if (!inMaster[indices[at]]) room -= leastTerm(sign * values[at], indices[at], box);
    else if (place >= 0) return undefined;
    else place = at;
  }
  if (place < 0 || !model.integer?.[indices[place]]) return undefined;
  const opening = sign * values[place] < 0 ? 1 : -1;
  const closed = (opening > 0 ? box.lower : box.upper)[indices[place]];
  if (!Number.isInteger(closed) || room !== sign * values[place] * closed) return undefined;

  const step = Math.abs(values[place]);
  const links: Link[] = [];
  let most = 0;
  for (let at = starts[row]; at < starts[row + 1]; at++) {
    const column = indices[at];
    const width = box.upper[column] - box.lower[column];
    if (at === place || width === 0 || values[at] === 0) continue;
    const way = sign * values[at] > 0 ? 1 : -1;
    const load = Math.abs(values[at]) * width;
    most += load;
    links.push({ column, way, width, load, from: (way > 0 ? box.lower : box.upper)[column] });
  }
  const impliesRow = most <= step * (1 + roundingTolerance);
  const stronger = impliesRow ? links : links.filter(({ load }) => load < step);
  return { switch: indices[place], closed, opening, links: stronger, impliesRow };
}

function leastTerm(value: number, column: number, { lower, upper }: Box): number {
  return value === 0 ? 0 : value * (value > 0 ? lower : upper)[column];
}
