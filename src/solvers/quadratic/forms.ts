import { dot, type QuadraticForm, type SparseModel } from "../../model/sparse.js";

/** factor × form */
export function scaleForm(form: QuadraticForm, factor: number): QuadraticForm {
  if (factor === 1) return form;
  const { weights, products } = form;
  return {
    ...form,
    weights: weights.map((weight) => factor * weight),
    products: products && { ...products, values: products.values.map((value) => factor * value) },
  };
}

/** Adds `factor` times the gradient of a form at `x` to `gradient`. */
export function addGradient(
  gradient: Float64Array,
  form: QuadraticForm,
  x: Float64Array,
  factor: number,
): void {
  const { squares, constants, weights, products } = form;
  weights.forEach((weight, k) => {
    const slope = 2 * factor * weight * (dot(squares, k, x) + constants[k]);
    for (let at = squares.starts[k]; at < squares.starts[k + 1]; at++)
      gradient[squares.indices[at]] += slope * squares.values[at];
  });
  products?.values.forEach((value, k) => {
    gradient[products.first[k]] += factor * value * x[products.second[k]];
    gradient[products.second[k]] += factor * value * x[products.first[k]];
  });
}

/** The model as a question of feasibility. */
export function withoutObjective(model: SparseModel): SparseModel {
  return { ...model, cost: new Float64Array(model.cost.length), offset: 0, quadratic: undefined };
}
