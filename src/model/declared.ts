import { dot, quadraticValue, type SparseMatrix, type SparseModel } from "./sparse.js";

/** A row that must hold only when a binary column has the given value. */
export interface Indicator {
  readonly row: number;
  readonly column: number;
  readonly value: 0 | 1;
}

/** A column that equals the greatest (sign 1) or least (sign −1) of operandsₖ · x + constants[k]. */
export interface Extremum {
  readonly column: number;
  readonly sign: 1 | -1;
  readonly operands: SparseMatrix;
  readonly constants: Float64Array;
}

/** A quadratic equation whose column can take up its slack at no cost. One of its sides is enough. */
export interface Definition {
  readonly row: number;
  readonly column: number;
  readonly keeps: "lower" | "upper";
}

/** A model as it was written down, with the conditions that `reformulate` turns into binaries and rows. */
export interface DeclaredModel extends SparseModel {
  /** Columns that are 0 or else between their bounds. */
  readonly semiContinuous?: readonly number[];
  readonly indicators?: readonly Indicator[];
  /** In order of creation: each may use earlier ones. */
  readonly extrema?: readonly Extremum[];
  readonly definitions?: readonly Definition[];
  /** Whether a condition without a big-M is left to branching. Otherwise it is an error. */
  readonly allowBranching?: boolean;
}

/** The model with only the side of each definition that the objective presses against. */
export function withDefinitionsOneSided(model: DeclaredModel): DeclaredModel {
  if (!model.definitions?.length) return model;
  const [rowLower, rowUpper] = [model.rowLower.slice(), model.rowUpper.slice()];
  for (const { row, keeps } of model.definitions) {
    if (keeps === "lower") rowUpper[row] = Infinity;
    else rowLower[row] = -Infinity;
  }
  return { ...model, rowLower, rowUpper };
}

/** The value that an extremum's column should have at `x`. */
export function extremumValue({ sign, operands, constants }: Extremum, x: ArrayLike<number>): number {
  return (
    sign *
    constants.reduce(
      (best, constant, k) => Math.max(best, sign * (dot(operands, k, x) + constant)),
      -Infinity,
    )
  );
}

/** A point without its NaNs: an extremum gets the value that it should have, and any other column 0. */
export function filledIn(model: DeclaredModel, given: Float64Array): Float64Array {
  const values = given.map((value) => value || 0);
  for (const extremum of model.extrema ?? [])
    if (Number.isNaN(given[extremum.column])) values[extremum.column] = extremumValue(extremum, values);
  return values;
}

/** A solution of the reformulated model as one of the declared model: no helpers, and no slack in defined columns. */
export function declaredValues(model: DeclaredModel, solved: Float64Array): Float64Array {
  const values = solved.slice(0, model.cost.length);
  for (const extremum of model.extrema ?? []) values[extremum.column] = extremumValue(extremum, values);
  for (const { row, column } of model.definitions ?? []) {
    const { starts, indices, values: coefficients } = model.rows;
    const form = model.quadraticRows?.find((quadratic) => quadratic.row === row)?.form;
    const activity = dot(model.rows, row, values) + (form ? quadraticValue(form, values) : 0);
    values[column] += (model.rowLower[row] - activity) / coefficients[indices.indexOf(column, starts[row])];
  }
  return values;
}
