import type { DualFunction } from "../../../../algorithms/lagrangean/dual-ascent.js";
import { mean, total } from "../../../../collections/arrays.js";
import { selectByKey } from "../../../../geometry/select.js";
import { meanCurvature, project } from "../fit.js";
import type { Selection } from "./selection.js";

/**
 * The Lagrangean of a selection. As ‖e‖² ≥ 2u′e − ‖u‖² for every u, pricing the fit's residuals e and the rows leaves a
 * problem for each asset alone, and of the assets the cheapest are taken. The best bound of this kind is that of the
 * perspective relaxation. An evaluation takes O(size × rank).
 *
 * The multipliers are u, and then half the multipliers of the rows.
 */
export class SelectionDual implements DualFunction {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly scale: Float64Array;

  private readonly selection: Selection;
  private readonly constant: number;
  private readonly costs: Float64Array;
  private readonly order: Int32Array;
  private readonly bestSegment: Int32Array;
  private readonly bestWeight: Float64Array;

  constructor(selection: Selection) {
    const { fit, rows, slopes } = selection;
    const { size, rank } = fit;
    this.selection = selection;
    this.constant = total(fit.diagonal.map((value, i) => value * fit.centre[i] ** 2));
    this.lower = new Float64Array(rank + rows.length).fill(-Infinity);
    this.upper = new Float64Array(rank + rows.length).fill(Infinity);
    this.scale = new Float64Array(rank + rows.length).fill(1);
    for (const [r, row] of rows.entries()) {
      if (row.lower === -Infinity) this.lower[rank + r] = 0;
      if (row.upper === Infinity) this.upper[rank + r] = 0;
      const squares = slopes.filter((_, k) => k % rows.length === r).map((slope) => slope * slope);
      this.scale[rank + r] = meanCurvature(fit) / (mean(squares) || 1);
    }
    this.costs = new Float64Array(size);
    this.order = new Int32Array(size);
    this.bestSegment = new Int32Array(size);
    this.bestWeight = new Float64Array(size);
  }

  evaluate(multipliers: Float64Array, subgradient: Float64Array): number {
    const { selection, costs, order } = this;
    const { fit, rows, count, forced } = selection;
    let value = this.constant;
    for (let t = 0; t < fit.rank; t++) {
      value -= multipliers[t] * (multipliers[t] + 2 * fit.target[t]);
      subgradient[t] = -2 * (multipliers[t] + fit.target[t]);
    }
    for (const [r, row] of rows.entries()) {
      // The sign of a multiplier says which end of its row it prices.
      const atLower = row.upper === Infinity || (row.lower > -Infinity && multipliers[fit.rank + r] < 0);
      const side = atLower ? row.lower : row.upper;
      value -= 2 * multipliers[fit.rank + r] * side;
      subgradient[fit.rank + r] = -2 * side;
    }
    let optional = 0;
    let gainful = 0;
    for (let asset = 0; asset < fit.size; asset++) {
      const cost = this.price(asset, multipliers);
      if (forced[asset]) value += this.take(asset, cost, subgradient);
      else {
        costs[optional] = cost;
        order[optional++] = asset;
        if (cost < 0) gainful++;
      }
    }
    const taken = fit.size - optional;
    const chosen = Math.min(optional, count.upper - taken, Math.max(gainful, count.lower - taken));
    if (chosen > 0) selectByKey(costs, order, chosen - 1, 0, optional);
    for (let k = 0; k < chosen; k++) value += this.take(order[k], costs[k], subgradient);
    return value;
  }

  /** The least that holding this asset adds to the Lagrangean. */
  private price(asset: number, multipliers: Float64Array): number {
    const { fit, rows, firstSegment, lower, upper, slopes, charges } = this.selection;
    const curvature = fit.diagonal[asset];
    const own = project(fit, asset, multipliers) - curvature * fit.centre[asset];
    let least = Infinity;
    for (let segment = firstSegment[asset]; segment < firstSegment[asset + 1]; segment++) {
      let rate = own;
      let fee = 0;
      for (let r = 0; r < rows.length; r++) {
        rate += multipliers[fit.rank + r] * slopes[segment * rows.length + r];
        fee += multipliers[fit.rank + r] * charges[segment * rows.length + r];
      }
      const weight = Math.min(upper[segment], Math.max(lower[segment], rate === 0 ? 0 : -rate / curvature));
      const cost = weight * (curvature * weight + 2 * rate) + 2 * fee;
      if (cost >= least) continue;
      least = cost;
      this.bestSegment[asset] = segment;
      this.bestWeight[asset] = weight;
    }
    return least;
  }

  private take(asset: number, cost: number, subgradient: Float64Array): number {
    const { fit, rows, slopes, charges } = this.selection;
    const weight = this.bestWeight[asset];
    const first = this.bestSegment[asset] * rows.length;
    for (let t = 0; t < fit.rank; t++) subgradient[t] += 2 * weight * fit.loadings[asset * fit.rank + t];
    for (let r = 0; r < rows.length; r++) {
      subgradient[fit.rank + r] += 2 * (weight * slopes[first + r] + charges[first + r]);
    }
    return cost;
  }
}
