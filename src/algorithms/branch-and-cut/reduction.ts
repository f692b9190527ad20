import { type Box, copyBox } from "../../model/propagate.js";
import type { SparseModel } from "../../model/sparse.js";
import { roundingTolerance } from "../../runtime/tolerances.js";
import { packRows, type Row } from "./pool.js";

/** The columns that a box leaves free, and the way between their space and the model's. */
export class Reduction {
  /** The model's column for each of the reduced model's. */
  readonly columns: Int32Array;
  readonly box: Box;
  /** The other way round, with −1 for a fixed column. */
  private readonly places: Int32Array;
  private readonly source: SparseModel;
  private readonly whole: boolean;
  /** The model's rows over the free columns, without those that the box satisfies. Empty where there is no box. */
  readonly rows: readonly Row[];

  /** Without a box nothing is left out, so that every row and column keeps its dual. */
  constructor(source: SparseModel, box?: Box) {
    const { lower, upper } = box ?? source;
    this.source = source;
    this.whole = !box;
    this.box = copyBox(box ?? source);
    this.columns = Int32Array.from(lower.keys()).filter((j) => !box || lower[j] !== upper[j]);
    this.places = new Int32Array(lower.length).fill(-1);
    for (const [place, column] of this.columns.entries()) this.places[column] = place;
    this.rows = box ? this.projectRows() : [];
  }

  /** The model without its fixed columns, and without the rows that the box satisfies. */
  model(): SparseModel {
    const { source, box, places } = this;
    if (this.whole) return source;
    const { lower: rowLower, upper: rowUpper, entries: rows } = packRows(this.rows);
    const fixedCost = (total: number, cost: number, j: number): number =>
      places[j] < 0 ? total + cost * box.lower[j] : total;
    return {
      sense: source.sense,
      offset: source.cost.reduce(fixedCost, source.offset ?? 0),
      cost: this.restrict(source.cost),
      lower: this.restrict(box.lower),
      upper: this.restrict(box.upper),
      rowLower,
      rowUpper,
      rows,
    };
  }

  private projectRows(): Row[] {
    const { rows, rowLower, rowUpper } = this.source;
    const kept: Row[] = [];
    for (let i = 0; i < rowLower.length; i++) {
      const row = this.project({
        indices: rows.indices.subarray(rows.starts[i], rows.starts[i + 1]),
        values: rows.values.subarray(rows.starts[i], rows.starts[i + 1]),
        lower: rowLower[i],
        upper: rowUpper[i],
      });
      if (row) kept.push(row);
    }
    return kept;
  }

  /** A row over the free columns, or nothing if every point of the box satisfies it. */
  project(row: Row): Row | undefined {
    if (this.whole) return row;
    const { box, places } = this;
    const indices: number[] = [];
    const values: number[] = [];
    let [fixed, size, least, most] = [0, 0, 0, 0];
    for (let k = 0; k < row.indices.length; k++) {
      const column = row.indices[k];
      const value = row.values[k];
      if (places[column] < 0) {
        fixed += value * box.lower[column];
        size += Math.abs(value * box.lower[column]);
      } else if (value !== 0) {
        indices.push(places[column]);
        values.push(value);
        least += value * (value > 0 ? box.lower : box.upper)[column];
        most += value * (value > 0 ? box.upper : box.lower)[column];
      }
    }
    const [lower, upper] = [row.lower - fixed, row.upper - fixed];
    const noise = indices.length === 0 ? roundingTolerance * size : 0;
    if (least >= lower - noise && most <= upper + noise) return undefined;
    return { indices: Int32Array.from(indices), values: Float64Array.from(values), lower, upper };
  }

  /** The entries of the free columns. */
  restrict(array: Float64Array): Float64Array {
    const { columns } = this;
    const part = new Float64Array(columns.length);
    for (let k = 0; k < columns.length; k++) part[k] = array[columns[k]];
    return part;
  }

  /** Writes the entries of the free columns into an array over all columns. */
  expand(part: Float64Array, into: Float64Array, factor = 1): Float64Array {
    const { columns } = this;
    for (let k = 0; k < columns.length; k++) into[columns[k]] = factor * part[k];
    return into;
  }
}
