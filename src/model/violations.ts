import { fractionality } from "../runtime/tolerances.js";
import { numberText } from "./algebra.js";
import { type DeclaredModel, extremumValue, type Indicator } from "./declared.js";
import { columnName, rowName } from "./names.js";
import { type OrderedSet, quadraticValue } from "./sparse.js";

/** One way in which a point fails a model. */
export interface Violation {
  /** What fails. "bound" also covers an `abs`, `max` or `min` with the wrong value. */
  readonly kind: "constraint" | "bound" | "integrality" | "set";
  /** The constraint, variable or ordered set. */
  readonly name: string;
  /** How far off it is, in its own units. */
  readonly amount: number;
  /** All of this in a sentence. */
  readonly message: string;
}

/** What solvers promise, with a margin for the rounding of integers. */
export const checkTolerance = 2e-6;

/** A quadratic row counts as at least this large, since all of its terms may vanish together. */
const leastQuadraticSize = 1e-6;

/**
 * Everything that `x` violates, in the model's order. A row may be missed by the tolerance times its largest
 * term, or times its largest coefficient if that is below 1, so that the units of a row do not matter.
 */
export function findViolations(
  model: DeclaredModel,
  x: ArrayLike<number>,
  tolerance = checkTolerance,
): Violation[] {
  const found: Violation[] = [];
  const report = (kind: Violation["kind"], name: string, amount: number, fault: string): void => {
    const noun = { constraint: "Constraint", set: "Ordered set", bound: "Variable", integrality: "Variable" }[
      kind
    ];
    found.push({ kind, name, amount, message: `${noun} "${name}" ${fault}.` });
  };

  const semiContinuous = new Set(model.semiContinuous);
  for (let j = 0; j < model.cost.length; j++) {
    const amount = Math.max(model.lower[j] - x[j], x[j] - model.upper[j]);
    if (!Number.isFinite(x[j])) {
      report("bound", columnName(model, j), Infinity, "has no finite value");
    } else if (amount > tolerance * Math.max(1, Math.abs(x[j]))) {
      if (semiContinuous.has(j) && Math.abs(x[j]) <= tolerance) continue;
      const fault = outside(x[j], model.lower[j], model.upper[j]) + (semiContinuous.has(j) ? ", or 0" : "");
      report("bound", columnName(model, j), amount, fault);
    }
    const fraction = model.integer?.[j] ? fractionality(x[j]) : 0;
    if (fraction > tolerance)
      report("integrality", columnName(model, j), fraction, `is ${numberText(x[j])}, but must be whole`);
  }

  // A binary that has been relaxed switches nothing on while it is fractional.
  const isOff = ({ column, value }: Indicator): boolean =>
    Math.abs(x[column] - value) > (model.integer?.[column] ? 0.5 : 0);
  const dormant = new Set(model.indicators?.filter(isOff).map(({ row }) => row));
  const forms = new Map(model.quadraticRows?.map(({ row, form }) => [row, form]));
  const { starts, indices, values } = model.rows;
  for (let row = 0; row < model.rowLower.length; row++) {
    const form = forms.get(row);
    let activity = form ? quadraticValue(form, x) : 0;
    let size = Math.abs(activity);
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const term = values[at] * x[indices[at]];
      activity += term;
      size = Math.max(size, Math.abs(term), Math.min(1, Math.abs(values[at])));
    }
    const [lower, upper] = [model.rowLower[row], model.rowUpper[row]];
    const amount = Math.max(lower - activity, activity - upper);
    if (amount > tolerance * Math.max(size, form ? leastQuadraticSize : 0) && !dormant.has(row)) {
      report("constraint", rowName(model, row), amount, outside(activity, lower, upper));
    }
  }

  for (const set of model.sets ?? []) {
    const amount = setExcess(set, x);
    const allowed = set.type === 1 ? "one non-zero member" : "two neighbouring non-zero members";
    if (amount > tolerance) report("set", set.name, amount, `has more than ${allowed}`);
  }
  for (const extremum of model.extrema ?? []) {
    const [value, wanted] = [x[extremum.column], extremumValue(extremum, x)];
    if (Math.abs(value - wanted) > tolerance * Math.max(1, Math.abs(wanted))) {
      const fault = `is ${numberText(value)}, but its definition gives ${numberText(wanted)}`;
      report("bound", columnName(model, extremum.column), Math.abs(value - wanted), fault);
    }
  }
  return found;
}

/** The total size of a set's members outside its heaviest window. */
export function setExcess({ type, columns }: OrderedSet, x: ArrayLike<number>): number {
  let total = 0;
  let heaviest = 0;
  for (let k = 0; k < columns.length; k++) {
    const size = Math.abs(x[columns[k]]);
    total += size;
    heaviest = Math.max(heaviest, type === 2 && k > 0 ? size + Math.abs(x[columns[k - 1]]) : size);
  }
  return total - heaviest;
}

/** "is 3, but must be at most 2" */
export function outside(value: number, lower: number, upper: number): string {
  return `is ${numberText(value)}, but must be ${value < lower ? `at least ${numberText(lower)}` : `at most ${numberText(upper)}`}`;
}
