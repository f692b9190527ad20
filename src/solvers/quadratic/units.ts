import { MatrixBuilder } from "../../model/buffers.js";
import type { SparseMatrix, SparseModel } from "../../model/sparse.js";
import { reciprocalScale } from "../scaling.js";
import { type Curvature, diagonalOf } from "./curvature.js";

/** Powers of two in which a model's numbers are near 1. */
export interface Units {
  /** The size of a typical value of each column. */
  readonly columns: Float64Array;
  /** The size of a typical term of the objective. */
  readonly objective: number;
}

const passes = 12;
/** A number this much smaller than its neighbours is what rounding left of a zero. */
const residue = 1e-13;
/** After the first passes, no single number pulls harder than this many binary digits: a big-M is no evidence. */
const strongestPull = 2;

/**
 * Takes the terms of each row, its sides among them, to be of one size, and likewise the terms of the objective,
 * and fits the logarithms of the columns' sizes to that (after Curtis and Reid, 1972).
 */
export function chooseUnits(
  model: SparseModel,
  objective: Curvature,
  constraints: readonly Curvature[],
): Units {
  const count = model.cost.length;
  // Column `count` stands for the constant 1.
  const evidence = new MatrixBuilder();
  const addConstant = (...sides: number[]): void => {
    const sizes = sides.map(Math.abs).filter((size) => size < 1e15);
    evidence.add(count, Math.max(0, ...sizes));
    evidence.close();
  };
  for (let row = 0; row < model.rowLower.length; row++) {
    evidence.addVector(model.rows, row);
    addConstant(model.rowLower[row], model.rowUpper[row]);
  }
  const diagonal = diagonalOf(objective);
  for (let j = 0; j < count; j++) {
    evidence.add(j, 1);
    const bounded = Math.max(-model.lower[j], model.upper[j]) < 1e15;
    const balance = bounded || diagonal[j] === 0 ? 0 : objective.linear[j] / diagonal[j];
    addConstant(model.lower[j], model.upper[j], balance);
  }
  for (let j = 0; j < count; j++) evidence.add(j, objective.linear[j]);
  evidence.close();
  for (const curvature of [objective, ...constraints]) {
    for (const [j, value] of diagonalOf(curvature).entries()) evidence.add(j, Math.sqrt(Math.abs(value)));
    addConstant(curvature === objective ? 0 : Math.sqrt(Math.abs(curvature.constant)));
  }

  const { starts, indices, values } = withoutResidues(evidence.view());
  const logs = values.map((value) => Math.log2(Math.abs(value)));
  const rowLogs = new Float64Array(evidence.count);
  const columnLogs = new Float64Array(count + 1);
  const pulls = new Float64Array(count + 1);
  const votes = new Float64Array(count + 1);
  for (let pass = 0; pass < passes; pass++) {
    const cap = pass < passes / 2 ? Infinity : strongestPull;
    const residual = (row: number, at: number): number =>
      Math.max(-cap, Math.min(cap, logs[at] + columnLogs[indices[at]] - rowLogs[row]));
    pulls.fill(0);
    votes.fill(0);
    for (let row = 0; row < rowLogs.length; row++) {
      const length = starts[row + 1] - starts[row];
      if (length < 2) continue;
      let total = 0;
      for (let at = starts[row]; at < starts[row + 1]; at++) total += residual(row, at);
      rowLogs[row] += total / length;
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        pulls[indices[at]] += residual(row, at);
        votes[indices[at]]++;
      }
    }
    // The constant moves too, which lets all columns shift at once; sizes are then taken relative to it.
    for (let j = 0; j <= count; j++) if (votes[j] > 0) columnLogs[j] -= pulls[j] / votes[j];
  }
  const columns = model.cost.map((_, j) =>
    model.integer?.[j] || votes[j] === 0 ? 1 : 2 ** Math.round(columnLogs[j] - columnLogs[count]),
  );
  const sizes = columns
    .map((unit, j) => Math.max(Math.abs(objective.linear[j]) * unit, diagonal[j] * unit ** 2))
    .sort();
  const terms = sizes.filter((size) => size > residue * sizes[count - 1]);
  return { columns, objective: 1 / reciprocalScale(terms[terms.length >> 1] ?? 1) };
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
