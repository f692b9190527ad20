import KDBush from "kdbush";

/** Smaller leaves than the default suit the few dozen points that a search of ours usually finds. */
const leafSize = 16;

/** Radius queries among points of the plane, where kdbush is faster than `KdTree` (scripts/radius-queries.ts). */
export class PlanarIndex {
  private readonly index: KDBush;
  private readonly manhattan: boolean;
  /** At least the rounding error of a turned coordinate. */
  private readonly turningError: number;

  /** A Manhattan ball is a box in the coordinates x + y and x − y, so such points are indexed in those. */
  constructor(points: Float64Array, manhattan: boolean) {
    this.manhattan = manhattan;
    this.index = new KDBush(points.length / 2, leafSize);
    let largest = 0;
    for (let at = 0; at < points.length; at += 2) {
      const x = points[at];
      const y = points[at + 1];
      this.index.add(manhattan ? x + y : x, manhattan ? x - y : y);
      largest = Math.max(largest, Math.abs(x) + Math.abs(y));
    }
    this.index.finish();
    this.turningError = 4 * Number.EPSILON * largest;
  }

  /**
   * Writes the points within `reach` (a squared or Manhattan distance) of row `row` of `queries` into `out`, unsorted,
   * and perhaps some on the very edge. Returns how many.
   */
  withinInto(queries: Float64Array, row: number, reach: number, out: Int32Array): number {
    const x = queries[2 * row];
    const y = queries[2 * row + 1];
    if (!this.manhattan) return this.index.withinInto(x, y, Math.sqrt(reach), out);
    const half = reach + this.turningError;
    const found = this.index.range(x + y - half, x - y - half, x + y + half, x - y + half);
    for (let k = 0; k < found.length; k++) out[k] = found[k];
    return found.length;
  }
}
