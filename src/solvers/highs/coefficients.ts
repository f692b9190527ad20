import { columnName, rowName } from "../../model/names.js";
import type { SparseModel } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import { feasibilityTolerance } from "../../runtime/tolerances.js";

/** HiGHS drops a coefficient of up to `usual`, can be told to keep all above `least`, and refuses one from `most`. */
export const coefficientLimits = { usual: 1e-9, least: 1e-12, most: 1e15 };

/** Names a coefficient that HiGHS would refuse even after scaling. */
export function requireModerate(model: SparseModel, scaled: Float64Array): void {
  const at = scaled.findIndex((value) => Math.abs(value) >= coefficientLimits.most);
  if (at >= 0)
    throw new InputError(
      `${describe(model, at)}, too large beside its others. Use a smaller big-M, or other units.`,
    );
}

/** Names a coefficient that HiGHS drops even after scaling, though its variable can be large enough for it to count. */
export function findLostCoefficient(model: SparseModel, scaled: Float64Array): string | undefined {
  const { lower, upper, rows } = model;
  const at = scaled.findIndex((value, at) => {
    if (Math.abs(value) > coefficientLimits.least) return false;
    const column = rows.indices[at];
    return Math.abs(value) * Math.max(-lower[column], upper[column]) > feasibilityTolerance;
  });
  if (at < 0) return undefined;
  return `${describe(model, at)}, which HiGHS takes for 0 beside its others. Remove it, bound the variable, or use other units.`;
}

function describe(model: SparseModel, at: number): string {
  const { starts, indices, values } = model.rows;
  const row = starts.findLastIndex((start) => start <= at);
  return `Row "${rowName(model, row)}" has the coefficient ${values[at].toExponential()} on "${columnName(model, indices[at])}"`;
}
