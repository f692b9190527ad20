import { MatrixBuilder } from "../../model/buffers.js";
import type { SparseModel } from "../../model/sparse.js";
import type { Effort } from "./active-set.js";
import { type Curvature, curvatureOf, diagonalOf } from "./curvature.js";
import { linearPart } from "./reduction.js";
import { cool, Relaxation } from "./relaxation.js";

/** A column that is 0 when a binary is 0, and otherwise between `least` and `most`. A binary switches itself. */
interface Switched {
  readonly column: number;
  readonly binary: number;
  least: number;
  readonly most: number;
}

/** Finding a diagonal takes some tens of passes over the cube of this many columns. */
const largestDense = 320;
const searchSteps = 7;

/**
 * A relaxation with the same integer solutions and a stronger bound, if one is found.
 *
 * Where the objective stays convex without a term d·x², and the binary z switches x, that term can be replaced by
 * d(x − pz)² + 2dpx − dp²z for any p. With the right p this has the bound of the perspective d·x²/z, and it is
 * still a quadratic program (Frangioni, Furini and Gentile, 2016). That p is √((λ + cost of z) / d) if the
 * binaries share one price λ, as under a cardinality limit, and λ is found by golden section.
 * `plain` must stand solved over the model's own bounds.
 */
export function strengthen(model: SparseModel, plain: Relaxation, effort: Effort): Relaxation | undefined {
  const candidates = switchedColumns(model);
  if (candidates.length === 0) return undefined;
  const diagonal = denseDiagonal(plain.objective[0], candidates) ?? statedDiagonal(model);
  const switched = candidates.filter(({ column }) => diagonal[column] > 0);
  if (switched.length === 0) return undefined;

  let best = plain;
  let start = cool(plain.save());
  const boundAt = (logPrice: number): number => {
    const relaxation = new Relaxation(
      model,
      plain,
      perspectiveTerms(model, switched, diagonal, 2 ** logPrice),
    );
    relaxation.restore(start);
    if (relaxation.solve(model, { ...effort, cutoff: Infinity }) !== "optimal") return -Infinity;
    start = cool(relaxation.save());
    if (relaxation.bound > best.bound) best = relaxation;
    return relaxation.bound;
  };
  const golden = (Math.sqrt(5) - 1) / 2;
  let high = Math.log2(
    switched.reduce((top, { column, most }) => Math.max(top, diagonal[column] * most ** 2), 0),
  );
  let low = high - 16;
  let [left, right] = [boundAt(high - golden * (high - low)), boundAt(low + golden * (high - low))];
  for (let step = 0; step < searchSteps && !effort.expired(); step++) {
    if (left > right) {
      high = low + golden * (high - low);
      [left, right] = [boundAt(high - golden * (high - low)), left];
    } else {
      low = high - golden * (high - low);
      [left, right] = [right, boundAt(low + golden * (high - low))];
    }
  }
  return best === plain ? undefined : best;
}

/** Σ d (p²z² − 2pxz + 2px − p²z), which is 0 wherever z is whole. */
function perspectiveTerms(
  model: SparseModel,
  switched: Switched[],
  diagonal: Float64Array,
  price: number,
): Curvature {
  const linear = new Float64Array(model.cost.length);
  const [first, second, values]: number[][] = [[], [], []];
  for (const { column, binary, least, most } of switched) {
    const d = diagonal[column];
    const p = Math.max(least, Math.min(most, Math.sqrt(Math.max(0, price + model.cost[binary]) / d)));
    first.push(binary, column);
    second.push(binary, binary);
    values.push(d * p * p, -2 * d * p);
    linear[column] += 2 * d * p;
    linear[binary] -= d * p * p;
  }
  const none = new Float64Array(0);
  const products = {
    first: Int32Array.from(first),
    second: Int32Array.from(second),
    values: Float64Array.from(values),
  };
  return curvatureOf(
    { squares: new MatrixBuilder().build(), weights: none, constants: none, products },
    linear,
  );
}

/** Finds rows x ≤ most · z and x ≥ least · z over a column x ≥ 0. */
function switchedColumns(model: SparseModel): Switched[] {
  const { rows, rowLower, rowUpper } = linearPart(model);
  const isBinary = (j: number): boolean =>
    model.integer?.[j] === 1 && model.lower[j] === 0 && model.upper[j] === 1;
  const found = new Map<number, Switched>();
  model.cost.forEach((_, j) => {
    if (isBinary(j)) found.set(j, { column: j, binary: j, least: 1, most: 1 });
  });
  for (const side of ["most", "least"]) {
    for (let row = 0; row < rowLower.length; row++) {
      const at = rows.starts[row];
      if (rows.starts[row + 1] !== at + 2) continue;
      const [own, other] = isBinary(rows.indices[at]) ? [at + 1, at] : [at, at + 1];
      const [column, binary, ratio] = [
        rows.indices[own],
        rows.indices[other],
        -rows.values[other] / rows.values[own],
      ];
      if (!isBinary(binary) || isBinary(column) || model.lower[column] !== 0 || !(ratio > 0)) continue;
      if ((rows.values[own] > 0 === (side === "most") ? rowUpper : rowLower)[row] !== 0) continue;
      const known = found.get(column);
      if (side === "least" && known?.binary === binary) known.least = ratio;
      if (side === "most" && !known)
        found.set(column, { column, binary, least: 0, most: Math.min(ratio, model.upper[column]) });
    }
  }
  return [...found.values()];
}

/** The squares of single columns in a plain sum of squares, less a sliver that keeps some curvature. */
function statedDiagonal({ quadratic, cost }: SparseModel): Float64Array {
  const diagonal = new Float64Array(cost.length);
  if (!quadratic || quadratic.products?.values.length || quadratic.weights.some((weight) => weight < 0))
    return diagonal;
  const { starts, indices, values } = quadratic.squares;
  quadratic.weights.forEach((weight, k) => {
    if (starts[k + 1] === starts[k] + 1)
      diagonal[indices[starts[k]]] += 0.99 * weight * values[starts[k]] ** 2;
  });
  return diagonal;
}

/**
 * A large diagonal D with H − D positive definite, if H is. It maximises Σ log dⱼ + μ log det(H − D) for a falling
 * μ, one coordinate at a time with the inverse kept up to date (after Dong, 2016).
 */
function denseDiagonal(objective: Curvature, switched: Switched[]): Float64Array | undefined {
  const scales = diagonalOf(objective).map(Math.sqrt);
  const curved = [...scales.keys()].filter((j) => scales[j] > 0);
  const size = curved.length;
  if (size > largestDense || objective.weights.length > 0) return undefined;
  const places = new Map(curved.map((j, a) => [j, a]));
  const inverse = new Float64Array(size * size);
  const { starts, indices, values } = objective.hessian;
  for (const [a, j] of curved.entries()) {
    for (let at = starts[j]; at < starts[j + 1]; at++) {
      inverse[a * size + (places.get(indices[at]) ?? a)] += values[at] / (scales[j] * scales[indices[at]]);
    }
  }
  /** Adds factor × (row a)ᵀ(row a), and returns that row as it was. */
  const addOuter = (a: number, factor: number): Float64Array => {
    const row = inverse.slice(a * size, (a + 1) * size);
    for (let b = 0; b < size; b++) {
      const multiple = factor * row[b];
      if (multiple !== 0)
        for (let c = 0, at = b * size; c < size; c++, at++) inverse[at] += multiple * row[c];
    }
    return row;
  };
  // Sweeping on every pivot turns H into −H⁻¹.
  for (let a = 0; a < size; a++) {
    const pivot = inverse[a * size + a];
    if (!(pivot > 1e-6)) return undefined;
    const row = addOuter(a, -1 / pivot);
    for (let b = 0; b < size; b++)
      inverse[a * size + b] = inverse[b * size + a] = (b === a ? -1 : row[b]) / pivot;
  }

  const diagonal = new Float64Array(scales.length);
  const wanted = switched.map(({ column }) => column).filter((column) => places.has(column));
  for (let barrier = 16; barrier > 0.02; barrier *= size > 100 ? 0.6 : 0.85) {
    for (const column of wanted) {
      const a = places.get(column) as number;
      const weight = -inverse[a * size + a];
      const rise = (1 - barrier * weight * diagonal[column]) / (weight * (1 + barrier));
      diagonal[column] += rise;
      addOuter(a, -rise / (1 - rise * weight));
    }
  }
  return diagonal.map((share, j) => (0.999 * share * scales[j] ** 2) / 2);
}
