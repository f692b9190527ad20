import type { SparseMatrix } from "../../model/sparse.js";
import { Markowitz } from "./markowitz.js";
import { PackedLists } from "./packed-lists.js";
import { Triangle } from "./triangle.js";
import { WorkVector } from "./work-vector.js";

/** New factors are due after so many updates. */
const mostUpdates = 200;
/** From `leastUpdates` on, they are due once the solves have cost this many times the last factorisation. */
const leastUpdates = 40;
const solvesPerFactorisation = 8;

/**
 * The factors LU of a basis of [A I], with Forrest and Tomlin's (1972) updates. Variables are numbered with the
 * columns of A first, and a solve has each basic variable's entry in the row of its pivot.
 *
 * An update rewrites U in place, which keeps long runs of pivots sparse but cannot be taken back. The quadratic solver
 * must take updates back, and so has factors of its own in quadratic/basis-factor.ts.
 */
export class Factors {
  /** The basic variable of each row. */
  readonly basic: Int32Array;
  updates = 0;
  private readonly columnCount: number;
  private readonly elimination: Markowitz;
  private readonly lower: Triangle;
  private readonly upper: Triangle;
  /** Each update's row, and the multiples of other rows that it takes off that. */
  private readonly updatedRows = new Int32Array(mostUpdates);
  private readonly etas = new PackedLists(mostUpdates);
  /** The entering column before its solve with U, and the leaving row after its solve with Uᵀ. */
  private readonly spike: WorkVector;
  private readonly leaving: WorkVector;
  private otherWork = 0;
  /** The work at which new factors pay. */
  private staleAt = 0;

  constructor(columns: SparseMatrix, rowCount: number) {
    this.columnCount = columns.starts.length - 1;
    this.basic = new Int32Array(rowCount);
    this.elimination = new Markowitz(columns, rowCount);
    this.lower = new Triangle(rowCount, 0, true);
    this.upper = new Triangle(rowCount, mostUpdates, false);
    this.spike = new WorkVector(rowCount);
    this.leaving = new WorkVector(rowCount);
  }

  /** Entries visited so far. */
  get work(): number {
    return this.elimination.work + this.lower.work + this.upper.work + this.otherWork;
  }

  get isStale(): boolean {
    return this.updates >= mostUpdates || (this.updates >= leastUpdates && this.work > this.staleAt);
  }

  /** Factorises the marked variables. Dependent ones lose their marks, and rows without a pivot get their own variables. */
  factorise(isBasic: Uint8Array): void {
    const { basic, lower, upper, columnCount } = this;
    const began = this.work;
    lower.clear();
    upper.clear();
    this.etas.clear();
    this.updates = 0;
    basic.fill(-1);
    for (let row = 0; row < basic.length; row++) if (isBasic[columnCount + row]) this.pivotOnOwn(row);
    this.elimination.factorise(isBasic, basic, lower, upper);
    isBasic.fill(0);
    for (let row = 0; row < basic.length; row++) {
      if (basic[row] < 0) this.pivotOnOwn(row);
      isBasic[basic[row]] = 1;
    }
    this.otherWork += 4 * isBasic.length;
    this.staleAt = this.work + solvesPerFactorisation * (this.work - began);
  }

  /** Replaces b by the solution of Bx = b. `entering` says that b is the column of the next update. */
  solve(vector: WorkVector, entering = false): void {
    const { starts, ends, indices, values } = this.etas;
    const x = vector.values;
    this.lower.solve(vector, false);
    for (let k = 0; k < this.updates; k++) {
      let sum = 0;
      for (let at = starts[k]; at < ends[k]; at++) sum += values[at] * x[indices[at]];
      if (sum !== 0) vector.add(this.updatedRows[k], -sum);
    }
    this.otherWork += this.updates > 0 ? this.updates + ends[this.updates - 1] : 0;
    if (entering) this.spike.copyFrom(vector);
    this.upper.solve(vector, false);
  }

  /** Replaces c by the solution of Bᵀy = c. `leaving` says that c is the unit vector of the next update's row. */
  solveTransposed(vector: WorkVector, leaving = false): void {
    const { etas } = this;
    this.upper.solve(vector, true);
    if (leaving) this.leaving.copyFrom(vector);
    for (let k = this.updates - 1; k >= 0; k--) {
      const value = vector.values[this.updatedRows[k]];
      if (value !== 0) vector.addPacked(etas, etas.starts[k], etas.ends[k], -value);
    }
    this.lower.solve(vector, true);
  }

  /** Makes a variable the basic one of a row. `entry` is what its solve has in that row. */
  update(row: number, variable: number, entry: number): void {
    const { upper, spike, leaving, etas } = this;
    const pivot = upper.pivots[row];
    upper.isolate(row);
    upper.columns.open(row, spike.count);
    for (let k = 0; k < spike.count; k++) {
      const other = spike.indices[k];
      if (other !== row) upper.add(other, row, spike.values[other]);
    }
    upper.appendPivot(row, pivot * entry);
    etas.open(this.updates, leaving.count);
    for (let k = 0; k < leaving.count; k++) {
      const other = leaving.indices[k];
      if (other !== row) etas.push(this.updates, other, -pivot * leaving.values[other]);
    }
    this.updatedRows[this.updates++] = row;
    this.basic[row] = variable;
    this.otherWork += 8 * spike.count + 4 * leaving.count;
  }

  private pivotOnOwn(row: number): void {
    this.basic[row] = this.columnCount + row;
    this.lower.appendPivot(row, 1);
    this.upper.appendPivot(row, 1);
  }
}
