import type { Sense } from "../runtime/result.js";
import type { Axis } from "./index-sets.js";

/** The names of neighbouring columns or rows. A family's names are made only when someone asks for one. */
export type NameBlock = { readonly first: number; readonly count: number } & (
  | { readonly family: string; readonly axes: readonly Axis[]; readonly positions?: ArrayLike<number> }
  | { readonly list: readonly string[] }
);

/** Sparse vectors laid end to end: vector k has the entries from `starts[k]` up to `starts[k + 1]`. */
export interface SparseMatrix {
  /** One more than there are vectors. */
  readonly starts: Int32Array;
  /** No index appears twice in one vector. */
  readonly indices: Int32Array;
  /** One for each of `indices`. */
  readonly values: Float64Array;
}

/** Σₖ weights[k] · (squaresₖ · x + constants[k])² + Σₖ products.values[k] · x[first[k]] · x[second[k]]. */
export interface QuadraticForm {
  /** For each square, the linear terms inside it. */
  readonly squares: SparseMatrix;
  /** For each square, the constant inside it. */
  readonly constants: Float64Array;
  /** For each square, what it is multiplied by. */
  readonly weights: Float64Array;
  /** Products of two columns, each with its coefficient. */
  readonly products?: {
    readonly first: Int32Array;
    readonly second: Int32Array;
    readonly values: Float64Array;
  };
}

/** A quadratic form that is added to a row. The row has one finite side, on which it is convex. */
export interface QuadraticRow {
  /** The row's index. */
  readonly row: number;
  /** What is added to its linear terms. */
  readonly form: QuadraticForm;
}

/** A special ordered set: at most `type` of the columns are non-zero, and they are neighbours in the list. */
export interface OrderedSet {
  /** For messages and written files. */
  readonly name: string;
  /** 1 for an SOS1, and 2 for an SOS2. */
  readonly type: 1 | 2;
  /** The members, in their order. */
  readonly columns: readonly number[];
}

/**
 * A model as solvers see it: optimise offset + cost · x + quadratic(x) subject to
 * rowLower ≤ rows · x ≤ rowUpper and lower ≤ x ≤ upper. It is plain data, so it can be posted to a worker.
 */
export interface SparseModel {
  /** For written files. */
  readonly name?: string;
  /** The default is to minimise. */
  readonly sense?: Sense;
  /** The objective's constant. The default is 0. */
  readonly offset?: number;
  /** Each column's coefficient in the objective. */
  readonly cost: Float64Array;
  /** Each column's lower bound, or `-Infinity`. */
  readonly lower: Float64Array;
  /** Each column's upper bound, or `Infinity`. */
  readonly upper: Float64Array;
  /** 1 for each column that must be whole. */
  readonly integer?: Uint8Array;
  /** Each row's lower side, or `-Infinity`. */
  readonly rowLower: Float64Array;
  /** Each row's upper side, or `Infinity`. */
  readonly rowUpper: Float64Array;
  /** A vector for each row, whose indices are columns. */
  readonly rows: SparseMatrix;
  /** The objective's quadratic part. */
  readonly quadratic?: QuadraticForm;
  /** The quadratic parts of rows. */
  readonly quadraticRows?: readonly QuadraticRow[];
  /** Ordered sets that the solver must branch on. */
  readonly sets?: readonly OrderedSet[];
  /** Without these, columns are called x0, x1 and so on. */
  readonly columnNames?: readonly NameBlock[];
  /** Without these, rows are called r0, r1 and so on. */
  readonly rowNames?: readonly NameBlock[];
}

/** 1 when minimising, −1 when maximising. */
export function directionOf(model: Pick<SparseModel, "sense">): 1 | -1 {
  return model.sense === "maximize" ? -1 : 1;
}

/** Whether the objective or any row is quadratic. */
export function isQuadratic(model: SparseModel): boolean {
  return model.quadratic !== undefined || (model.quadraticRows?.length ?? 0) > 0;
}

/** Lists that together name the column of each of a form's terms. */
export function columnListsOf({ squares, products }: QuadraticForm): Int32Array[] {
  return products ? [squares.indices, products.first, products.second] : [squares.indices];
}

/** Lists of the columns in the quadratic parts of the objective and the rows, with repeats. */
export function quadraticColumns({ quadratic, quadraticRows = [] }: SparseModel): Iterable<number>[] {
  return [quadratic, ...quadraticRows.map(({ form }) => form)].flatMap((form) =>
    form ? columnListsOf(form) : [],
  );
}

/** The columns that must be whole. */
export function integerColumns({ integer = new Uint8Array() }: SparseModel): Int32Array {
  const columns = new Int32Array(integer.length);
  let count = 0;
  for (let j = 0; j < integer.length; j++) if (integer[j] === 1) columns[count++] = j;
  return columns.slice(0, count);
}

/** The columns that are whole and lie between 0 and 1. */
export function binaryColumns({ integer, lower, upper }: SparseModel): Int32Array {
  const columns: number[] = [];
  integer?.forEach((whole, j) => {
    if (whole && lower[j] >= 0 && upper[j] <= 1) columns.push(j);
  });
  return Int32Array.from(columns);
}

/** Rows without columns: the start of a model that is built column by column in a session. */
export function emptyModel(rowLower: ArrayLike<number>, rowUpper: ArrayLike<number>): SparseModel {
  const none = new Float64Array(0);
  return {
    cost: none,
    lower: none,
    upper: none,
    rowLower: Float64Array.from(rowLower),
    rowUpper: Float64Array.from(rowUpper),
    rows: { starts: new Int32Array(rowLower.length + 1), indices: new Int32Array(0), values: none },
  };
}

/** Turns rows into columns, or columns into rows. `count` is the number of vectors in the result. */
export function transpose(matrix: SparseMatrix, count: number): SparseMatrix {
  const vectors = matrix.starts.length - 1;
  const size = matrix.starts[vectors];
  const starts = new Int32Array(count + 1);
  for (let at = 0; at < size; at++) starts[matrix.indices[at] + 1]++;
  for (let k = 0; k < count; k++) starts[k + 1] += starts[k];
  const next = starts.slice(0, count);
  const indices = new Int32Array(size);
  const values = new Float64Array(size);
  for (let k = 0; k < vectors; k++) {
    for (let at = matrix.starts[k]; at < matrix.starts[k + 1]; at++) {
      const to = next[matrix.indices[at]]++;
      indices[to] = k;
      values[to] = matrix.values[at];
    }
  }
  return { starts, indices, values };
}

/** The product of vector `k` of a matrix with `x`. */
export function dot({ starts, indices, values }: SparseMatrix, k: number, x: ArrayLike<number>): number {
  let total = 0;
  for (let at = starts[k]; at < starts[k + 1]; at++) total += values[at] * x[indices[at]];
  return total;
}

/** Σ coefficient × column, as pairs. */
export type Entries = (readonly [column: number, coefficient: number])[];

/** Vector `k` of a matrix, as pairs. */
export function entriesOf({ starts, indices, values }: SparseMatrix, k: number): Entries {
  return Array.from(indices.subarray(starts[k], starts[k + 1]), (column, at) => [
    column,
    values[starts[k] + at],
  ]);
}

/** The value of a quadratic form at `x`. */
export function quadraticValue(form: QuadraticForm, x: ArrayLike<number>): number {
  const { squares, constants, weights, products } = form;
  let total = 0;
  for (let k = 0; k < weights.length; k++) total += weights[k] * (dot(squares, k, x) + constants[k]) ** 2;
  products?.values.forEach((value, k) => {
    total += value * x[products.first[k]] * x[products.second[k]];
  });
  return total;
}

/** The objective at `x`, feasible or not. */
export function objectiveValue(model: SparseModel, x: ArrayLike<number>): number {
  let total = model.offset ?? 0;
  for (let j = 0; j < model.cost.length; j++) total += model.cost[j] * x[j];
  return model.quadratic ? total + quadraticValue(model.quadratic, x) : total;
}
