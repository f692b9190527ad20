import { inner } from "../../collections/arrays.js";
import { MatrixBuilder } from "../../model/matrix-builder.js";
import {
  type QuadraticForm,
  type QuadraticRow,
  quadraticValue,
  type SparseMatrix,
  type SparseModel,
} from "../../model/sparse.js";
import { roundingTolerance } from "../../runtime/tolerances.js";
import { type ConvexQuadratic, diagonalOf, toConvexQuadratic } from "./convex-quadratic.js";
import { addGradient, scaleForm } from "./forms.js";

/** Where all terms vanish, violations are measured against this share of a typical term, up to a limit. */
const leastSize = { share: 1e-6, most: 1e-5 };
/** Along a ray, a relative curvature below this is rounding noise. */
const flat = 1e-14;

/** gradient · x ≤ limit, a tangent plane of the quadratic row with the place `constraint` among those. */
export interface Cut {
  readonly constraint: number;
  readonly gradient: SparseMatrix;
  readonly limit: number;
  /** The size of the row's terms where the plane touches it. */
  readonly size: number;
}

/** A quadratic row as q(x) ≤ 0, with q convex. */
export class QuadraticConstraint {
  readonly row: number;
  /** 1 if the row is bounded above, −1 if below. */
  readonly sign: number;
  readonly quadratic: ConvexQuadratic;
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
    this.quadratic = toConvexQuadratic(this.form, this.linear, -this.limit, expired);
  }

  /** Learns how large the row's terms typically are. */
  calibrate(columnUnits: Float64Array): void {
    const diagonal = diagonalOf(this.quadratic);
    const typical = columnUnits.reduce(
      (largest, unit, j) => Math.max(largest, Math.abs(this.linear[j]) * unit, diagonal[j] * unit ** 2),
      0,
    );
    this.leastSize = Math.min(leastSize.share * typical, leastSize.most);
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

  tangent(constraint: number, x: Float64Array): Cut {
    const slopes = this.gradientAt(x);
    const gradient = new MatrixBuilder();
    const { excess, size } = this.measure(x);
    let limit = -excess;
    slopes.forEach((slope, j) => {
      if (slope !== 0) gradient.add(j, slope);
      limit += slope * x[j];
    });
    gradient.close();
    return { constraint, gradient: gradient.build(), limit, size };
  }

  /** A tangent plane that the ray from `x` runs into, unless q never rises along it. */
  tangentAcross(constraint: number, x: Float64Array, ray: Float64Array): Cut | undefined {
    const homogeneous = { ...this.form, constants: new Float64Array(this.form.constants.length) };
    const curvature = quadraticValue(homogeneous, ray);
    const slopes = this.gradientAt(x);
    const slope = inner(slopes, ray);
    const slopeSize = slopes.reduce((total, each, j) => total + Math.abs(each * ray[j]), 0);
    const { excess, size } = this.measure(x);
    if (curvature <= flat * Math.max(size, slopeSize))
      return slope > roundingTolerance * slopeSize ? this.tangent(constraint, x) : undefined;
    // Where q, past its least value along the ray, has risen through zero.
    const step =
      (-slope + Math.sqrt(Math.max(slope ** 2 - 4 * curvature * excess, curvature * size))) / (2 * curvature);
    return this.tangent(
      constraint,
      x.map((value, j) => value + step * ray[j]),
    );
  }

  private gradientAt(x: Float64Array): Float64Array {
    const gradient = this.linear.slice();
    addGradient(gradient, this.form, x, 1);
    return gradient;
  }
}
