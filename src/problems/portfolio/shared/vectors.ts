export function total(values: Iterable<number>): number {
  let sum = 0;
  for (const value of values) sum += value;
  return sum;
}

export function mean(values: Float64Array): number {
  return total(values) / values.length;
}

/** The numbers from 0 to `count − 1`. */
export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, k) => k);
}

/** The assets with a positive weight. */
export function supportOf(weights: ArrayLike<number>): number[] {
  return indices(weights.length).filter((asset) => weights[asset] > 0);
}

export function inner(first: Float64Array, second: Float64Array): number {
  let product = 0;
  for (let k = 0; k < first.length; k++) product += first[k] * second[k];
  return product;
}

/** target += factor × source */
export function addMultiple(target: Float64Array, source: Float64Array, factor: number): void {
  for (let k = 0; k < target.length; k++) target[k] += factor * source[k];
}
