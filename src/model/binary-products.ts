import { convexSide, isConvex, requireConvex } from "./convexity.js";
import type { Subject } from "./flatten.js";
import { MatrixBuilder } from "./matrix-builder.js";
import { rowName } from "./names.js";
import { directionOf, type Entries, type QuadraticForm, type SparseModel } from "./sparse.js";

/** What is known of a model's columns. */
export type Columns = Pick<SparseModel, "integer" | "lower" | "upper" | "columnNames">;

/** The range that a form is held in. A minimised objective counts as bounded above. */
export type Sides = readonly [lower: number, upper: number];

/** A form as its products with a binary, which can be linearised exactly, and the rest. */
export interface SplitForm {
  readonly products: readonly (readonly [binary: number, other: number, value: number])[];
  readonly linear: Entries;
  readonly constant: number;
  readonly rest: QuadraticForm | undefined;
}

/** By row, and under −1 for the objective. */
export type FormSplits = ReadonlyMap<number, SplitForm>;

export function objectiveSides(model: Pick<SparseModel, "sense">): Sides {
  return directionOf(model) > 0 ? [-Infinity, 0] : [0, Infinity];
}

/** Throws unless a form is convex, at least once its products with binaries are linearised. */
export function requireTractable(
  form: QuadraticForm,
  sides: Sides,
  columns: Columns,
  subject: Subject,
): void {
  const { rest } = splitBinaryProducts(form, sides, columns) ?? { rest: form };
  if (rest) requireConvex(rest, convexSide(...sides, subject), columns, subject);
}

/** Throws unless the objective and every row are tractable. */
export function requireTractableModel(model: SparseModel): void {
  if (model.quadratic) requireTractable(model.quadratic, objectiveSides(model), model, () => "The objective");
  for (const { row, form } of model.quadraticRows ?? [])
    requireTractable(
      form,
      [model.rowLower[row], model.rowUpper[row]],
      model,
      () => `Row "${rowName(model, row)}"`,
    );
}

/** The forms of a model that are convex only without their products with binaries. */
export function splitForms(model: SparseModel): FormSplits {
  const objective = model.quadratic ? [{ row: -1, form: model.quadratic }] : [];
  const splits = new Map<number, SplitForm>();
  for (const { row, form } of [...objective, ...(model.quadraticRows ?? [])]) {
    const sides: Sides = row < 0 ? objectiveSides(model) : [model.rowLower[row], model.rowUpper[row]];
    const split = splitBinaryProducts(form, sides, model);
    if (split) splits.set(row, split);
  }
  return splits;
}

/** Puts each split in the place of its form. Its `linear` must by now hold a column for each of its products. */
export function withLinearised(model: SparseModel, splits: FormSplits): SparseModel {
  if (splits.size === 0) return model;
  const rows = new MatrixBuilder();
  for (let row = 0; row < model.rowLower.length; row++) {
    rows.addVector(model.rows, row);
    for (const [column, value] of splits.get(row)?.linear ?? []) rows.add(column, value);
    rows.close();
  }
  const shifted = (side: number, row: number): number => side - (splits.get(row)?.constant ?? 0);
  const objective = splits.get(-1);
  const cost = model.cost.slice();
  for (const [column, value] of objective?.linear ?? []) cost[column] += value;
  return {
    ...model,
    cost,
    offset: (model.offset ?? 0) + (objective?.constant ?? 0),
    quadratic: objective ? objective.rest : model.quadratic,
    rows: rows.build(),
    rowLower: model.rowLower.map(shifted),
    rowUpper: model.rowUpper.map(shifted),
    quadraticRows: model.quadraticRows?.flatMap(({ row, form }) => {
      const { rest } = splits.get(row) ?? { rest: form };
      return rest ? { row, form: rest } : [];
    }),
  };
}

/** Nothing if the form has no binary, or is convex as it stands, which needs no new columns. */
function splitBinaryProducts(form: QuadraticForm, sides: Sides, columns: Columns): SplitForm | undefined {
  const isBinary = (j: number): boolean =>
    columns.integer?.[j] === 1 && columns.lower[j] >= 0 && columns.upper[j] <= 1;
  const { squares, constants, weights, products } = form;
  if (![squares.indices, products?.first, products?.second].some((list) => list?.some(isBinary)))
    return undefined;
  const signs = [sides[1] < Infinity ? 1 : 0, sides[0] > -Infinity ? -1 : 0];
  if (signs.every((sign) => isConvex(form, sign))) return undefined;

  const linear: [number, number][] = [];
  const merged = new Map<string, [number, number, number]>();
  const multiply = (a: number, b: number, value: number): void => {
    // A binary is its own square.
    if (a === b && isBinary(a)) return void linear.push([a, value]);
    const [first, second] = (isBinary(a) === isBinary(b) ? a < b : isBinary(a)) ? [a, b] : [b, a];
    const key = `${first} ${second}`;
    merged.set(key, [first, second, value + (merged.get(key)?.[2] ?? 0)]);
  };
  products?.values.forEach((value, k) => void multiply(products.first[k], products.second[k], value));
  const kept = [...weights.keys()].filter((k) => signs.every((sign) => sign * weights[k] >= 0));
  const staysSquare = new Set(kept);
  let constant = 0;
  weights.forEach((weight, k) => {
    if (staysSquare.has(k)) return;
    constant += weight * constants[k] ** 2;
    multiplyOut(form, k, multiply, (column, value) => linear.push([column, value]));
  });
  const all = [...merged.values()].filter(([, , value]) => value !== 0);
  return {
    products: all.filter(([first]) => isBinary(first)),
    linear,
    constant,
    rest: restOf(
      form,
      kept,
      all.filter(([first]) => !isBinary(first)),
    ),
  };
}

/** Hands out the products and linear terms of square `k`. Its constant is left to the caller. */
export function multiplyOut(
  { squares: { starts, indices, values }, weights, constants }: QuadraticForm,
  k: number,
  multiply: (first: number, second: number, value: number) => void,
  add: (column: number, value: number) => void,
): void {
  for (let a = starts[k]; a < starts[k + 1]; a++) {
    add(indices[a], 2 * weights[k] * constants[k] * values[a]);
    for (let b = starts[k]; b < starts[k + 1]; b++)
      multiply(indices[a], indices[b], weights[k] * values[a] * values[b]);
  }
}

function restOf(form: QuadraticForm, kept: number[], products: number[][]): QuadraticForm | undefined {
  if (kept.length + products.length === 0) return undefined;
  const squares = new MatrixBuilder();
  for (const k of kept) {
    squares.addVector(form.squares, k);
    squares.close();
  }
  return {
    squares: squares.build(),
    constants: Float64Array.from(kept, (k) => form.constants[k]),
    weights: Float64Array.from(kept, (k) => form.weights[k]),
    products: {
      first: Int32Array.from(products, ([first]) => first),
      second: Int32Array.from(products, ([, second]) => second),
      values: Float64Array.from(products, ([, , value]) => value),
    },
  };
}
