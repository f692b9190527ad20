import { total } from "../../../collections/arrays.js";
import { type Expression, sum } from "../../../model/expression.js";
import type { Model } from "../../../model/model.js";
import { type Fit, fitValue, residuals } from "./fit.js";

/** What a residual costs: its square, its size, or its size if it is negative. */
export type Loss = "squared" | "absolute" | "downside";

/** A fit itself if the loss is "squared"; otherwise `scale` times the sum of the losses of its residuals. */
export type Objective =
  | { readonly loss: "squared"; readonly fit: Fit }
  | { readonly loss: Exclude<Loss, "squared">; readonly fit: Fit; readonly scale: number };

export function lossOf(loss: Loss, residual: number): number {
  if (loss === "squared") return residual * residual;
  return loss === "absolute" ? Math.abs(residual) : Math.max(0, -residual);
}

export function objectiveAt(objective: Objective, weights: ArrayLike<number>): number {
  const { loss, fit } = objective;
  if (loss === "squared") return fitValue(fit, weights);
  return objective.scale * total(residuals(fit, weights).map((residual) => lossOf(loss, residual)));
}

/** The weights in a model, by asset. An asset without an entry has weight zero. */
export type WeightTerms = ReadonlyMap<number, Expression>;

/** A fit as a sum of squares. The constant from absent assets stays, so that models over different assets compare. */
export function fitExpression(fit: Fit, weights: WeightTerms): Expression {
  const { diagonal, centre } = fit;
  const own = sum(fit.size, (i) => {
    if (diagonal[i] === 0) return 0;
    return weights.get(i)?.minus(centre[i]).squared().times(diagonal[i]) ?? diagonal[i] * centre[i] ** 2;
  });
  return sum(fit.rank, (t) => residual(fit, weights, t).squared()).plus(own);
}

/** Makes this the model's objective. A linear loss takes a pair of deviations for each period. */
export function minimize(model: Model, objective: Objective, weights: WeightTerms): void {
  const { loss, fit } = objective;
  if (loss === "squared") {
    model.minimize(fitExpression(fit, weights));
    return;
  }
  const above = model.variables("above", [fit.rank]);
  const below = model.variables("below", [fit.rank]);
  model.constrain("deviation", [fit.rank], (t) =>
    above(t)
      .minus(below(t))
      .eq(residual(fit, weights, t)),
  );
  model.minimize((loss === "absolute" ? sum(above).plus(sum(below)) : sum(below)).times(objective.scale));
}

/** Σᵢ weightᵢ loadingᵢₜ − targetₜ */
export function residual({ rank, loadings, target }: Fit, weights: WeightTerms, t: number): Expression {
  return sum(Array.from(weights, ([i, weight]) => weight.times(loadings[i * rank + t]))).minus(target[t]);
}
