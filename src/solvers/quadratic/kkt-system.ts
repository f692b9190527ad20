import { MatrixBuilder } from "../../model/matrix-builder.js";
import type { LinearSystem } from "../../model/propagate.js";
import { type SparseMatrix, transpose } from "../../model/sparse.js";
import { reciprocalScale } from "../scaling.js";
import type { ConvexQuadratic } from "./convex-quadratic.js";
import type { Units } from "./units.js";

/** A convex quadratic and the factor with which it enters an objective. */
export type WeightedQuadratic = readonly [quadratic: ConvexQuadratic, factor: number];

/**
 * The optimality conditions of a convex quadratic program, scaled:
 *
 *     Hx − Aᵀy + c − z = 0        −Ax − Dy + s = 0
 *
 * Each column has a pair (value x, reduced cost z), and each row a pair (activity s, dual y). A square that was
 * not multiplied out is a "soft" equation: D is 1 for it and 0 for a true row, and its y is its residual.
 * The pairs are numbered columns first, then rows, then squares.
 */
export interface KktSystem {
  readonly columnCount: number;
  /** The first pair that is a square. */
  readonly firstSquare: number;
  /** The symmetric matrix [H −Aᵀ; −A −D]. */
  readonly matrix: SparseMatrix;
  readonly cost: Float64Array;
  /** The bounds of each pair's x or s. Those of the columns are set for each solve. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** How far each x or s may lie outside its bounds. */
  readonly tolerance: Float64Array;
  /** What one unit of each x or s is in the model's own terms. */
  readonly units: Float64Array;
  readonly objectiveUnit: number;
  /** The objective's constant, unscaled. */
  readonly offset: number;
}

/** The primal tolerance when scaled. It is lowered, as far as `least`, to stay below `unscaled` in the model's terms. */
const primalTolerance = { scaled: 1e-9, least: 1e-11, unscaled: 1e-7 };

function toleranceOf(unit: number): number {
  const { scaled, least, unscaled } = primalTolerance;
  return Math.max(least, Math.min(scaled, unscaled / unit));
}

export function assemble(
  linear: LinearSystem,
  objective: readonly WeightedQuadratic[],
  units: Units,
): KktSystem {
  const columnCount = units.columns.length;
  const firstSquare = columnCount + linear.rowLower.length;
  const size = objective.reduce((total, [{ weights }]) => total + weights.length, firstSquare);
  const [cost, lower, upper, tolerance, pairUnits] = Array.from({ length: 5 }, () => new Float64Array(size));
  pairUnits.set(units.columns);
  tolerance.set(pairUnits.map(toleranceOf));

  const rows = new MatrixBuilder();
  const addRow = (
    { starts, indices, values }: SparseMatrix,
    k: number,
    unit: number,
    sides: number[],
  ): void => {
    const pair = columnCount + rows.count;
    for (let at = starts[k]; at < starts[k + 1]; at++)
      rows.add(indices[at], (-values[at] * units.columns[indices[at]]) / unit);
    rows.close();
    [lower[pair], upper[pair], pairUnits[pair], tolerance[pair]] = [
      sides[0] / unit,
      sides[1] / unit,
      unit,
      toleranceOf(unit),
    ];
  };
  linear.rowLower.forEach((rowLower, row) => {
    const { starts, indices, values } = linear.rows;
    let largest = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++)
      largest = Math.max(largest, Math.abs(values[at]) * units.columns[indices[at]]);
    addRow(linear.rows, row, 1 / reciprocalScale(largest), [rowLower, linear.rowUpper[row]]);
  });
  let offset = 0;
  for (const [{ squares, constants, weights, linear: costs, constant }, factor] of objective) {
    weights.forEach((weight, k) => {
      addRow(squares, k, Math.sqrt(units.objective / (2 * weight * factor)), [-constants[k], -constants[k]]);
    });
    for (let j = 0; j < columnCount; j++) cost[j] += (factor * costs[j] * units.columns[j]) / units.objective;
    offset += factor * constant;
  }

  const byRow = rows.view();
  const byColumn = transpose(byRow, columnCount);
  const matrix = new MatrixBuilder();
  for (let j = 0; j < columnCount; j++) {
    for (const [{ hessian }, factor] of objective) {
      const scale = (factor * units.columns[j]) / units.objective;
      for (let at = hessian.starts[j]; at < hessian.starts[j + 1]; at++) {
        matrix.add(hessian.indices[at], scale * hessian.values[at] * units.columns[hessian.indices[at]]);
      }
    }
    for (let at = byColumn.starts[j]; at < byColumn.starts[j + 1]; at++)
      matrix.add(columnCount + byColumn.indices[at], byColumn.values[at]);
    matrix.close();
  }
  for (let pair = columnCount; pair < size; pair++) {
    matrix.addVector(byRow, pair - columnCount);
    if (pair >= firstSquare) matrix.add(pair, -1);
    matrix.close();
  }
  return {
    columnCount,
    firstSquare,
    matrix: matrix.view(),
    cost,
    lower,
    upper,
    tolerance,
    units: pairUnits,
    objectiveUnit: units.objective,
    offset,
  };
}
