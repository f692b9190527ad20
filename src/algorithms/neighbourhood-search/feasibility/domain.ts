import type { LinearSystem } from "../../../model/propagate.js";
import type { SparseMatrix, SparseModel } from "../../../model/sparse.js";
import { feasibilityTolerance, integralityTolerance } from "../../../runtime/tolerances.js";

/** A continuous column's range is narrowed only by this share or more, or else bounds could creep for ever. */
const leastNarrowing = 0.1;
/** An unbounded integer can creep too, so one decision may change bounds only so many times for each column. */
const changesPerColumn = 4;

/**
 * The ranges of a model's columns under decisions that can be taken back. Unlike `Propagator`, it keeps each row's
 * least and greatest activity up to date, so that a dive of thousands of decisions costs little more than one pass.
 */
export class Domain {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Coefficients visited so far. */
  work = 0;
  private readonly system: LinearSystem;
  private readonly columns: SparseMatrix;
  /** For side 2i, row i as it stands, and for side 2i + 1 its negative: the finite part of the least activity. */
  private readonly least: Float64Array;
  /** For each side, the terms that are unbounded below. */
  private readonly unbounded: Int32Array;
  /** For each row, the most that one column can move its activity. With more room than that, nothing follows. */
  private readonly reach: Float64Array;
  private readonly queue: number[] = [];
  private readonly queued: Uint8Array;
  /** Triples of a column and its earlier bounds. */
  private readonly trail: number[] = [];

  constructor(model: LinearSystem & Pick<SparseModel, "lower" | "upper">, columns: SparseMatrix) {
    const rowCount = model.rowLower.length;
    this.system = model;
    this.columns = columns;
    this.lower = new Float64Array(model.lower.length);
    this.upper = new Float64Array(model.lower.length);
    this.least = new Float64Array(2 * rowCount);
    this.unbounded = new Int32Array(2 * rowCount);
    this.queued = new Uint8Array(2 * rowCount);
    this.reach = new Float64Array(rowCount);
    for (let j = 0; j < model.lower.length; j++) {
      const whole = model.integer?.[j] === 1;
      const lower = whole ? Math.ceil(model.lower[j] - integralityTolerance) : model.lower[j];
      const upper = whole ? Math.floor(model.upper[j] + integralityTolerance) : model.upper[j];
      this.setRange(j, lower, upper);
      for (let at = columns.starts[j]; at < columns.starts[j + 1]; at++) {
        const row = columns.indices[at];
        this.reach[row] = Math.max(this.reach[row], Math.abs(columns.values[at]) * (upper - lower) || 0);
      }
    }
    for (let side = 0; side < 2 * rowCount; side++) this.enqueue(side);
    this.propagate(true);
  }

  /** Narrows a column and follows that up. If a row then cannot hold, it takes all of that back and returns false. */
  tryRange(column: number, lower: number, upper: number): boolean {
    this.trail.length = 0;
    this.narrow(column, lower, upper);
    if (this.propagate(false)) return true;
    const { trail } = this;
    for (let at = trail.length - 3; at >= 0; at -= 3) this.setRange(trail[at], trail[at + 1], trail[at + 2]);
    for (const side of this.queue.splice(0)) this.queued[side] = 0;
    return false;
  }

  /** Fixes a column come what may. Rows that can no longer hold are passed over. */
  force(column: number, value: number): void {
    this.trail.length = 0;
    this.narrow(column, value, value);
    this.propagate(true);
  }

  private narrow(column: number, lower: number, upper: number): void {
    this.trail.push(column, this.lower[column], this.upper[column]);
    this.setRange(column, lower, upper);
  }

  private setRange(column: number, lower: number, upper: number): void {
    const { starts, indices, values } = this.columns;
    const oldLower = this.lower[column];
    const oldUpper = this.upper[column];
    this.lower[column] = lower;
    this.upper[column] = upper;
    for (let at = starts[column]; at < starts[column + 1]; at++) {
      const size = Math.abs(values[at]);
      // On this side the column counts with its lower bound, and on the other with its upper one.
      const side = 2 * indices[at] + (values[at] > 0 ? 0 : 1);
      if (lower !== oldLower) this.replaceTerm(side, size * oldLower, size * lower);
      if (upper !== oldUpper) this.replaceTerm(side ^ 1, -size * oldUpper, -size * upper);
    }
    this.work += starts[column + 1] - starts[column];
  }

  private replaceTerm(side: number, before: number, after: number): void {
    if (Number.isFinite(before)) this.least[side] -= before;
    else this.unbounded[side]--;
    if (Number.isFinite(after)) this.least[side] += after;
    else this.unbounded[side]++;
    if (after > before) this.enqueue(side);
  }

  private enqueue(side: number): void {
    if (this.queued[side] || this.limitOf(side) === Infinity) return;
    this.queued[side] = 1;
    this.queue.push(side);
  }

  private limitOf(side: number): number {
    return side & 1 ? -this.system.rowLower[side >> 1] : this.system.rowUpper[side >> 1];
  }

  private propagate(tolerant: boolean): boolean {
    const { queue, trail } = this;
    const longestTrail = 3 * changesPerColumn * this.lower.length;
    let holds = true;
    for (let next = 0; next < queue.length; next++) {
      this.queued[queue[next]] = 0;
      if ((holds || tolerant) && trail.length < longestTrail) holds = this.applySide(queue[next]);
    }
    queue.length = 0;
    return holds;
  }

  private applySide(side: number): boolean {
    const { lower, upper } = this;
    const { starts, indices, values } = this.system.rows;
    const row = side >> 1;
    const unbounded = this.unbounded[side];
    const limit = this.limitOf(side);
    const room = limit - this.least[side];
    if (unbounded > 1 || (unbounded === 0 && room >= this.reach[row])) return true;
    if (unbounded === 0 && room < -feasibilityTolerance * Math.max(1, Math.abs(limit))) return false;
    this.work += starts[row + 1] - starts[row];
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const j = indices[at];
      if (lower[j] === upper[j]) continue;
      const coefficient = side & 1 ? -values[at] : values[at];
      // In the direction that uses up the room, the column goes from `near` to `old`, and now only to `far`.
      const near = coefficient > 0 ? lower[j] : -upper[j];
      const old = coefficient > 0 ? upper[j] : -lower[j];
      if (unbounded === 1 && near > -Infinity) continue;
      let far = (unbounded === 1 ? 0 : near) + room / Math.abs(coefficient);
      if (this.system.integer?.[j]) far = Math.floor(far + integralityTolerance);
      else if (old - far < leastNarrowing * Math.min(old - near, 1 + Math.abs(far))) continue;
      far = Math.max(far, near);
      if (!(far < old)) continue;
      if (coefficient > 0) this.narrow(j, lower[j], far);
      else this.narrow(j, 0 - far, upper[j]);
    }
    return true;
  }
}
