import {
  columnListsOf,
  directionOf,
  dot,
  type QuadraticForm,
  type QuadraticRow,
  quadraticValue,
  type SparseModel,
} from "../../model/sparse.js";
import { scaleForm } from "./forms.js";
import { type ColumnReduction, reduce } from "./reduction.js";

/**
 * Reduces a discrete model. Where it minimises t under q(x) ≤ t, as files without a quadratic objective must put it,
 * q becomes the objective: that needs no tangent planes, and has a perspective. Returns nothing if it is infeasible.
 */
export function reduceDiscrete(model: SparseModel): ColumnReduction | undefined {
  const epigraph = findEpigraph(model);
  if (!epigraph) return reduce(model, true);
  const { row, form, column, coefficient, side } = epigraph;
  const { starts, indices, values } = model.rows;
  // t = (side − q(x) − the row's other terms) / coefficient
  const factor = -model.cost[column] / coefficient;
  const cost = model.cost.slice();
  for (let at = starts[row]; at < starts[row + 1]; at++) cost[indices[at]] += factor * values[at];
  const substituted: SparseModel = {
    ...model,
    cost: cost.with(column, 0),
    offset: (model.offset ?? 0) - factor * side,
    quadratic: scaleForm(form, factor),
    quadraticRows: model.quadraticRows?.filter((other) => other.row !== row),
    lower: model.lower.with(column, 0),
    upper: model.upper.with(column, 0),
    rowLower: model.rowLower.with(row, -Infinity),
    rowUpper: model.rowUpper.with(row, Infinity),
  };
  const reduction = reduce(substituted, true);
  if (!reduction) return undefined;
  const expand = (reduced: Float64Array): Float64Array => {
    const x = reduction.expand(reduced);
    x[column] = (side - quadraticValue(form, x) - dot(model.rows, row, x)) / coefficient + 0;
    return x;
  };
  return { ...reduction, expand };
}

interface Epigraph extends QuadraticRow {
  /** The column t, with its coefficient in the row, and the row's finite side. */
  readonly column: number;
  readonly coefficient: number;
  readonly side: number;
}

/** A continuous column that the objective presses against a quadratic row, and that nothing else holds. */
function findEpigraph(model: SparseModel): Epigraph | undefined {
  if (model.quadratic || !model.quadraticRows?.length) return undefined;
  const { starts, indices, values } = model.rows;
  const uses = new Int32Array(model.cost.length);
  const lists = [
    indices.subarray(0, starts[model.rowLower.length]),
    ...model.quadraticRows.flatMap(({ form }) => columnListsOf(form)),
    ...(model.sets ?? []).map((set) => set.columns),
  ];
  for (const list of lists) for (const column of list) uses[column]++;

  for (const { row, form } of model.quadraticRows) {
    const sign = model.rowUpper[row] < Infinity ? 1 : -1;
    const side = (sign > 0 ? model.rowUpper : model.rowLower)[row];
    if (!Number.isFinite(side)) continue;
    // A row of only t and a q of one sign keeps t beyond side / coefficient, so a bound there, such as 0, is idle.
    const isBare = starts[row + 1] === starts[row] + 1 && keepsSign(form, sign);
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const [column, coefficient] = [indices[at], values[at]];
      const way = Math.sign(directionOf(model) * model.cost[column]);
      if (uses[column] !== 1 || model.integer?.[column] || !(way * sign * coefficient < 0)) continue;
      const [near, far] =
        way > 0 ? [model.lower[column], model.upper[column]] : [-model.upper[column], -model.lower[column]];
      if (far === Infinity && near <= (isBare ? (way * side) / coefficient : -Infinity))
        return { row, form, column, coefficient, side };
    }
  }
  return undefined;
}

/** Whether sign × form, which is convex, is never negative: it is homogeneous, or a plain sum of squares. */
function keepsSign({ constants, weights, products }: QuadraticForm, sign: number): boolean {
  if (constants.every((constant) => constant === 0)) return true;
  return !products?.values.length && weights.every((weight) => sign * weight > 0);
}
