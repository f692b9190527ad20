import { createFit, type Fit } from "../fit.js";
import { type Market, pricesOf } from "../market.js";

/** A series over the window, relative to its last value there. */
export function relativeValues(series: Float64Array, window: number): Float64Array {
  return series.subarray(0, window).map((value) => value / series[window - 1]);
}

/**
 * The fit whose residuals are, on each date of the window, the value of the units held less that of the index, per unit
 * of capital. `further` are the relative values of the assets after the stocks.
 */
export function valueFit(market: Market, further: readonly Float64Array[] = []): Fit {
  const { stocks, window } = market;
  const size = stocks + further.length;
  const loadings = new Float64Array(size * window);
  for (let i = 0; i < size; i++) {
    loadings.set(i < stocks ? relativeValues(pricesOf(market, i), window) : further[i - stocks], i * window);
  }
  return createFit({ size, rank: window, loadings, target: relativeValues(market.index, window) });
}
