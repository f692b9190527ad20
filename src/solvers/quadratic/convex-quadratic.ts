import { MatrixBuilder } from "../../model/matrix-builder.js";
import { type QuadraticForm, type SparseMatrix, transpose } from "../../model/sparse.js";

/** A convex function, ½ xᵀHx + linear · x + constant + Σₖ weights[k] · (squaresₖ · x + constants[k])². */
export interface ConvexQuadratic extends Omit<QuadraticForm, "products"> {
  /** H, with both triangles. */
  readonly hessian: SparseMatrix;
  readonly linear: Float64Array;
  readonly constant: number;
}

/** Up to this many multiplications, the clock is not worth reading. */
const slowExpansion = 1e6;
/** A Hessian with up to this many times the entries of its squares is no slower to use than they are. */
const affordableFill = 3;

/**
 * Multiplies out the squares of a form where the Hessian would be no more work to use than they are. A long
 * square over many more columns than there are squares stays as it is, so low rank never becomes dense.
 * So do all long squares once time has `expired`, since multiplying them out is the one slow step of a set-up.
 */
export function toConvexQuadratic(
  form: QuadraticForm | undefined,
  linear: Float64Array,
  constant = 0,
  expired?: () => boolean,
): ConvexQuadratic {
  const count = linear.length;
  const { squares, constants, weights, products } = form ?? noForm;
  const { starts, indices, values } = squares;
  const lengthOf = (k: number): number => starts[k + 1] - starts[k];
  let denseSize = 0;
  for (let k = 0; k < weights.length; k++) denseSize += lengthOf(k) ** 2;
  const expandsAll =
    !expired?.() && Math.min(denseSize, new Set(indices).size ** 2) <= affordableFill * indices.length;
  const expands = (k: number): boolean => expandsAll || lengthOf(k) <= affordableFill || weights[k] < 0;

  const kept = new MatrixBuilder();
  const keptSquares: number[] = [];
  const shifted = linear.slice();
  let shift = constant;
  weights.forEach((weight, k) => {
    if (expands(k)) {
      shift += weight * constants[k] ** 2;
      for (let at = starts[k]; at < starts[k + 1]; at++)
        shifted[indices[at]] += 2 * weight * constants[k] * values[at];
    } else {
      kept.addVector(squares, k);
      kept.close();
      keptSquares.push(k);
    }
  });

  const squaresOf = transpose(squares, count);
  const productsOf = products && productsByColumn(products, count);
  const hessian = new MatrixBuilder();
  const sums = new Float64Array(count);
  const touched: number[] = [];
  for (let j = 0; j < count; j++) {
    if (expandsAll && denseSize > slowExpansion && expired?.())
      return toConvexQuadratic(form, linear, constant, () => true);
    for (let from = squaresOf.starts[j]; from < squaresOf.starts[j + 1]; from++) {
      const k = squaresOf.indices[from];
      if (!expands(k)) continue;
      const factor = 2 * weights[k] * squaresOf.values[from];
      for (let at = starts[k]; at < starts[k + 1]; at++) {
        if (sums[indices[at]] === 0) touched.push(indices[at]);
        sums[indices[at]] += factor * values[at];
      }
    }
    for (const i of touched) {
      hessian.add(i, sums[i]);
      sums[i] = 0;
    }
    touched.length = 0;
    if (productsOf) hessian.addVector(productsOf, j);
    hessian.close();
  }
  return {
    hessian: hessian.build(),
    linear: shifted,
    constant: shift,
    squares: kept.build(),
    constants: Float64Array.from(keptSquares, (k) => constants[k]),
    weights: Float64Array.from(keptSquares, (k) => weights[k]),
  };
}

/** The second derivative along each column. */
export function diagonalOf({ hessian, squares, weights }: ConvexQuadratic): Float64Array {
  const diagonal = new Float64Array(hessian.starts.length - 1);
  for (let j = 0; j < diagonal.length; j++) {
    for (let at = hessian.starts[j]; at < hessian.starts[j + 1]; at++)
      if (hessian.indices[at] === j) diagonal[j] = hessian.values[at];
  }
  weights.forEach((weight, k) => {
    for (let at = squares.starts[k]; at < squares.starts[k + 1]; at++)
      diagonal[squares.indices[at]] += 2 * weight * squares.values[at] ** 2;
  });
  return diagonal;
}

const noForm: QuadraticForm = {
  squares: new MatrixBuilder().build(),
  constants: new Float64Array(0),
  weights: new Float64Array(0),
};

/** Each product under both of its columns; a column may list another several times. */
function productsByColumn(
  { first, second, values }: NonNullable<QuadraticForm["products"]>,
  count: number,
): SparseMatrix {
  const starts = new Int32Array(count + 1);
  for (const columns of [first, second]) for (const column of columns) starts[column + 1]++;
  for (let j = 0; j < count; j++) starts[j + 1] += starts[j];
  const next = starts.slice();
  const matrix = {
    starts,
    indices: new Int32Array(2 * values.length),
    values: new Float64Array(2 * values.length),
  };
  for (const [own, other] of [
    [first, second],
    [second, first],
  ]) {
    for (let k = 0; k < values.length; k++) {
      matrix.indices[next[own[k]]] = other[k];
      matrix.values[next[own[k]]++] = values[k];
    }
  }
  return matrix;
}
