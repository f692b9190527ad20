import { indices } from "../collections/arrays.js";
import { selectByKey, sortByKey } from "./select.js";
import { gatherPoints } from "./space.js";

const leafSize = 12;

/** A static k-d tree in any dimension, for nearest neighbours and for radii beyond the plane. Queries allocate nothing. */
export class KdTree {
  /** The points' numbers in tree order, in which neighbours in the list are mostly neighbours in space. */
  readonly order: Int32Array;
  private readonly points: Float64Array;
  private readonly dimension: number;
  private readonly manhattan: boolean;
  /** The axis and the value that split each range, stored at the range's middle. */
  private readonly axes: Int32Array;
  private readonly splits: Float64Array;

  // The state of the current query. Candidates gather unsorted, and are cut back to the best when the buffer fills.
  private readonly query: Float64Array;
  private readonly cellOffsets: Float64Array;
  private keys = new Float64Array(0);
  private found = new Int32Array(0);
  private foundCount = 0;
  private wanted = 0;
  private reach = Infinity;

  constructor(points: Float64Array, dimension: number, manhattan = false) {
    const count = points.length / dimension;
    this.dimension = dimension;
    this.manhattan = manhattan;
    this.order = indices(count);
    this.axes = new Int32Array(count);
    this.splits = new Float64Array(count);
    this.query = new Float64Array(dimension);
    this.cellOffsets = new Float64Array(dimension);
    this.split(points, new Float64Array(count), 0, count);
    this.points = gatherPoints(points, dimension, this.order);
  }

  /** Writes the `count` points nearest to row `row` of `queries` into `out`, nearest first. Returns how many. */
  nearestInto(queries: Float64Array, row: number, count: number, out: Int32Array): number {
    this.wanted = Math.min(count, this.order.length);
    if (this.wanted === 0) return 0;
    this.search(queries, row, Infinity);
    if (this.foundCount > this.wanted) this.cutBack();
    sortByKey(this.keys, this.found, 0, this.foundCount);
    for (let k = 0; k < this.foundCount; k++) out[k] = this.order[this.found[k]];
    return this.foundCount;
  }

  /** Writes the points closer than `reach` (a squared or Manhattan distance) into `out`, unsorted. Returns how many. */
  withinInto(queries: Float64Array, row: number, reach: number, out: Int32Array): number {
    this.wanted = this.order.length + 1;
    this.search(queries, row, reach);
    for (let k = 0; k < this.foundCount; k++) out[k] = this.order[this.found[k]];
    return this.foundCount;
  }

  private search(queries: Float64Array, row: number, reach: number): void {
    if (this.keys.length < 2 * this.wanted) {
      this.keys = new Float64Array(2 * this.wanted);
      this.found = new Int32Array(2 * this.wanted);
    }
    for (let axis = 0; axis < this.dimension; axis++) this.query[axis] = queries[row * this.dimension + axis];
    this.foundCount = 0;
    this.reach = reach;
    this.visit(0, this.order.length, 0);
  }

  private split(points: Float64Array, keys: Float64Array, from: number, to: number): void {
    if (to - from <= leafSize) return;
    const middle = (from + to) >> 1;
    const axis = this.widestAxis(points, from, to);
    for (let k = from; k < to; k++) keys[k] = points[this.order[k] * this.dimension + axis];
    selectByKey(keys, this.order, middle, from, to);
    this.axes[middle] = axis;
    this.splits[middle] = keys[middle];
    this.split(points, keys, from, middle);
    this.split(points, keys, middle, to);
  }

  /** Judged on a sample of the range. */
  private widestAxis(points: Float64Array, from: number, to: number): number {
    const stride = Math.max(1, (to - from) >> 5);
    let widest = 0;
    let widestSpread = -1;
    for (let axis = 0; axis < this.dimension; axis++) {
      let lowest = Infinity;
      let highest = -Infinity;
      for (let k = from; k < to; k += stride) {
        const value = points[this.order[k] * this.dimension + axis];
        if (value < lowest) lowest = value;
        if (value > highest) highest = value;
      }
      if (highest - lowest > widestSpread) {
        widestSpread = highest - lowest;
        widest = axis;
      }
    }
    return widest;
  }

  /** `cellDistance` is from the query to the range's cell, summed over the axes in `cellOffsets` (Arya and Mount). */
  private visit(from: number, to: number, cellDistance: number): void {
    if (to - from <= leafSize) {
      this.scan(from, to);
      return;
    }
    const middle = (from + to) >> 1;
    const axis = this.axes[middle];
    const difference = this.query[axis] - this.splits[middle];
    if (difference < 0) this.visit(from, middle, cellDistance);
    else this.visit(middle, to, cellDistance);

    const before = this.cellOffsets[axis];
    const offset = this.manhattan ? Math.abs(difference) : difference * difference;
    const farDistance = cellDistance - before + offset;
    if (farDistance >= this.reach) return;
    this.cellOffsets[axis] = offset;
    if (difference < 0) this.visit(middle, to, farDistance);
    else this.visit(from, middle, farDistance);
    this.cellOffsets[axis] = before;
  }

  private scan(from: number, to: number): void {
    const { points, query, dimension, manhattan } = this;
    for (let k = from; k < to; k++) {
      let key = 0;
      for (let axis = 0; axis < dimension; axis++) {
        const difference = points[k * dimension + axis] - query[axis];
        key += manhattan ? Math.abs(difference) : difference * difference;
      }
      if (key >= this.reach) continue;
      this.keys[this.foundCount] = key;
      this.found[this.foundCount++] = k;
      if (this.foundCount === (this.reach === Infinity ? this.wanted : 2 * this.wanted)) this.cutBack();
    }
  }

  private cutBack(): void {
    selectByKey(this.keys, this.found, this.wanted - 1, 0, this.foundCount);
    this.foundCount = this.wanted;
    this.reach = this.keys[this.wanted - 1];
  }
}
