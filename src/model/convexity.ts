import { InputError } from "../runtime/errors.js";
import { factorCholesky } from "./cholesky.js";
import type { Subject } from "./flatten.js";
import { columnName, rowName } from "./names.js";
import { directionOf, type QuadraticForm, type SparseModel } from "./sparse.js";

/** Relative to the diagonal: data printed with few digits can make a singular matrix indefinite by this much. */
const diagonalTolerance = 1e-7;

/** A matrix that is at least this full would fill in under sparse elimination anyway. */
const denseShare = 1 / 4;

/** A pass of elimination that leaves more than this share of the rows is followed by one that takes longer rows. */
const stalledShare = 0.9;

/** Sparse elimination ends once its rows may hold one in so many of the columns that are left. */
const leastSparsity = 8;

type Visit = (i: number, j: number, value: number) => void;
type Symmetric = Map<number, Map<number, number>>;

/** The forms that passed, with their sign. A model is checked where it is written and again where it is solved. */
const passed = new WeakMap<QuadraticForm, number>();

export function isConvex(form: QuadraticForm, sign: number): boolean {
  return concaveColumn(form, sign) === undefined;
}

/** Throws unless `sign × form` is convex. */
export function requireConvex(
  form: QuadraticForm,
  sign: number,
  model: Pick<SparseModel, "columnNames">,
  subject: Subject,
): void {
  const column = concaveColumn(form, sign);
  if (column === undefined) return;
  throw new InputError(
    `${subject()} is not convex: it curves the wrong way along "${columnName(model, column)}". ` +
      "A quadratic must be convex where it is minimised or bounded above, and concave otherwise. " +
      "Only a product in which one factor is binary may be of any kind.",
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

function concaveColumn(form: QuadraticForm, sign: number): number | undefined {
  if (sign === 0 || passed.get(form) === sign) return undefined;
  // Squares of the right sign are convex as they stand. Only if the rest is not must they be multiplied out.
  let column = findConcavity((visit) => forEachEntry(form, sign, false, visit));
  if (column !== undefined && form.weights.some((weight) => sign * weight > 0))
    column = findConcavity((visit) => forEachEntry(form, sign, true, visit));
  if (column === undefined) passed.set(form, sign);
  return column;
}

function forEachEntry(form: QuadraticForm, sign: number, allSquares: boolean, visit: Visit): void {
  const { squares, weights, products } = form;
  products?.values.forEach((value, k) => {
    visit(products.first[k], products.second[k], (sign * value) / 2);
    visit(products.second[k], products.first[k], (sign * value) / 2);
  });
  const { starts, indices, values } = squares;
  weights.forEach((weight, k) => {
    if (sign * weight >= 0 && !allSquares) return;
    for (let a = starts[k]; a < starts[k + 1]; a++) {
      for (let b = starts[k]; b < starts[k + 1]; b++)
        visit(indices[a], indices[b], sign * weight * values[a] * values[b]);
    }
  });
}

function addEntry(matrix: Symmetric, i: number, j: number, value: number): void {
  const row = matrix.get(i) ?? new Map<number, number>();
  matrix.set(i, row.set(j, (row.get(j) ?? 0) + value));
}

/** A column at which Cholesky's method breaks down, on the matrix with a slightly enlarged diagonal. */
function findConcavity(entries: (visit: Visit) => void): number | undefined {
  const places: number[] = [];
  const columns: number[] = [];
  let count = 0;
  entries((i) => {
    places[i] ??= columns.push(i) - 1;
    count++;
  });
  const size = columns.length;
  if (count < denseShare * size ** 2) {
    const sparse: Symmetric = new Map();
    entries((i, j, value) => addEntry(sparse, i, j, value));
    return findSparseConcavity(sparse);
  }
  const dense = new Float64Array(size * size);
  entries((i, j, value) => {
    dense[places[i] * size + places[j]] += value;
  });
  for (let a = 0; a < size; a++) {
    const idle = dense.subarray(a * size, (a + 1) * size).every((value) => value === 0);
    dense[a * size + a] = idle ? 1 : dense[a * size + a] * (1 + diagonalTolerance);
  }
  return columns[factorCholesky(dense, size)];
}

/** Sparse rows are eliminated first, and what is left is factored as a dense matrix. */
function findSparseConcavity(matrix: Symmetric): number | undefined {
  for (const [i, row] of matrix) {
    const diagonal = row.get(i) ?? 0;
    if (diagonal <= 0 && [...row.values()].some((value) => value !== 0)) return i;
    row.set(i, diagonal > 0 ? diagonal * (1 + diagonalTolerance) : 1);
  }
  for (let degree = 2; leastSparsity * degree < matrix.size; ) {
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
    if (matrix.size > stalledShare * before) degree *= 2;
  }
  const columns = [...matrix.keys()];
  const dense = new Float64Array(columns.length ** 2);
  for (const [a, i] of columns.entries())
    for (let b = 0; b <= a; b++) dense[a * columns.length + b] = matrix.get(i)?.get(columns[b]) ?? 0;
  return columns[factorCholesky(dense, columns.length)];
}
