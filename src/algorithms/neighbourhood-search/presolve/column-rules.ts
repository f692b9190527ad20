// Rules that take columns out of a model (Achterberg et al. 2020).
import { feasibilityTolerance, fractionality, zeroTolerance } from "../../../runtime/tolerances.js";
import type { WorkingModel } from "./working-model.js";

/** A substitution may scale a column by at most this much either way. */
const largestFactor = 1e3;
const locked = { down: 1, up: 2 } as const;

/** Dual fixing: a column that no row keeps from its cheaper bound goes there. */
export function fixUnlocked(model: WorkingModel): void {
  const { starts, indices, values, rowLower, rowUpper, cost, lower, upper, open } = model;
  const locks = new Uint8Array(cost.length);
  for (let row = 0; row < model.rowCount; row++) {
    const hasUpper = rowUpper[row] < Infinity;
    const hasLower = rowLower[row] > -Infinity;
    const positive = (hasUpper ? locked.up : 0) | (hasLower ? locked.down : 0);
    const negative = (hasUpper ? locked.down : 0) | (hasLower ? locked.up : 0);
    for (let at = starts[row]; at < starts[row + 1]; at++)
      locks[indices[at]] |= values[at] > 0 ? positive : negative;
  }
  for (let k = 0; k < open.length; k++) {
    const j = open[k];
    if (!(locks[j] & locked.down) && cost[j] >= 0 && lower[j] > -Infinity)
      model.narrow(j, lower[j], lower[j]);
    else if (!(locks[j] & locked.up) && cost[j] <= 0 && upper[j] < Infinity)
      model.narrow(j, upper[j], upper[j]);
  }
}

/** An equation of two columns gives one in terms of the other. */
export function aggregatePairs(model: WorkingModel): void {
  const { starts, indices, values, rowLower, rowUpper, lower, upper, integer } = model;
  const [isGone, isTarget] = [0, 1].map(() => new Uint8Array(lower.length));
  for (let row = 0; row < model.rowCount; row++) {
    if (starts[row + 1] - starts[row] !== 2 || rowLower[row] !== rowUpper[row]) continue;
    for (let place = 1; place >= 0; place--) {
      const [own, other] = [starts[row] + place, starts[row] + 1 - place];
      const [column, target] = [indices[own], indices[other]];
      if (isGone[column] || isGone[target] || isTarget[column] || lower[column] === upper[column]) continue;
      const factor = -values[other] / values[own];
      const constant = rowLower[row] / values[own];
      if (Math.abs(factor) > largestFactor || Math.abs(factor) < 1 / largestFactor) continue;
      if (integer[column] && !(integer[target] && isWhole(factor) && isWhole(constant))) continue;
      const ends = [(lower[column] - constant) / factor, (upper[column] - constant) / factor];
      const [least, most] = factor > 0 ? ends : ends.reverse();
      model.narrow(target, least, most);
      // A range that is empty has been kept at a bound, and the row must stay to show that.
      if (lower[target] < least - feasibilityTolerance || upper[target] > most + feasibilityTolerance)
        continue;
      model.substitute({ column, target, factor, constant });
      model.drop(row);
      isGone[column] = isTarget[target] = 1;
    }
  }
}

function isWhole(value: number): boolean {
  return fractionality(value) <= zeroTolerance;
}
