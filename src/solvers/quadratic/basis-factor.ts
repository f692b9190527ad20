import { Growing } from "../../collections/growing.js";
import { type SparseMatrix, transpose } from "../../model/sparse.js";

/** A pivot may be this much smaller than the largest candidate, for the sake of sparsity. */
const threshold = 0.02;
/** A column that elimination shrinks by this much depends on the earlier ones. */
const dependence = 1e-11;
/** An entry below the rounding of numbers near 1 is not stored. */
const negligible = 1e-16;
/** New factors pay after this many updates, or when the updates are this many times as long as the factors. */
const mostUpdates = 120;
const mostUpdateLength = 3;

/** Sparse vectors, each with the row and the value of its pivot. */
class PivotFile {
  readonly rows = new Growing(Int32Array);
  readonly pivots = new Growing(Float64Array);
  readonly starts = new Growing(Int32Array);
  readonly indices = new Growing(Int32Array);
  readonly values = new Growing(Float64Array);

  constructor() {
    this.starts.push(0);
  }

  get count(): number {
    return this.rows.length;
  }

  add(index: number, value: number): void {
    this.indices.push(index);
    this.values.push(value);
  }

  close(row: number, pivot: number): void {
    this.rows.push(row);
    this.pivots.push(pivot);
    this.starts.push(this.indices.length);
  }

  truncate(count: number): void {
    this.rows.length = this.pivots.length = count;
    this.starts.length = count + 1;
    this.indices.length = this.values.length = this.starts.data[count];
  }

  /** Divides by each pivot in turn and subtracts that multiple of its vector, first to last or last to first. */
  apply(x: Float64Array, step: 1 | -1): void {
    const rows = this.rows.data;
    const pivots = this.pivots.data;
    const starts = this.starts.data;
    const indices = this.indices.data;
    const values = this.values.data;
    for (let left = this.count, k = step > 0 ? 0 : left - 1; left > 0; left--, k += step) {
      const row = rows[k];
      if (x[row] === 0) continue;
      const multiple = x[row] / pivots[k];
      x[row] = multiple;
      for (let at = starts[k], end = starts[k + 1]; at < end; at++) x[indices[at]] -= multiple * values[at];
    }
  }
}

/**
 * The LU factors of a square basis, with later changes of columns in product form. The column that was
 * pivoted on row r has place r. Updates can be taken back, which makes backtracking in a tree nearly free.
 *
 * That is why simplex/factors.ts does not serve here: its updates overwrite U. The optimality conditions are also
 * symmetric, so no solve with Bᵀ is needed, and a Hessian fills the vectors in. These factors are therefore held by
 * columns only, are found a column at a time (left-looking), and work on dense vectors.
 */
export class BasisFactor {
  private readonly size: number;
  private readonly lower = new PivotFile();
  private readonly upper = new PivotFile();
  private readonly updates = new PivotFile();
  /** A number for the factors and for each update, never reused. */
  private readonly serials = [0];
  private nextSerial = 1;

  constructor(size: number) {
    this.size = size;
  }

  get updateCount(): number {
    return this.updates.count;
  }

  /** Names the present basis, for `rewind`. */
  get serial(): number {
    return this.serials[this.updates.count];
  }

  /** From 0 to 1 as the updates grow so long that new factors pay. */
  get updateLoad(): number {
    const work = this.lower.indices.length + this.upper.indices.length + 4 * this.size;
    return Math.max(
      this.updates.count / mostUpdates,
      this.updates.indices.length / (mostUpdateLength * work),
    );
  }

  /** Returns each column's place, or −1 for one that depends on the others; the factors are then unusable. */
  factor(basis: SparseMatrix): Int32Array {
    const { size, lower, upper } = this;
    const { starts, indices, values } = basis;
    for (const file of [lower, upper, this.updates]) file.truncate(0);
    this.serials[0] = this.nextSerial++;
    const places = new Int32Array(size).fill(-1);
    const taken = new Uint8Array(size);
    const rowCounts = new Int32Array(size);
    const nucleus = this.pivotOnSingletons(basis, places, taken, rowCounts);

    const work = new Float64Array(size);
    const pattern = new Int32Array(size);
    const seenIn = new Int32Array(size).fill(-1);
    for (const column of nucleus) {
      let length = 0;
      let scale = 0;
      for (let at = starts[column]; at < starts[column + 1]; at++) {
        const row = indices[at];
        work[row] = values[at];
        seenIn[row] = column;
        pattern[length++] = row;
        scale = Math.max(scale, Math.abs(values[at]));
        rowCounts[row]--;
      }
      const lowerIndices = lower.indices.data;
      const lowerValues = lower.values.data;
      for (let k = 0; k < lower.count; k++) {
        const multiple = work[lower.rows.data[k]];
        if (multiple === 0) continue;
        for (let at = lower.starts.data[k], end = lower.starts.data[k + 1]; at < end; at++) {
          const row = lowerIndices[at];
          work[row] -= multiple * lowerValues[at];
          if (seenIn[row] === column) continue;
          seenIn[row] = column;
          pattern[length++] = row;
        }
      }
      const pivotRow = choosePivot(pattern.subarray(0, length), work, taken, rowCounts, dependence * scale);
      const pivot = work[pivotRow];
      for (let k = 0; k < length; k++) {
        const row = pattern[k];
        if (pivotRow >= 0 && row !== pivotRow && Math.abs(work[row]) > negligible) {
          if (taken[row]) upper.add(row, work[row]);
          else lower.add(row, work[row] / pivot);
        }
        work[row] = 0;
      }
      if (pivotRow < 0) continue;
      if (lower.indices.length > lower.starts.data[lower.count]) lower.close(pivotRow, 1);
      upper.close(pivotRow, pivot);
      places[column] = pivotRow;
      taken[pivotRow] = 1;
    }
    return places;
  }

  /** Overwrites x with B⁻¹x. */
  solve(x: Float64Array): void {
    this.lower.apply(x, 1);
    this.upper.apply(x, -1);
    this.updates.apply(x, 1);
  }

  /** Replaces the column at `place` by the one whose solution is `solved`, non-zero at the first `count` of `pattern`. */
  replace(place: number, solved: Float64Array, pattern: Int32Array, count: number): void {
    const { updates } = this;
    for (let k = 0; k < count; k++) if (pattern[k] !== place) updates.add(pattern[k], solved[pattern[k]]);
    updates.close(place, solved[place]);
    this.serials[updates.count] = this.nextSerial++;
  }

  /** Goes back to an earlier basis, if its updates still stand. */
  rewind(updateCount: number, serial: number): boolean {
    if (updateCount > this.updates.count || this.serials[updateCount] !== serial) return false;
    this.updates.truncate(updateCount);
    return true;
  }

  /** Pivots on columns with one free row, which needs no arithmetic. Returns the others, sparsest first. */
  private pivotOnSingletons(
    basis: SparseMatrix,
    places: Int32Array,
    taken: Uint8Array,
    rowCounts: Int32Array,
  ): number[] {
    const { starts, indices, values } = basis;
    const byRow = transpose(basis, this.size);
    const counts = places.map((_, column) => starts[column + 1] - starts[column]);
    const queue: number[] = [];
    for (let column = 0; column < this.size; column++) if (counts[column] === 1) queue.push(column);
    for (const column of queue) {
      if (counts[column] !== 1) continue;
      let pivotAt = starts[column];
      while (taken[indices[pivotAt]]) pivotAt++;
      if (Math.abs(values[pivotAt]) < dependence) continue;
      const row = indices[pivotAt];
      for (let at = starts[column]; at < starts[column + 1]; at++)
        if (at !== pivotAt) this.upper.add(indices[at], values[at]);
      this.upper.close(row, values[pivotAt]);
      places[column] = row;
      taken[row] = 1;
      for (let at = byRow.starts[row]; at < byRow.starts[row + 1]; at++) {
        if (--counts[byRow.indices[at]] === 1) queue.push(byRow.indices[at]);
      }
    }
    const nucleus: number[] = [];
    for (let k = 0; k < this.size; k++) {
      rowCounts[k] = byRow.starts[k + 1] - byRow.starts[k];
      if (places[k] < 0) nucleus.push(k);
    }
    return nucleus.sort((a, b) => counts[a] - counts[b]);
  }
}

/** Among the free rows with a large enough entry, the one that the fewest later columns touch. */
function choosePivot(
  rows: Int32Array,
  work: Float64Array,
  taken: Uint8Array,
  rowCounts: Int32Array,
  least: number,
): number {
  let largest = 0;
  for (let k = 0; k < rows.length; k++)
    if (!taken[rows[k]]) largest = Math.max(largest, Math.abs(work[rows[k]]));
  if (largest <= least) return -1;
  let best = -1;
  for (let k = 0; k < rows.length; k++) {
    const row = rows[k];
    if (taken[row] || Math.abs(work[row]) < threshold * largest) continue;
    const lead = best < 0 ? 1 : rowCounts[best] - rowCounts[row];
    if (lead > 0 || (lead === 0 && Math.abs(work[row]) > Math.abs(work[best]))) best = row;
  }
  return best;
}
