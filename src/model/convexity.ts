import { InputError } from "../runtime/errors.js";
import type { Subject } from "./flatten.js";
import { columnName, rowName } from "./names.js";
import { directionOf, type QuadraticForm, type SparseModel } from "./sparse.js";

/** Relative to the diagonal: data printed with few digits can make a singular matrix indefinite by this much. */
const forgiven = 1e-7;

type Symmetric = Map<number, Map<number, number>>;

/** The forms that passed, with their sign. A model is checked where it is written and again where it is solved. */
const passed = new WeakMap<QuadraticForm, number>();

/** Throws unless `sign × form` is convex. */
export function requireConvex(
  form: QuadraticForm,
  sign: number,
  model: Pick<SparseModel, "columnNames">,
  subject: Subject,
): void {
  if (sign === 0 || passed.get(form) === sign) return;
  // Squares of the right sign are convex as they stand. Only if the rest is not must they be multiplied out.
  let column = findConcavity(matrixOf(form, sign, false));
  if (column !== undefined && form.weights.some((weight) => sign * weight > 0))
    column = findConcavity(matrixOf(form, sign, true));
  if (column === undefined) {
    passed.set(form, sign);
    return;
  }
  throw new InputError(
    `${subject()} is not convex: it curves the wrong way along "${columnName(model, column)}". ` +
      "A quadratic must be convex where it is minimised or bounded above, and concave otherwise. " +
      "Write a product of binaries with a new variable and linear rows.",
  );
}

/** The sign under which the form of a quadratic row must be convex; 0 for a row that binds nothing. */
export function convexSide(lower: number, upper: number, subject: Subject): number {
  if (upper === Infinity) return lower === -Infinity ? 0 : -1;
  if (lower === -Infinity) return 1;
  throw new InputError(`${subject()} is not convex: a quadratic can be bounded on one side only.`);
}

/** Throws unless the objective and every row are convex. */
export function requireConvexModel(model: SparseModel): void {
  if (model.quadratic) requireConvex(model.quadratic, directionOf(model), model, () => "The objective");
  for (const { row, form } of model.quadraticRows ?? []) {
    const subject = (): string => `Row "${rowName(model, row)}"`;
    requireConvex(form, convexSide(model.rowLower[row], model.rowUpper[row], subject), model, subject);
  }
}

function matrixOf(
  { squares, weights, products }: QuadraticForm,
  sign: number,
  allSquares: boolean,
): Symmetric {
  const matrix: Symmetric = new Map();
  products?.values.forEach((value, k) => {
    addEntry(matrix, products.first[k], products.second[k], (sign * value) / 2);
    addEntry(matrix, products.second[k], products.first[k], (sign * value) / 2);
  });
  const { starts, indices, values } = squares;
  weights.forEach((weight, k) => {
    if (sign * weight >= 0 && !allSquares) return;
    for (let a = starts[k]; a < starts[k + 1]; a++) {
      for (let b = starts[k]; b < starts[k + 1]; b++)
        addEntry(matrix, indices[a], indices[b], sign * weight * values[a] * values[b]);
    }
  });
  return matrix;
}

function addEntry(matrix: Symmetric, i: number, j: number, value: number): void {
  const row = matrix.get(i) ?? new Map<number, number>();
  matrix.set(i, row.set(j, (row.get(j) ?? 0) + value));
}

/**
 * A column at which Cholesky's method breaks down, on the matrix with a slightly enlarged diagonal. Sparse rows
 * are eliminated first, and what is left is factored as a dense matrix.
 */
function findConcavity(matrix: Symmetric): number | undefined {
  for (const [i, row] of matrix) {
    const diagonal = row.get(i) ?? 0;
    if (diagonal <= 0 && [...row.values()].some((value) => value !== 0)) return i;
    row.set(i, diagonal > 0 ? diagonal * (1 + forgiven) : 1);
  }
  for (let degree = 2; 8 * degree < matrix.size; ) {
    const before = matrix.size;
    for (const [i, row] of matrix) {
      if (row.size > degree + 1) continue;
      const pivot = row.get(i) ?? 0;
      if (!(pivot > 0)) return i;
      matrix.delete(i);
      row.delete(i);
      for (const [j, value] of row) {
        matrix.get(j)?.delete(i);
        for (const [k, other] of row) addEntry(matrix, j, k, (-value * other) / pivot);
      }
    }
    if (matrix.size > 0.9 * before) degree *= 2;
  }
  const columns = [...matrix.keys()];
  const factor: Float64Array[] = [];
  for (const [a, i] of columns.entries()) {
    const row = Float64Array.from({ length: a + 1 }, (_, b) => matrix.get(i)?.get(columns[b]) ?? 0);
    factor.push(row);
    for (let b = 0; b <= a; b++) {
      const earlier = factor[b];
      let rest = row[b];
      for (let c = 0; c < b; c++) rest -= row[c] * earlier[c];
      if (b === a && !(rest > 0)) return i;
      row[b] = b === a ? Math.sqrt(rest) : rest / earlier[b];
    }
  }
  return undefined;
}
