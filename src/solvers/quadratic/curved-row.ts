import { MatrixBuilder } from "../../model/buffers.js";
import {
  type QuadraticForm,
  type QuadraticRow,
  quadraticValue,
  type SparseMatrix,
  type SparseModel,
} from "../../model/sparse.js";
import { type Curvature, curvatureOf, diagonalOf } from "./curvature.js";
import { addGradient, scaleForm } from "./forms.js";

/** gradient · x ≤ limit, a tangent plane of the quadratic row with the place `curved` among those. */
export interface Cut {
  readonly curved: number;
  readonly gradient: SparseMatrix;
  readonly limit: number;
}

/** A quadratic row as q(x) ≤ 0, with q convex. */
export class CurvedRow {
  readonly row: number;
  /** 1 if the row is bounded above, −1 if below. */
  readonly sign: number;
  readonly curvature: Curvature;
  /** Where all terms vanish, the size that violations are measured against. */
  private leastSize = 0;
  private readonly form: QuadraticForm;
  private readonly linear: Float64Array;
  private readonly limit: number;

  constructor(
    { rows, rowLower, rowUpper, cost }: SparseModel,
    { row, form }: QuadraticRow,
    expired?: () => boolean,
  ) {
    this.row = row;
    this.sign = rowUpper[row] < Infinity ? 1 : -1;
    this.limit = this.sign > 0 ? rowUpper[row] : -rowLower[row];
    this.form = scaleForm(form, this.sign);
    this.linear = new Float64Array(cost.length);
    for (let at = rows.starts[row]; at < rows.starts[row + 1]; at++)
      this.linear[rows.indices[at]] = this.sign * rows.values[at];
    this.curvature = curvatureOf(this.form, this.linear, -this.limit, expired);
  }

  /** Learns how large the row's terms typically are. */
  calibrate(columnUnits: Float64Array): void {
    const bends = diagonalOf(this.curvature);
    const typical = columnUnits.reduce(
      (largest, unit, j) => Math.max(largest, Math.abs(this.linear[j]) * unit, bends[j] * unit ** 2),
      0,
    );
    this.leastSize = Math.min(1e-6 * typical, 1e-5);
  }

  /** q(x), and the size against which it is large or small. */
  measure(x: Float64Array): { excess: number; size: number } {
    let excess = quadraticValue(this.form, x);
    let size = Math.max(Math.abs(excess), Math.abs(this.limit));
    for (let j = 0; j < x.length; j++) {
      excess += this.linear[j] * x[j];
      size = Math.max(size, Math.abs(this.linear[j] * x[j]));
    }
    return { excess: excess - this.limit, size: Math.max(size, this.leastSize) };
  }

  tangent(curved: number, x: Float64Array): Cut {
    const slopes = this.linear.slice();
    addGradient(slopes, this.form, x, 1);
    const gradient = new MatrixBuilder();
    let limit = -this.measure(x).excess;
    slopes.forEach((slope, j) => {
      if (slope !== 0) gradient.add(j, slope);
      limit += slope * x[j];
    });
    gradient.close();
    return { curved, gradient: gradient.build(), limit };
  }

  /** A tangent plane that the ray from `x` runs into, unless q never rises along it. */
  tangentAcross(curved: number, x: Float64Array, ray: Float64Array): Cut | undefined {
    const homogeneous = { ...this.form, constants: new Float64Array(this.form.constants.length) };
    const bend = quadraticValue(homogeneous, ray);
    const slopes = this.linear.slice();
    addGradient(slopes, this.form, x, 1);
    const slope = slopes.reduce((total, each, j) => total + each * ray[j], 0);
    const slopeSize = slopes.reduce((total, each, j) => total + Math.abs(each * ray[j]), 0);
    const { excess, size } = this.measure(x);
    if (bend <= 1e-14 * Math.max(size, slopeSize))
      return slope > 1e-9 * slopeSize ? this.tangent(curved, x) : undefined;
    // Where q, past its least value along the ray, has risen through zero.
    const step = (-slope + Math.sqrt(Math.max(slope ** 2 - 4 * bend * excess, bend * size))) / (2 * bend);
    return this.tangent(
      curved,
      x.map((value, j) => value + step * ray[j]),
    );
  }
}
