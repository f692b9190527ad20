import { integralityTolerance, roundingTolerance } from "../runtime/tolerances.js";
import { type SparseMatrix, type SparseModel, transpose } from "./sparse.js";

/** Linear rows, and which columns are whole. */
export type LinearSystem = Pick<SparseModel, "rows" | "rowLower" | "rowUpper" | "integer">;

/** A range for each column. */
export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export function copyBox({ lower, upper }: Box): Box {
  return { lower: lower.slice(), upper: upper.slice() };
}

/** Bounds can creep towards a limit for ever, so the work is capped at this many visits a row. */
const visitsPerRow = 50;
/** A continuous range is narrowed only by more than this share of its width, for the same reason. */
const leastNarrowing = 0.05;

/** Narrows the ranges of columns to what linear rows allow, one row at a time. */
export class Propagator {
  readonly columns: SparseMatrix;
  private readonly system: LinearSystem;
  private readonly narrowsContinuous: boolean;
  private readonly queue: Int32Array;
  private readonly queued: Uint8Array;
  private head = 0;
  private waiting = 0;

  /** Unless `narrowsContinuous`, a continuous column changes only when one of its bounds is all that is left. */
  constructor(system: LinearSystem, columnCount: number, narrowsContinuous: boolean) {
    this.system = system;
    this.narrowsContinuous = narrowsContinuous;
    this.columns = transpose(system.rows, columnCount);
    this.queue = new Int32Array(system.rowLower.length);
    this.queued = new Uint8Array(system.rowLower.length);
  }

  /** Follows up changes to the given columns, or to all. Returns false if the box holds no solution. */
  propagate(box: Box, changed?: Iterable<number>): boolean {
    const { queue } = this;
    if (changed) for (const column of changed) this.wakeRowsOf(column);
    else for (let row = 0; row < queue.length; row++) this.wake(row);
    let feasible = true;
    for (let visits = visitsPerRow * queue.length; this.waiting > 0; visits--) {
      const row = queue[this.head];
      this.head = (this.head + 1) % queue.length;
      this.waiting--;
      if (feasible && visits > 0) {
        feasible =
          this.narrow(box, row, 1, this.system.rowUpper[row]) &&
          this.narrow(box, row, -1, -this.system.rowLower[row]);
      }
      this.queued[row] = 0;
    }
    return feasible;
  }

  private wake(row: number): void {
    if (this.queued[row]) return;
    this.queued[row] = 1;
    this.queue[(this.head + this.waiting++) % this.queue.length] = row;
  }

  private wakeRowsOf(column: number): void {
    const { starts, indices } = this.columns;
    for (let at = starts[column]; at < starts[column + 1]; at++) this.wake(indices[at]);
  }

  /** Applies sign × row ≤ limit. */
  private narrow({ lower, upper }: Box, row: number, sign: number, limit: number): boolean {
    if (limit === Infinity) return true;
    const { starts, indices, values } = this.system.rows;
    let least = 0;
    let size = Math.abs(limit);
    let unbounded = -1;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const coefficient = sign * values[at];
      const term = coefficient * (coefficient > 0 ? lower : upper)[indices[at]];
      if (term === -Infinity) {
        if (unbounded >= 0) return true;
        unbounded = at;
      } else if (coefficient !== 0) {
        least += term;
        size += Math.abs(term);
      }
    }
    const room = limit - least;
    if (unbounded < 0 && room < -roundingTolerance * size) return false;

    const end = unbounded < 0 ? starts[row + 1] : unbounded + 1;
    for (let at = unbounded < 0 ? starts[row] : unbounded; at < end; at++) {
      const column = indices[at];
      const coefficient = sign * values[at];
      const width = upper[column] - lower[column];
      if (width === 0 || coefficient === 0) continue;
      if (unbounded < 0 && Math.abs(coefficient) * width <= room) continue;
      // In the direction that uses up the room, the column goes from `near` to at most `far`.
      const way = Math.sign(coefficient);
      const near = way > 0 ? lower[column] : -upper[column];
      const old = way > 0 ? upper[column] : -lower[column];
      let far = (unbounded < 0 ? near : 0) + room / Math.abs(coefficient);
      if (this.system.integer?.[column])
        far = Math.floor(far + integralityTolerance + (roundingTolerance * size) / Math.abs(coefficient));
      else if (
        far > near &&
        !(this.narrowsContinuous && (old === Infinity || old - far > leastNarrowing * width))
      )
        continue;
      far = Math.max(far, near);
      if (far >= old) continue;
      (way > 0 ? upper : lower)[column] = way * far + 0;
      this.wakeRowsOf(column);
    }
    return true;
  }
}

/** The least and the greatest value of vector `k` of a matrix over a box. */
export function activityRange(matrix: SparseMatrix, k: number, { lower, upper }: Box): [number, number] {
  let least = 0;
  let most = 0;
  for (let at = matrix.starts[k]; at < matrix.starts[k + 1]; at++) {
    const value = matrix.values[at];
    if (value === 0) continue;
    least += value * (value > 0 ? lower : upper)[matrix.indices[at]];
    most += value * (value > 0 ? upper : lower)[matrix.indices[at]];
  }
  return [least, most];
}
