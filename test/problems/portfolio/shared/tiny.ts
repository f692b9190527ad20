import { Random } from "../../../../src/runtime/random.js";
import { sum } from "../../../support/cases.js";
import { sourceOf } from "../../../support/files.js";

export const dot = (a: number[], b: number[]) => sum(a.map((value, k) => value * b[k]));
export const range = (count: number) => Array.from({ length: count }, (_, k) => k);
export const simpleReturns = (prices: number[]) => prices.slice(1).map((price, t) => price / prices[t] - 1);
export const logReturns = (prices: number[]) => simpleReturns(prices).map(Math.log1p);
export const source = (text: string, name = "prices.csv") => sourceOf(text, name);

/** Random walks with a common factor, and an index that is nearly a mix of them. */
export function tinyMarket(seed: number, stocks: number, dates: number) {
  const random = new Random(seed);
  const common = range(dates).map(() => 0.03 * random.normal());
  const prices = range(stocks).map(() => {
    let price = random.uniform(10, 100);
    return common.map((shock) => (price *= Math.exp(0.003 + shock + 0.04 * random.normal())));
  });
  const units = prices.map((series) => random.uniform(0.2, 1) / series[0]);
  const index = range(dates).map(
    (t) => sum(prices.map((series, i) => units[i] * series[t])) * random.uniform(0.995, 1.005),
  );
  const indexWeights = prices.map((series, i) => units[i] * series[dates - 1]);
  return { prices, index, indexWeights: indexWeights.map((weight) => weight / sum(indexWeights)) };
}

/** The Ledoit-Wolf matrix, straight from its definition. */
export function denseLedoitWolf(returns: number[][]) {
  const periods = returns[0].length;
  const centred = returns.map((series) => series.map((value) => value - sum(series) / periods));
  const sample = centred.map((a) => centred.map((b) => dot(a, b) / periods));
  const mean = sum(sample.map((row, i) => row[i])) / sample.length;
  const norm = (entry: (i: number, j: number) => number) =>
    sum(sample.flatMap((row, i) => row.map((_, j) => entry(i, j) ** 2)));
  const dispersion = norm((i, j) => sample[i][j] - (i === j ? mean : 0));
  const error =
    sum(range(periods).map((t) => norm((i, j) => centred[i][t] * centred[j][t] - sample[i][j]))) /
    periods ** 2;
  const shrinkage = Math.min(1, error / dispersion);
  return sample.map((row, i) =>
    row.map((value, j) => (1 - shrinkage) * value + (i === j ? shrinkage * mean : 0)),
  );
}

export const quadraticForm = (matrix: number[][], x: number[]) =>
  dot(
    x,
    matrix.map((row) => dot(row, x)),
  );

export type Interval = readonly [lower: number, upper: number];

/** A convex quadratic under linear rows, all as plain functions. */
export interface Piece {
  objective(x: number[]): number;
  /** Each must be zero. */
  equations?: ((x: number[]) => number)[];
  /** Each must be zero or less. */
  inequalities?: ((x: number[]) => number)[];
}

export function* product<Item>(choices: readonly (readonly Item[])[]): Generator<Item[]> {
  if (choices.length === 0) yield [];
  else for (const rest of product(choices.slice(1))) for (const first of choices[0]) yield [first, ...rest];
}

/** The minimum over a box, by trying every active set. */
export function minimizeInBox(box: Interval[], { objective, equations = [], inequalities = [] }: Piece) {
  const zero = box.map(() => 0);
  const at = (...ones: number[]) => zero.map((_, k) => ones.filter((one) => one === k).length);
  const base = objective(zero);
  const singles = zero.map((_, i) => objective(at(i)));
  const hessian = zero.map((_, i) =>
    zero.map((_, j) => objective(at(i, j)) - singles[i] - singles[j] + base),
  );
  const gradient = singles.map((value, i) => value - base - hessian[i][i] / 2);
  const linear = (row: (x: number[]) => number) => ({
    slopes: zero.map((_, i) => row(at(i)) - row(zero)),
    constant: row(zero),
  });
  const [always, sometimes] = [equations.map(linear), inequalities.map(linear)];
  let best = { value: Infinity, x: zero };
  for (const fixed of product(
    box.map(([lower, upper]) => (lower === upper ? [lower] : [lower, upper, NaN])),
  )) {
    const free = range(box.length).filter((i) => Number.isNaN(fixed[i]));
    const start = fixed.map((value) => value || 0);
    for (const chosen of product(sometimes.map((row) => [[], [row]]))) {
      const active = free.length === 0 ? [] : [...always, ...chosen.flat()];
      if (active.length > free.length) continue;
      const solution = eliminate([
        ...free.map((i) => [
          ...free.map((j) => hessian[i][j]),
          ...active.map((row) => row.slopes[i]),
          -gradient[i] - dot(hessian[i], start),
        ]),
        ...active.map((row) => [
          ...free.map((j) => row.slopes[j]),
          ...active.map(() => 0),
          -row.constant - dot(row.slopes, start),
        ]),
      ]);
      const x = start.map((value, i) => (free.includes(i) ? solution[free.indexOf(i)] : value));
      const feasible =
        x.every((value, i) => value >= box[i][0] - 1e-10 && value <= box[i][1] + 1e-10) &&
        equations.every((row) => Math.abs(row(x)) < 1e-10) &&
        inequalities.every((row) => row(x) < 1e-11);
      if (feasible && objective(x) < best.value) best = { value: objective(x), x };
    }
  }
  return best;
}

/** The same where a convex quadratic `excess` must be zero or less, by bisection on its price; Infinity if not below `best`. */
export function minimizeWithinCap(box: Interval[], piece: Piece, excess: Piece["objective"], best: number) {
  const at = (price: number) =>
    minimizeInBox(box, { ...piece, objective: (x) => piece.objective(x) + price * excess(x) });
  const free = at(0);
  if (free.value >= best) return Infinity;
  if (excess(free.x) <= 0) return free.value;
  let [low, high] = [1e-8, 1e5];
  if (excess(at(high).x) > 0) return Infinity;
  for (let halving = 0; halving < 26; halving++) {
    const middle = Math.sqrt(low * high);
    const { value, x } = at(middle);
    if (value >= best) return Infinity;
    [low, high] = excess(x) > 0 ? [middle, high] : [low, middle];
  }
  return piece.objective(at(high).x);
}

/** The covariance matrix if the stocks have nothing in common but the index. */
export function singleIndexCovariance(returns: number[][], index: number[]) {
  const { length } = index;
  const covariance = (a: number[], b: number[]) => (dot(a, b) - (sum(a) * sum(b)) / length) / (length - 1);
  return returns.map((a) =>
    returns.map((b) =>
      a === b ? covariance(a, a) : (covariance(a, index) * covariance(b, index)) / covariance(index, index),
    ),
  );
}

/** Gauss-Jordan on rows that end with their right-hand sides. */
function eliminate(rows: number[][]) {
  for (let k = 0; k < rows.length; k++) {
    const pivot = rows.reduce(
      (best, row, r) => (r > k && Math.abs(row[k]) > Math.abs(rows[best][k]) ? r : best),
      k,
    );
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    for (const [r, row] of rows.entries()) {
      if (r !== k) rows[r] = row.map((value, c) => value - (row[k] / rows[k][k]) * rows[k][c]);
    }
  }
  return rows.map((row, k) => row[rows.length] / row[k]);
}

export interface InvestedLimits {
  holdings: number;
  minHoldings?: number;
  minWeight: number;
  maxWeight: number;
  largeWeight?: number;
  largeTotal?: number;
}

/** The optimum of a fully invested problem, by enumeration. */
export function investedOptimum(stocks: number, objective: Piece["objective"], limits: InvestedLimits) {
  const { holdings, minHoldings = 0, minWeight, maxWeight, largeWeight = maxWeight, largeTotal = 1 } = limits;
  const out: Interval = [0, 0];
  const small: Interval = [minWeight, Math.min(largeWeight, maxWeight)];
  const large: Interval = [Math.max(minWeight, largeWeight), maxWeight];
  const kinds = [out, ...(small[0] <= small[1] ? [small] : []), ...(largeWeight < maxWeight ? [large] : [])];
  let best = Infinity;
  for (const box of product(range(stocks).map(() => kinds))) {
    const count = box.filter((kind) => kind !== out).length;
    if (count > holdings || count < minHoldings || sum(box.map(([, upper]) => upper)) < 1 - 1e-9) continue;
    const concentration = (x: number[]) => sum(x.filter((_, i) => box[i] === large)) - largeTotal;
    const piece = {
      objective,
      equations: [(x: number[]) => sum(x) - 1],
      inequalities: box.includes(large) ? [concentration] : [],
    };
    best = Math.min(best, minimizeInBox(box, piece).value);
  }
  return best;
}

export function differences(returns: number[][], target: number[], x: number[]) {
  return target.map((value, t) => sum(returns.map((series, i) => x[i] * series[t])) - value);
}

export function meanSquaredError({ prices, index }: { prices: number[][]; index: number[] }) {
  const [returns, target] = [prices.map(logReturns), logReturns(index)];
  return (x: number[]) => sum(differences(returns, target, x).map((value) => value ** 2)) / target.length;
}
