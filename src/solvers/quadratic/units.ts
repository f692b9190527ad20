import { MatrixBuilder } from "../../model/matrix-builder.js";
import type { SparseMatrix, SparseModel } from "../../model/sparse.js";
import { reciprocalScale } from "../scaling.js";
import { type ConvexQuadratic, diagonalOf } from "./convex-quadratic.js";

/** Powers of two in which a model's numbers are near 1. */
export interface Units {
  /** The size of a typical value of each column. */
  readonly columns: Float64Array;
  /** The size of a typical term of the objective. */
  readonly objective: number;
}

/** The passes of the fit. Sizes are rounded to powers of two, so it need not converge closely. */
const passes = 12;
/** A bound or side of this size stands for infinity, and says nothing of a column's size. */
const huge = 1e15;
/** A number this much smaller than its neighbours is what rounding left of a zero. */
const residue = 1e-13;
/** After the first passes, residuals are clipped to this many binary digits, so that a big-M is an outlier. */
const largestResidual = 2;

/**
 * Takes the terms of each row, its sides among them, to be of one size, and likewise the terms of the objective,
 * and fits the logarithms of the columns' sizes to that (after Curtis and Reid, 1972).
 */
export function chooseUnits(
  model: SparseModel,
  objective: ConvexQuadratic,
  constraints: readonly ConvexQuadratic[],
): Units {
  const count = model.cost.length;
  // Column `count` stands for the constant 1.
  const terms = new MatrixBuilder();
  const addConstant = (...sides: number[]): void => {
    const sizes = sides.map(Math.abs).filter((size) => size < huge);
    terms.add(count, Math.max(0, ...sizes));
    terms.close();
  };
  for (let row = 0; row < model.rowLower.length; row++) {
    terms.addVector(model.rows, row);
    addConstant(model.rowLower[row], model.rowUpper[row]);
  }
  const diagonal = diagonalOf(objective);
  for (let j = 0; j < count; j++) {
    terms.add(j, 1);
    const bounded = Math.max(-model.lower[j], model.upper[j]) < huge;
    const balance = bounded || diagonal[j] === 0 ? 0 : objective.linear[j] / diagonal[j];
    addConstant(model.lower[j], model.upper[j], balance);
  }
  for (let j = 0; j < count; j++) terms.add(j, objective.linear[j]);
  terms.close();
  for (const quadratic of [objective, ...constraints]) {
    for (const [j, value] of diagonalOf(quadratic).entries()) terms.add(j, Math.sqrt(Math.abs(value)));
    addConstant(quadratic === objective ? 0 : Math.sqrt(Math.abs(quadratic.constant)));
  }

  const { starts, indices, values } = withoutResidues(terms.view());
  const logs = values.map((value) => Math.log2(Math.abs(value)));
  const rowLogs = new Float64Array(terms.count);
  const columnLogs = new Float64Array(count + 1);
  const residualSums = new Float64Array(count + 1);
  const counts = new Float64Array(count + 1);
  for (let pass = 0; pass < passes; pass++) {
    const cap = pass < passes / 2 ? Infinity : largestResidual;
    const residual = (row: number, at: number): number =>
      Math.max(-cap, Math.min(cap, logs[at] + columnLogs[indices[at]] - rowLogs[row]));
    residualSums.fill(0);
    counts.fill(0);
    for (let row = 0; row < rowLogs.length; row++) {
      const length = starts[row + 1] - starts[row];
      if (length < 2) continue;
      let total = 0;
      for (let at = starts[row]; at < starts[row + 1]; at++) total += residual(row, at);
      rowLogs[row] += total / length;
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        residualSums[indices[at]] += residual(row, at);
        counts[indices[at]]++;
      }
    }
    // The constant moves too, which lets all columns shift at once; sizes are then taken relative to it.
    for (let j = 0; j <= count; j++) if (counts[j] > 0) columnLogs[j] -= residualSums[j] / counts[j];
  }
  const columns = model.cost.map((_, j) =>
    model.integer?.[j] || counts[j] === 0 ? 1 : 2 ** Math.round(columnLogs[j] - columnLogs[count]),
  );
  const sizes = columns
    .map((unit, j) => Math.max(Math.abs(objective.linear[j]) * unit, diagonal[j] * unit ** 2))
    .sort();
  const nonZero = sizes.filter((size) => size > residue * sizes[count - 1]);
  return { columns, objective: 1 / reciprocalScale(nonZero[nonZero.length >> 1] ?? 1) };
}

function withoutResidues({ starts, indices, values }: SparseMatrix): SparseMatrix {
  const kept = new MatrixBuilder();
  for (let row = 0; row + 1 < starts.length; row++) {
    let largest = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) largest = Math.max(largest, Math.abs(values[at]));
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (Math.abs(values[at]) > residue * largest) kept.add(indices[at], values[at]);
    }
    kept.close();
  }
  return kept.view();
}
