import { Propagator } from "../../model/propagate.js";
import { dot, type SparseMatrix } from "../../model/sparse.js";
import { fractionality, integralityTolerance, zeroTolerance } from "../../runtime/tolerances.js";
import type { LinearData } from "./api.js";

// Two faults of HiGHS 1.15's presolve come from integer columns with fractional bounds, and neither rule has a switch.
// 1. When it finds that an equation makes a continuous column whole, it keeps that column's fractional implied
//    bounds, and then strengthens coefficients as if they were whole (HiGHS's report 3274). A column that is declared
//    integer from the start never takes that path. One that presolve finds only after merging columns still does.
// 2. It may fix an integer column at a fractional bound (report 3271). So bounds are rounded first.

/** A continuous column that an equation makes whole. */
interface ImpliedInteger {
  readonly column: number;
  readonly row: number;
}

/** In order of discovery: each row holds only integer columns, fixed ones, earlier implied ones, and its own. */
export function findImpliedIntegers(model: LinearData, integer: Uint8Array): ImpliedInteger[] {
  const { rowLower, rowUpper } = model;
  if (!integer.includes(0) || !rowLower.some((lower, row) => lower === rowUpper[row])) return [];
  const propagator = new Propagator({ ...model, integer }, integer.length, true);
  const whole = integer.slice();
  const asStated = markImplied(model, propagator.columns, whole);
  // Presolve looks again once it has fixed what it can.
  const box = { lower: model.lower.slice(), upper: model.upper.slice() };
  if (!propagator.propagate(box)) return asStated;
  return asStated.concat(markImplied({ ...model, ...box }, propagator.columns, whole));
}

/** Marks in `whole` the further columns that equations make so. */
function markImplied(model: LinearData, columns: SparseMatrix, whole: Uint8Array): ImpliedInteger[] {
  const { lower, upper, rowLower, rowUpper } = model;
  const continuousCount = new Int32Array(rowLower.length);
  for (let j = 0; j < whole.length; j++) {
    if (whole[j] || lower[j] === upper[j]) continue;
    for (let at = columns.starts[j]; at < columns.starts[j + 1]; at++) continuousCount[columns.indices[at]]++;
  }
  const found: ImpliedInteger[] = [];
  const queue = Array.from(rowLower.keys()).filter((row) => continuousCount[row] === 1);
  for (const row of queue) {
    if (continuousCount[row] !== 1 || rowLower[row] !== rowUpper[row]) continue;
    const column = impliedColumn(model, row, whole);
    // A slack has no other row to take a fractional bound from, and presolve removes it more readily as it is.
    if (column === undefined || columns.starts[column + 1] - columns.starts[column] === 1) continue;
    whole[column] = 1;
    found.push({ column, row });
    for (let at = columns.starts[column]; at < columns.starts[column + 1]; at++)
      if (--continuousCount[columns.indices[at]] === 1) queue.push(columns.indices[at]);
  }
  return found;
}

/** The equation's one continuous column, if its coefficient divides the others and the side, fixed columns apart. */
function impliedColumn(
  { lower, upper, rowLower, rows }: LinearData,
  row: number,
  whole: Uint8Array,
): number | undefined {
  const indices = rows.indices.subarray(rows.starts[row], rows.starts[row + 1]);
  const values = rows.values.subarray(rows.starts[row], rows.starts[row + 1]);
  const isFixed = (j: number): boolean => lower[j] === upper[j];
  const place = indices.findIndex((j) => !whole[j] && !isFixed(j));
  const divides = (value: number): boolean => {
    const ratio = value / values[place];
    return fractionality(ratio) <= zeroTolerance;
  };
  const side = indices.reduce(
    (rest, j, k) => (isFixed(j) ? rest - values[k] * lower[j] : rest),
    rowLower[row],
  );
  const implied = divides(side) && values.every((value, k) => isFixed(indices[k]) || divides(value));
  return implied ? indices[place] : undefined;
}

/** Gives the implied integers of a start the values that their equations demand. */
export function settleImpliedIntegers(
  { rows, rowLower }: LinearData,
  implied: readonly ImpliedInteger[],
  values: Float64Array,
): void {
  for (const { column, row } of implied) {
    values[column] = 0;
    const coefficient = rows.values[rows.indices.indexOf(column, rows.starts[row])];
    values[column] = Math.round((rowLower[row] - dot(rows, row, values)) / coefficient);
  }
}

/** The integer columns that have a fractional bound, with their bounds rounded inwards. */
export function roundedBounds(
  { lower, upper }: LinearData,
  integer: ArrayLike<number>,
): [columns: Int32Array, lower: Float64Array, upper: Float64Array] {
  const fractional: number[] = [];
  for (let j = 0; j < lower.length; j++) {
    if (integer[j] && (Math.round(lower[j]) !== lower[j] || Math.round(upper[j]) !== upper[j]))
      fractional.push(j);
  }
  return [
    Int32Array.from(fractional),
    Float64Array.from(fractional, (j) => Math.ceil(lower[j] - integralityTolerance)),
    Float64Array.from(fractional, (j) => Math.floor(upper[j] + integralityTolerance)),
  ];
}
