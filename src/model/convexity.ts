import { MatrixBuilder } from "./buffers.js";
import type { QuadraticForm } from "./sparse.js";

/** Σₖ weights[k] · (squaresₖ · x + constants[k])² + linear · x + constant, with positive weights. */
export interface SumOfSquares extends Omit<QuadraticForm, "products"> {
  readonly linear: ReadonlyMap<number, number>;
  readonly constant: number;
}

/** A column along which, alone or with others, a form curves the wrong way. */
export interface Concavity {
  readonly column: number;
}

/** Relative to the diagonal: what is left of a singular matrix after elimination is noise of about this size. */
const noise = 1e-11;
/** Data printed with few digits can make a singular matrix indefinite by this much. */
const forgiven = 1e-7;

type Symmetric = Map<number, Map<number, number>>;

/**
 * Writes `sign × form` as a sum of squares, or shows that it is not convex. Squares of positive weight are
 * kept as they are, and products are factored as LDLᵀ. Only where that fails is everything multiplied out.
 */
export function toSumOfSquares(form: QuadraticForm, sign: number): SumOfSquares | Concavity {
  const keepsSquares = form.weights.every((weight) => sign * weight >= 0);
  const attempt = keepsSquares ? factor(form, sign, false) : undefined;
  if (attempt && (!("column" in attempt) || form.weights.length === 0)) return attempt;
  return factor(form, sign, true);
}

function factor(form: QuadraticForm, sign: number, expand: boolean): SumOfSquares | Concavity {
  const matrix: Symmetric = new Map();
  const linear = new Map<number, number>();
  let constant = 0;
  const { products } = form;
  products?.values.forEach((value, k) => {
    addEntry(matrix, products.first[k], products.second[k], (sign * value) / 2);
    addEntry(matrix, products.second[k], products.first[k], (sign * value) / 2);
  });
  if (expand) {
    const { starts, indices, values } = form.squares;
    form.weights.forEach((weight, k) => {
      constant += sign * weight * form.constants[k] ** 2;
      for (let a = starts[k]; a < starts[k + 1]; a++) {
        const scaled = sign * weight * values[a];
        linear.set(indices[a], (linear.get(indices[a]) ?? 0) + 2 * scaled * form.constants[k]);
        for (let b = starts[k]; b < starts[k + 1]; b++)
          addEntry(matrix, indices[a], indices[b], scaled * values[b]);
      }
    });
  }
  const squares = new MatrixBuilder(expand ? undefined : form.squares);
  const weights = expand ? [] : Array.from(form.weights, (weight) => sign * weight);
  for (const block of connectedBlocks(matrix)) {
    const concavity = factorBlock(matrix, block, squares, weights);
    if (concavity) return concavity;
  }
  const constants = new Float64Array(weights.length);
  if (!expand) constants.set(form.constants);
  return { squares: squares.build(), weights: Float64Array.from(weights), constants, linear, constant };
}

function addEntry(matrix: Symmetric, i: number, j: number, value: number): void {
  const row = matrix.get(i) ?? new Map<number, number>();
  matrix.set(i, row.set(j, (row.get(j) ?? 0) + value));
}

function* connectedBlocks(matrix: Symmetric): Generator<number[]> {
  const seen = new Set<number>();
  for (const root of matrix.keys()) {
    if (seen.has(root)) continue;
    const block = [root];
    seen.add(root);
    for (const i of block) {
      for (const j of matrix.get(i)?.keys() ?? []) {
        if (!seen.has(j)) block.push(j);
        seen.add(j);
      }
    }
    yield block;
  }
}

/** Eliminates sparse rows while that is cheap and stable, and what remains as a dense matrix. */
function factorBlock(
  matrix: Symmetric,
  block: number[],
  squares: MatrixBuilder,
  weights: number[],
): Concavity | undefined {
  const rowOf = (i: number): Map<number, number> => matrix.get(i) as Map<number, number>;
  const diagonal = new Map(block.map((i) => [i, rowOf(i).get(i) ?? 0]));
  let rest = block;
  for (let degree = 2; degree <= 32 && rest.length > 4 * degree; ) {
    const before = rest.length;
    rest = rest.filter((i) => {
      const row = rowOf(i);
      const pivot = row.get(i) ?? 0;
      if (row.size > degree + 1 || !(pivot > 1e-4 * Math.abs(diagonal.get(i) ?? 0))) return true;
      for (const [j, value] of row) {
        squares.add(j, value / pivot);
        if (j === i) continue;
        rowOf(j).delete(i);
        for (const [k, other] of row) if (k !== i) addEntry(matrix, j, k, (-value * other) / pivot);
      }
      squares.close();
      weights.push(pivot);
      return false;
    });
    if (rest.length > 0.9 * before) degree *= 2;
  }

  // Cholesky with diagonal pivoting, on the matrix scaled to a unit diagonal.
  const size = rest.length;
  const scale = rest.map((i) => Math.sqrt(Math.abs(diagonal.get(i) ?? 0)));
  const dense = new Float64Array(size * size);
  const place = new Map(rest.map((i, a) => [i, a]));
  for (const [a, i] of rest.entries()) {
    for (const [j, value] of rowOf(i)) {
      const b = place.get(j) as number;
      if (value !== 0 && scale[a] === 0) return { column: i };
      dense[a * size + b] = value === 0 ? 0 : value / (scale[a] * scale[b]);
    }
  }
  const open = rest.map((_, a) => a);
  while (open.length > 0) {
    const p = open.reduce((best, a) => (dense[a * size + a] > dense[best * size + best] ? a : best));
    const pivot = dense[p * size + p];
    if (!(pivot > noise)) break;
    const entries = open.map((a) => dense[p * size + a]);
    for (const [k, a] of open.entries()) {
      if (entries[k] === 0) continue;
      const multiplier = entries[k] / pivot;
      squares.add(rest[a], (multiplier * scale[a]) / scale[p]);
      for (let l = 0; l < open.length; l++) dense[a * size + open[l]] -= multiplier * entries[l];
    }
    squares.close();
    weights.push(pivot * scale[p] ** 2);
    open.splice(open.indexOf(p), 1);
  }
  const culprit = open.find((a) => open.some((b) => !(Math.abs(dense[a * size + b]) <= forgiven)));
  return culprit === undefined ? undefined : { column: rest[culprit] };
}
