import { Draft } from "../model/draft.js";
import { MatrixBuilder } from "../model/matrix-builder.js";
import { type QuadraticForm, type SparseMatrix, type SparseModel, transpose } from "../model/sparse.js";
import { InputError } from "../runtime/errors.js";
import {
  type Basis,
  checkIndices,
  type NewColumns,
  type NewRows,
  type Numbers,
  type Outcome,
  type Session,
  type SessionOptions,
  sortedSelection,
  spread,
} from "./solver.js";

/** A session for a solver that takes a whole model each time: changes are made to a copy that is kept here. */
export class StoredSession implements Session {
  private readonly draft: Draft;
  private readonly solveModel: (model: SparseModel, options: SessionOptions) => Outcome;
  private rest: Pick<SparseModel, "sense" | "offset" | "quadratic" | "sets" | "columnNames" | "rowNames">;

  constructor(model: SparseModel, solveModel: (model: SparseModel, options: SessionOptions) => Outcome) {
    this.draft = new Draft(model);
    this.solveModel = solveModel;
    const { sense, offset, quadratic, sets, columnNames, rowNames } = model;
    this.rest = { sense, offset, quadratic, sets, columnNames, rowNames };
  }

  get columnCount(): number {
    return this.draft.columnCount;
  }

  get rowCount(): number {
    return this.draft.rowCount;
  }

  solve(options: SessionOptions = {}): Outcome {
    return this.solveModel({ ...this.rest, ...this.draft.build() }, options);
  }

  addColumns({ cost, lower = 0, upper = Infinity, integer, entries }: NewColumns): number {
    const { draft, columnCount: first } = this;
    const count = entries.starts.length - 1;
    checkIndices(entries.indices, this.rowCount, "row");
    const [costs, lowers, uppers] = [cost, lower, upper].map((numbers) => spread(numbers, count));
    const columns = new MatrixBuilder(transpose(draft.rows.view(), first));
    columns.append(entries);
    draft.rows = new MatrixBuilder(transpose(columns.view(), this.rowCount));
    for (let k = 0; k < count; k++) draft.addColumn(lowers[k], uppers[k], integer);
    draft.cost.data.set(costs, first);
    return first;
  }

  addRows({ lower, upper, entries }: NewRows): number {
    const { draft, rowCount: first } = this;
    checkIndices(entries.indices, this.columnCount, "column");
    const [lowers, uppers] = [lower, upper].map((numbers) => spread(numbers, entries.starts.length - 1));
    draft.rows.append(entries);
    draft.rowLower.append(lowers);
    draft.rowUpper.append(uppers);
    return first;
  }

  deleteColumns(columns: Numbers): void {
    const { draft } = this;
    const [indices] = sortedSelection(columns);
    const places = placesAfter(indices, this.columnCount, "column");
    draft.rows = new MatrixBuilder(renumber(draft.rows.view(), places));
    draft.quadraticRows = draft.quadraticRows.map(({ row, form }) => ({
      row,
      form: renumberForm(form, places),
    }));
    const { quadratic, sets } = this.rest;
    this.rest = {
      ...this.rest,
      columnNames: undefined,
      quadratic: quadratic && renumberForm(quadratic, places),
      sets: sets?.map((set) => ({
        ...set,
        columns: set.columns.map((j) => places[j]).filter((j) => j >= 0),
      })),
    };
    for (const array of [draft.cost, draft.lower, draft.upper, draft.integer]) array.remove(indices);
  }

  deleteRows(rows: Numbers): void {
    const { draft } = this;
    const [indices] = sortedSelection(rows);
    const places = placesAfter(indices, this.rowCount, "row");
    this.rest = { ...this.rest, rowNames: undefined };
    const old = draft.rows.view();
    draft.rows = new MatrixBuilder();
    places.forEach((place, row) => {
      if (place < 0) return;
      draft.rows.addVector(old, row);
      draft.rows.close();
    });
    draft.quadraticRows = draft.quadraticRows.flatMap(({ row, form }) =>
      places[row] < 0 ? [] : { row: places[row], form },
    );
    for (const array of [draft.rowLower, draft.rowUpper]) array.remove(indices);
  }

  setBounds(columns: Numbers, lower: Numbers, upper: Numbers): void {
    assign(this.draft.lower.view(), columns, lower, "column");
    assign(this.draft.upper.view(), columns, upper, "column");
  }

  setRowBounds(rows: Numbers, lower: Numbers, upper: Numbers): void {
    assign(this.draft.rowLower.view(), rows, lower, "row");
    assign(this.draft.rowUpper.view(), rows, upper, "row");
  }

  setCosts(columns: Numbers, costs: Numbers): void {
    assign(this.draft.cost.view(), columns, costs, "column");
  }

  setInteger(columns: Numbers, integer: boolean): void {
    assign(this.draft.integer.view(), columns, integer ? 1 : 0, "column");
  }

  getBasis(): Basis | undefined {
    return undefined;
  }

  setBasis(): void {
    throw new InputError(
      "Only a linear model in HiGHS takes a simplex basis. Give a solution as `start` instead.",
    );
  }

  dispose(): void {}
}

function assign(array: Float64Array | Uint8Array, selection: Numbers, numbers: Numbers, kind: string): void {
  const [indices, values] = sortedSelection(selection, numbers);
  checkIndices(indices, array.length, kind);
  if (values.some(Number.isNaN))
    throw new InputError(`The new value for ${kind} ${indices[values.findIndex(Number.isNaN)]} is NaN.`);
  for (let k = 0; k < indices.length; k++) array[indices[k]] = values[k];
}

/** The new index of each of `count` items, or −1 for those that are deleted. */
function placesAfter(deleted: Int32Array, count: number, kind: string): Int32Array {
  checkIndices(deleted, count, kind);
  const places = new Int32Array(count);
  for (const index of deleted) places[index] = -1;
  let next = 0;
  return places.map((place) => (place < 0 ? -1 : next++));
}

function renumber({ starts, indices, values }: SparseMatrix, places: Int32Array): SparseMatrix {
  const matrix = new MatrixBuilder();
  for (let k = 0; k + 1 < starts.length; k++) {
    for (let at = starts[k]; at < starts[k + 1]; at++)
      if (places[indices[at]] >= 0) matrix.add(places[indices[at]], values[at]);
    matrix.close();
  }
  return matrix.build();
}

function renumberForm({ squares, products, ...rest }: QuadraticForm, places: Int32Array): QuadraticForm {
  const stays = (_: number, k: number): boolean =>
    !!products && places[products.first[k]] >= 0 && places[products.second[k]] >= 0;
  return {
    ...rest,
    squares: renumber(squares, places),
    products: products && {
      first: products.first.filter(stays).map((j) => places[j]),
      second: products.second.filter(stays).map((j) => places[j]),
      values: products.values.filter(stays),
    },
  };
}
