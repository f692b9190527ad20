import { Growing } from "../collections/growing.js";
import type { SparseMatrix } from "./sparse.js";

/** Builds a sparse matrix one vector at a time: `add` its entries, then `close` it. */
export class MatrixBuilder {
  readonly starts = new Growing(Int32Array);
  readonly indices = new Growing(Int32Array);
  readonly values = new Growing(Float64Array);
  /** Where each index was last stored, which finds a repeat without a search. */
  private lastSeen = new Int32Array(8);

  constructor(initial?: SparseMatrix) {
    this.starts.push(0);
    if (initial) this.append(initial);
  }

  /** The number of closed vectors. */
  get count(): number {
    return this.starts.length - 1;
  }

  /** Adds to an entry of the open vector. */
  add(index: number, value: number): void {
    if (index >= this.lastSeen.length) {
      const larger = new Int32Array(2 * index);
      larger.set(this.lastSeen);
      this.lastSeen = larger;
    }
    const at = this.lastSeen[index];
    if (at >= this.starts.data[this.count] && at < this.indices.length && this.indices.data[at] === index) {
      this.values.data[at] += value;
      return;
    }
    this.lastSeen[index] = this.indices.length;
    this.indices.push(index);
    this.values.push(value);
  }

  /** Adds a multiple of vector `k` of a matrix to the open vector. */
  addVector({ starts, indices, values }: SparseMatrix, k: number, factor = 1): void {
    for (let at = starts[k]; at < starts[k + 1]; at++) this.add(indices[at], factor * values[at]);
  }

  /** Ends the open vector and drops its zeros. */
  close(): void {
    const indices = this.indices.data;
    const values = this.values.data;
    let end = this.starts.data[this.count];
    for (let at = end; at < this.indices.length; at++) {
      if (values[at] === 0) continue;
      indices[end] = indices[at];
      values[end++] = values[at];
    }
    this.indices.length = this.values.length = end;
    this.starts.push(end);
  }

  /** Adds whole vectors. */
  append({ starts, indices, values }: SparseMatrix): void {
    const shift = this.indices.length;
    for (let k = 1; k < starts.length; k++) this.starts.push(starts[k] + shift);
    this.indices.append(indices.subarray(0, starts[starts.length - 1]));
    this.values.append(values.subarray(0, starts[starts.length - 1]));
  }

  /** Keeps only the first `count` vectors. */
  truncate(count: number): void {
    this.starts.length = count + 1;
    this.indices.length = this.values.length = this.starts.data[count];
  }

  /** The closed vectors without a copy; stale after any change. */
  view(): SparseMatrix {
    return { starts: this.starts.view(), indices: this.indices.view(), values: this.values.view() };
  }

  build(): SparseMatrix {
    return { starts: this.starts.copy(), indices: this.indices.copy(), values: this.values.copy() };
  }
}
