import { Draft } from "../../model/draft.js";
import { MatrixBuilder } from "../../model/matrix-builder.js";
import { activityRange, type Box, type LinearSystem, Propagator } from "../../model/propagate.js";
import {
  directionOf,
  type OrderedSet,
  type QuadraticForm,
  type SparseMatrix,
  type SparseModel,
} from "../../model/sparse.js";
import { roundingTolerance } from "../../runtime/tolerances.js";
import { scaleForm } from "./forms.js";

/** As in HiGHS and in model files, a bound of this size is no bound. */
export const noBound = 1e20;

/** A model without its fixed columns and idle rows, as a minimisation. */
export interface Reduction {
  readonly model: SparseModel;
  /** The original index of each column and each row that is left. */
  readonly columns: readonly number[];
  readonly rows: readonly number[];
  /** A solution of the reduced model as one of the original. */
  expand(values: Float64Array): Float64Array;
}

/** The model's rows, with the quadratic ones freed. */
export function linearPart(model: SparseModel): LinearSystem {
  const [rowLower, rowUpper] = [model.rowLower.slice(), model.rowUpper.slice()];
  for (const { row } of model.quadraticRows ?? []) [rowLower[row], rowUpper[row]] = [-Infinity, Infinity];
  return { rows: model.rows, integer: model.integer, rowLower, rowUpper };
}

/**
 * Returns nothing if the model turns out to be infeasible. Only a `discrete` reduction moves rows into bounds,
 * because that loses their duals.
 */
export function reduce(model: SparseModel, discrete: boolean): Reduction | undefined {
  const box = tighten(model, discrete);
  if (!box) return undefined;
  const inSets = new Set(discrete ? model.sets?.flatMap((set) => set.columns) : []);
  const draft = new Draft();
  const columns: number[] = [];
  const places = new Int32Array(model.cost.length).fill(-1);
  for (let j = 0; j < places.length; j++) {
    if (box.lower[j] === box.upper[j] && !inSets.has(j)) continue;
    places[j] = draft.addColumn(box.lower[j], box.upper[j], discrete && model.integer?.[j] === 1);
    columns.push(j);
  }
  const substitution = new Substitution(places, box.lower);

  const direction = directionOf(model);
  let offset = direction * (model.offset ?? 0);
  const addCost = (column: number, value: number): void => {
    if (places[column] >= 0) draft.cost.data[places[column]] += value;
    else offset += value * box.lower[column];
  };
  model.cost.forEach((cost, j) => void addCost(j, direction * cost));
  const objective = model.quadratic && substitution.form(scaleForm(model.quadratic, direction), addCost);
  offset += objective?.constant ?? 0;

  const rows: number[] = [];
  const forms = new Map(model.quadraticRows?.map(({ row, form }) => [row, form]));
  for (let row = 0; row < model.rowLower.length; row++) {
    const [lower, upper] = [model.rowLower[row], model.rowUpper[row]];
    if (lower === -Infinity && upper === Infinity) continue;
    const form = forms.get(row);
    if (!form) {
      const [least, most] = activityRange(model.rows, row, box);
      if (discrete && least >= lower && most <= upper) continue;
    }
    let shift = substitution.vector(model.rows, row, draft.rows);
    const add = (column: number, value: number): void => {
      if (places[column] >= 0) draft.rows.add(places[column], value);
      else shift += value * box.lower[column];
    };
    const reduced = form && substitution.form(form, add);
    shift += reduced?.constant ?? 0;
    if (reduced?.form) draft.quadraticRows.push({ row: draft.rowCount, form: reduced.form });
    // What is left of a side after cancellation is noise, which the reduced row could not tell from data.
    const noise = roundingTolerance * substitution.largestFixedTerm(model.rows, row);
    const moved = (side: number): number => (Math.abs(side - shift) <= noise ? 0 : side - shift);
    draft.closeRow(moved(lower), moved(upper));
    rows.push(row);
  }

  const sets = (discrete ? (model.sets ?? []) : []).map(
    (set): OrderedSet => ({ ...set, columns: set.columns.map((column) => places[column]) }),
  );
  return {
    model: { ...draft.build(), offset, quadratic: objective?.form, sets },
    columns,
    rows,
    expand: (values) => box.lower.map((fixed, j) => (places[j] < 0 ? fixed : values[places[j]]) + 0),
  };
}

/** A reduction whose rows need not be the original's. */
export interface ColumnReduction extends Pick<Reduction, "model" | "expand"> {
  readonly columns: ArrayLike<number>;
}

/** Reduces a discrete reduction again, over a smaller box of its own columns. */
export function reduceFurther(first: ColumnReduction, box: Box): ColumnReduction | undefined {
  const second = reduce({ ...first.model, ...box }, true);
  return (
    second && {
      model: second.model,
      columns: second.columns.map((column) => first.columns[column]),
      expand: (values) => first.expand(second.expand(values)),
    }
  );
}

function tighten(model: SparseModel, discrete: boolean): Box | undefined {
  const isWhole = (j: number): boolean => discrete && model.integer?.[j] === 1;
  const lower = model.lower.map((bound, j) =>
    bound <= -noBound ? -Infinity : isWhole(j) ? Math.ceil(bound - roundingTolerance) : bound,
  );
  const upper = model.upper.map((bound, j) =>
    bound >= noBound ? Infinity : isWhole(j) ? Math.floor(bound + roundingTolerance) : bound,
  );
  if (lower.some((bound, j) => bound > upper[j])) return undefined;
  if (model.rowLower.some((bound, row) => bound > model.rowUpper[row])) return undefined;
  if (!discrete) return { lower, upper };
  const system = linearPart(model);
  if (!new Propagator(system, lower.length, false).propagate({ lower, upper })) return undefined;

  const { starts, indices, values } = model.rows;
  for (let row = 0; row < system.rowLower.length; row++) {
    let shift = 0;
    const open: number[] = [];
    for (let at = starts[row]; at < starts[row + 1] && open.length < 2; at++) {
      if (lower[indices[at]] === upper[indices[at]]) shift += values[at] * lower[indices[at]];
      else open.push(at);
    }
    if (open.length !== 1 || isWhole(indices[open[0]]) || values[open[0]] === 0) continue;
    const column = indices[open[0]];
    const ends = [system.rowLower[row], system.rowUpper[row]].map((side) => (side - shift) / values[open[0]]);
    lower[column] = Math.min(upper[column], Math.max(lower[column], Math.min(...ends)));
    upper[column] = Math.max(lower[column], Math.min(upper[column], Math.max(...ends)));
  }
  return { lower, upper };
}

/** Puts in the values of fixed columns, and renumbers the others. */
class Substitution {
  private readonly places: Int32Array;
  private readonly fixed: Float64Array;

  constructor(places: Int32Array, fixed: Float64Array) {
    this.places = places;
    this.fixed = fixed;
  }

  /** Adds what is left of vector `k` to the open vector of `into`, and returns the constant part. */
  vector({ starts, indices, values }: SparseMatrix, k: number, into: MatrixBuilder): number {
    let constant = 0;
    for (let at = starts[k]; at < starts[k + 1]; at++) {
      if (this.places[indices[at]] >= 0) into.add(this.places[indices[at]], values[at]);
      else constant += values[at] * this.fixed[indices[at]];
    }
    return constant;
  }

  largestFixedTerm({ starts, indices, values }: SparseMatrix, k: number): number {
    let largest = 0;
    for (let at = starts[k]; at < starts[k + 1]; at++) {
      if (this.places[indices[at]] < 0)
        largest = Math.max(largest, Math.abs(values[at] * this.fixed[indices[at]]));
    }
    return largest;
  }

  /** What is left of a form. Products that become linear go to `addLinear`, by their original column. */
  form(
    form: QuadraticForm,
    addLinear: (column: number, value: number) => void,
  ): { form?: QuadraticForm; constant: number } {
    const { places, fixed } = this;
    const squares = new MatrixBuilder();
    const [weights, constants, first, second, values]: number[][] = [[], [], [], [], []];
    let constant = 0;
    form.weights.forEach((weight, k) => {
      const before = squares.indices.length;
      const shift = form.constants[k] + this.vector(form.squares, k, squares);
      if (squares.indices.length === before) constant += weight * shift ** 2;
      else {
        squares.close();
        weights.push(weight);
        constants.push(shift);
      }
    });
    const { products } = form;
    products?.values.forEach((value, k) => {
      const [a, b] = [products.first[k], products.second[k]];
      if (places[a] < 0) addLinear(b, value * fixed[a]);
      else if (places[b] < 0) addLinear(a, value * fixed[b]);
      else {
        first.push(places[a]);
        second.push(places[b]);
        values.push(value);
      }
    });
    if (weights.length + values.length === 0) return { constant };
    const left = {
      first: Int32Array.from(first),
      second: Int32Array.from(second),
      values: Float64Array.from(values),
    };
    const [w, c] = [Float64Array.from(weights), Float64Array.from(constants)];
    return { form: { squares: squares.build(), weights: w, constants: c, products: left }, constant };
  }
}
