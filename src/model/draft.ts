import { Growing } from "../collections/growing.js";
import { MatrixBuilder } from "./matrix-builder.js";
import type { QuadraticRow, SparseModel } from "./sparse.js";

/** The columns and rows of a sparse model while they are being added. */
export class Draft {
  readonly cost = new Growing(Float64Array);
  readonly lower = new Growing(Float64Array);
  readonly upper = new Growing(Float64Array);
  readonly integer = new Growing(Uint8Array);
  readonly rowLower = new Growing(Float64Array);
  readonly rowUpper = new Growing(Float64Array);
  rows: MatrixBuilder;
  quadraticRows: QuadraticRow[];

  constructor(model?: SparseModel) {
    this.rows = new MatrixBuilder(model?.rows);
    this.quadraticRows = [...(model?.quadraticRows ?? [])];
    if (!model) return;
    for (const part of ["cost", "lower", "upper", "rowLower", "rowUpper"] as const)
      this[part].append(model[part]);
    this.integer.append(model.integer ?? new Uint8Array(model.cost.length));
  }

  get columnCount(): number {
    return this.cost.length;
  }

  get rowCount(): number {
    return this.rowLower.length;
  }

  /** Makes room for more columns and rows, which saves a large family from being copied as it grows. */
  reserve(columns: number, rows: number): void {
    for (const array of [this.cost, this.lower, this.upper, this.integer]) array.reserve(columns);
    for (const array of [this.rowLower, this.rowUpper, this.rows.starts]) array.reserve(rows);
    for (const array of [this.rows.indices, this.rows.values]) array.reserve(2 * rows);
  }

  /** Adds a column without cost or entries, and returns its index. */
  addColumn(lower: number, upper: number, integer = false): number {
    this.cost.push(0);
    this.lower.push(lower);
    this.upper.push(upper);
    this.integer.push(integer ? 1 : 0);
    return this.columnCount - 1;
  }

  /** Ends the row whose entries were added to `rows`, and returns its index. */
  closeRow(lower: number, upper: number): number {
    this.rows.close();
    this.rowLower.push(lower);
    this.rowUpper.push(upper);
    return this.rowCount - 1;
  }

  /** Takes back all but the first columns and rows. */
  truncate(columns: number, rows: number): void {
    this.cost.length = this.lower.length = this.upper.length = this.integer.length = columns;
    this.rowLower.length = this.rowUpper.length = rows;
    this.rows.truncate(rows);
    this.quadraticRows = this.quadraticRows.filter(({ row }) => row < rows);
  }

  /** The columns and rows without a copy; stale after any change. */
  view(): SparseModel {
    return {
      cost: this.cost.view(),
      lower: this.lower.view(),
      upper: this.upper.view(),
      integer: this.integer.view(),
      rowLower: this.rowLower.view(),
      rowUpper: this.rowUpper.view(),
      rows: this.rows.view(),
      quadraticRows: this.quadraticRows,
    };
  }

  /** A copy that later changes leave alone. */
  build(): SparseModel & { readonly integer: Uint8Array } {
    return {
      cost: this.cost.copy(),
      lower: this.lower.copy(),
      upper: this.upper.copy(),
      integer: this.integer.copy(),
      rowLower: this.rowLower.copy(),
      rowUpper: this.rowUpper.copy(),
      rows: this.rows.build(),
      quadraticRows: [...this.quadraticRows],
    };
  }
}
