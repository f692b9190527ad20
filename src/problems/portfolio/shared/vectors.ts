import { indexList } from "../../../collections/arrays.js";

/** The assets with a positive weight. */
export function supportOf(weights: ArrayLike<number>): number[] {
  return indexList(weights.length).filter((asset) => weights[asset] > 0);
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
