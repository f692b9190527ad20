/** A term of a series below this share of the sum no longer changes a double. */
const negligible = 1e-17;

/** The x with P(X ≤ x) = probability, where X is χ² with a whole number of degrees of freedom. */
export function chiSquareQuantile(probability: number, degrees: number): number {
  let low = 0;
  let high = degrees + 10 * Math.sqrt(2 * degrees) + 100;
  for (let halving = 0; halving < 100; halving++) {
    const middle = (low + high) / 2;
    if (chiSquareDistribution(middle, degrees) < probability) low = middle;
    else high = middle;
  }
  return high;
}

/** By the series P(a, y) = Σₖ y^(a+k) e^(−y) / Γ(a + k + 1), with a = degrees / 2 and y = x / 2. */
function chiSquareDistribution(x: number, degrees: number): number {
  const shape = degrees / 2;
  const half = x / 2;
  let logGamma = degrees % 2 === 0 ? 0 : Math.log(Math.PI) / 2;
  for (let factor = shape; factor > 0; factor--) logGamma += Math.log(factor);
  let term = Math.exp(shape * Math.log(half) - half - logGamma);
  let sum = 0;
  for (let k = 1; term > negligible * sum; k++) {
    sum += term;
    term *= half / (shape + k);
  }
  return sum;
}
