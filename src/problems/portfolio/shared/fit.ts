/**
 * The convex quadratic ‖Σᵢ xᵢ loadingsᵢ − target‖² + Σᵢ diagonalᵢ (xᵢ − centreᵢ)². Every squared error and variance
 * here has this form, which takes size × rank numbers where a covariance matrix would take size².
 */
export interface Fit {
  /** The number of assets. */
  readonly size: number;
  readonly rank: number;
  /** `rank` numbers for each asset in turn. */
  readonly loadings: Float64Array;
  readonly target: Float64Array;
  readonly diagonal: Float64Array;
  readonly centre: Float64Array;
}

/** A fit whose missing parts are zero. */
export function createFit(parts: Pick<Fit, "size" | "rank" | "loadings"> & Partial<Fit>): Fit {
  const { size, rank } = parts;
  return {
    target: new Float64Array(rank),
    diagonal: new Float64Array(size),
    centre: new Float64Array(size),
    ...parts,
  };
}

/** Σᵢ xᵢ loadingsᵢ − target. */
export function residuals({ size, rank, loadings, target }: Fit, weights: ArrayLike<number>): Float64Array {
  const result = target.map((value) => -value);
  for (let i = 0; i < size; i++) {
    const weight = weights[i];
    if (weight !== 0) for (let t = 0; t < rank; t++) result[t] += weight * loadings[i * rank + t];
  }
  return result;
}

export function fitValue(fit: Fit, weights: ArrayLike<number>): number {
  let value = 0;
  for (const residual of residuals(fit, weights)) value += residual * residual;
  for (let i = 0; i < fit.size; i++) value += fit.diagonal[i] * (weights[i] - fit.centre[i]) ** 2;
  return value;
}

/** The product of an asset's loadings with the `rank` numbers of `vector` that begin at `from`. */
export function project({ rank, loadings }: Fit, asset: number, vector: Float64Array, from = 0): number {
  const start = asset * rank;
  let product = 0;
  for (let t = 0; t < rank; t++) product += loadings[start + t] * vector[from + t];
  return product;
}

/** An entry of G, where the fit is x′Gx − 2c′x + constant. */
export function gramEntry(fit: Fit, i: number, j: number): number {
  return project(fit, i, fit.loadings, j * fit.rank) + (i === j ? fit.diagonal[i] : 0);
}

/** An entry of c, where the fit is x′Gx − 2c′x + constant. */
export function linearEntry(fit: Fit, asset: number): number {
  return project(fit, asset, fit.target) + fit.diagonal[asset] * fit.centre[asset];
}

/** The mean of the diagonal of G, or 1 where that is zero: the scale of the fit's numbers. */
export function meanCurvature(fit: Fit): number {
  let total = 0;
  for (let i = 0; i < fit.size; i++) total += gramEntry(fit, i, i);
  return total / fit.size || 1;
}

/** The variance of x − benchmark, from the fit that gives the variance of x. */
export function relativeTo(variance: Fit, benchmark: Float64Array): Fit {
  return { ...variance, target: residuals(variance, benchmark), centre: benchmark };
}

/** first + factor × second, for a second fit without a diagonal or with the centre of the first. */
export function addFits(first: Fit, second: Fit, factor: number): Fit {
  const { size, centre } = first;
  const rank = first.rank + second.rank;
  const root = Math.sqrt(factor);
  const loadings = new Float64Array(size * rank);
  for (let i = 0; i < size; i++) {
    loadings.set(first.loadings.subarray(i * first.rank, (i + 1) * first.rank), i * rank);
    for (let t = 0; t < second.rank; t++) {
      loadings[i * rank + first.rank + t] = root * second.loadings[i * second.rank + t];
    }
  }
  const target = Float64Array.from([...first.target, ...second.target.map((value) => root * value)]);
  const diagonal = first.diagonal.map((value, i) => value + factor * second.diagonal[i]);
  return { size, rank, loadings, target, diagonal, centre };
}

/** The fit of these assets alone, in this order. It lacks the constant of any others with a centre. */
export function restricted(fit: Fit, assets: readonly number[]): Fit {
  const { rank, target } = fit;
  const loadings = new Float64Array(assets.length * rank);
  for (const [k, i] of assets.entries())
    loadings.set(fit.loadings.subarray(i * rank, (i + 1) * rank), k * rank);
  const pick = (values: Float64Array): Float64Array => Float64Array.from(assets, (i) => values[i]);
  return {
    size: assets.length,
    rank,
    loadings,
    target,
    diagonal: pick(fit.diagonal),
    centre: pick(fit.centre),
  };
}

/** Adds a multiple of (Σx − 1)². It is zero for every portfolio, but sharpens the estimates of moves. */
export function withBudget(fit: Fit): Fit {
  const { size } = fit;
  const budget = createFit({
    size,
    rank: 1,
    loadings: new Float64Array(size).fill(1),
    target: Float64Array.of(1),
  });
  return addFits(fit, budget, meanCurvature(fit));
}
