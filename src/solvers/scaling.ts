import { directionOf, type QuadraticForm, type SparseMatrix, type SparseModel } from "../model/sparse.js";
import { feasibilityTolerance } from "../runtime/tolerances.js";
import { wholeBounds } from "./integers.js";
import { scaleForm } from "./quadratic/forms.js";

// Solvers test against absolute tolerances near 1e-7. Scaling by powers of two brings the data to where those
// mean something, and changes no digit.

/** The power of two nearest to 1 / size. */
export function reciprocalScale(size: number): number {
  return size > 0 && size < Infinity ? 2 ** -Math.round(Math.log2(size)) : 1;
}

/** Costs are counted by their exponent of two, from this one up to its opposite. */
const lowestExponent = -128;

/** The exponents of two that bound a scaled objective. */
const costExponents = {
  /** For the smallest tenth of the costs: above it, a tolerance of 1e-7 is near their rounding errors. */
  smallest: 20,
  /** For the largest cost while the others are lifted, unless it is larger already. */
  lifted: 30,
  /** For any cost, well short of the 1e20 that solvers take for infinity. */
  largest: 50,
};

/** A row is scaled if all of its coefficients are below `tiny`, to 1, or above `huge`, to `lowered`. */
const rowSizes = { tiny: 2 ** -6, huge: 2 ** 16, lowered: 2 ** 10 };

/** The size to which a faint objective is magnified. */
const magnifiedObjective = 2 ** 6;

/**
 * Lifts the median cost to 1, or lowers the smallest tenth of the costs to 2²⁰. Quantiles ignore a few
 * penalties and rounding residues, and the wide band between leaves ordinary models as they are.
 */
export function objectiveScale(cost: Float64Array): number {
  const counts = new Int32Array(-2 * lowestExponent);
  let total = 0;
  for (let j = 0; j < cost.length; j++) {
    if (cost[j] === 0) continue;
    const exponent = Math.floor(Math.log2(Math.abs(cost[j])));
    counts[Math.max(0, Math.min(counts.length - 1, exponent - lowestExponent))]++;
    total++;
  }
  if (total === 0) return 1;
  const quantile = (share: number): number => {
    let bin = 0;
    for (let seen = counts[0]; seen < share * total; seen += counts[bin]) bin++;
    return bin + lowestExponent;
  };
  const wanted = Math.max(0, -quantile(0.5)) + Math.min(0, costExponents.smallest - quantile(0.1));
  return (
    2 **
    Math.min(
      wanted,
      (wanted > 0 ? Math.max(costExponents.lifted, quantile(1)) : costExponents.largest) - quantile(1),
    )
  );
}

/** A scaled objective below this size is blurred by the solver's tolerances. */
export const faintObjective = 2 ** -7;

/** By how much more to scale the objective, if a solution uses only costs that the present scale leaves faint. */
export function magnification(cost: Float64Array, values: Float64Array, scale: number): number {
  let used = 0;
  let largest = 0;
  for (let j = 0; j < cost.length; j++) {
    const size = Math.abs(scale * cost[j]);
    largest = Math.max(largest, size);
    if (Math.abs(values[j]) > feasibilityTolerance) used += size * Math.max(1, Math.abs(values[j]));
  }
  if (used === 0 || used >= faintObjective) return 1;
  return Math.min(
    magnifiedObjective * reciprocalScale(used),
    2 ** costExponents.largest * reciprocalScale(largest),
  );
}

/** For each row, 1 unless all of its coefficients are tiny or all are huge. */
export function rowScales({ starts, values }: SparseMatrix): Float64Array {
  const scales = new Float64Array(starts.length - 1).fill(1);
  for (let row = 0; row < scales.length; row++) {
    let smallest = Infinity;
    let largest = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const size = Math.abs(values[at]);
      if (size > 0 && size < smallest) smallest = size;
      if (size > largest) largest = size;
    }
    if (largest < rowSizes.tiny) scales[row] = reciprocalScale(largest);
    else if (smallest > rowSizes.huge) scales[row] = rowSizes.lowered * reciprocalScale(smallest);
  }
  return scales;
}

/** The matrix with each entry multiplied by `factor(vector, index)`. */
export function scaleEntries(
  { starts, indices, values }: SparseMatrix,
  factor: (vector: number, index: number) => number,
): SparseMatrix {
  const size = starts[starts.length - 1];
  const scaled = values.slice(0, size);
  for (let k = 0; k + 1 < starts.length; k++) {
    for (let at = starts[k]; at < starts[k + 1]; at++) scaled[at] *= factor(k, indices[at]);
  }
  return { starts, indices: indices.subarray(0, size), values: scaled };
}

/** A model made ready for a solver, whose objective and rows are these multiples of the original ones. */
export interface ScaledModel {
  readonly model: SparseModel;
  /** Negative if the original is maximised. */
  readonly scale: number;
  readonly rowScale: Float64Array;
}

/** The model as a scaled minimisation without names, in which integer columns have whole bounds. */
export function scaledMinimisation(source: SparseModel): ScaledModel {
  const { cost, integer, quadratic, quadraticRows } = source;
  const scale =
    directionOf(source) * objectiveScale(Float64Array.from([...cost, ...coefficientsOf(quadratic)]));
  const rowScale = rowScales(source.rows);
  for (const { row } of quadraticRows ?? []) rowScale[row] = 1;
  const model: SparseModel = {
    offset: scale * (source.offset ?? 0),
    cost: cost.map((each) => scale * each + 0),
    ...wholeBounds(source),
    integer,
    rowLower: source.rowLower.map((side, i) => side * rowScale[i]),
    rowUpper: source.rowUpper.map((side, i) => side * rowScale[i]),
    rows: scaleEntries(source.rows, (row) => rowScale[row]),
    quadratic: quadratic && scaleForm(quadratic, scale),
    quadraticRows,
    sets: source.sets?.map((set, k) => ({ ...set, name: `s${k}` })),
  };
  return { model, scale, rowScale };
}

/** The coefficients of a form's products, and of the x² terms within its squares. */
function* coefficientsOf(form: QuadraticForm | undefined): Generator<number> {
  if (!form) return;
  const { starts, values } = form.squares;
  for (const [k, weight] of form.weights.entries())
    for (let at = starts[k]; at < starts[k + 1]; at++) yield weight * values[at] ** 2;
  yield* form.products?.values ?? [];
}
