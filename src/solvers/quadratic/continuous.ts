import { directionOf, objectiveValue, type SparseModel } from "../../model/sparse.js";
import { findViolations } from "../../model/violations.js";
import type { Limits } from "../../runtime/limits.js";
import { reducedCostsOf } from "../certificates.js";
import { emptyOutcome, infeasibleOutcome, type Outcome } from "../solver.js";
import { addGradient, withoutObjective } from "./forms.js";
import type { Reduction } from "./reduction.js";
import { Relaxation } from "./relaxation.js";

export const numericalTrouble =
  "The quadratic solver gave up on numerical difficulties. Try rescaling the data.";

/** Solves a convex model without regard to integrality, with duals and reduced costs. */
export function solveContinuous(
  model: SparseModel,
  reduction: Reduction,
  limits: Limits,
  cutoff?: number,
): Outcome {
  const direction = directionOf(model);
  const nothing = emptyOutcome(direction);
  const expired = (): boolean => limits.expired;
  const relaxation = new Relaxation(reduction.model, { expired });
  const termination = relaxation.solve(reduction.model, {
    cutoff: Infinity,
    exact: true,
    expired,
  });
  if (termination === "infeasible") return infeasibleOutcome(direction, cutoff);
  if (termination === "unfinished") {
    return { ...nothing, stoppedBy: limits.stoppedBy ?? "time-limit", bound: direction * relaxation.bound };
  }
  if (termination === "unbounded") {
    const found = solveContinuous(
      withoutObjective(model),
      { ...reduction, model: withoutObjective(reduction.model) },
      limits,
    );
    if (found.values) return { ...nothing, status: "unbounded" };
    if (found.status === "infeasible") return infeasibleOutcome(direction, cutoff);
    // Its bound is that of another objective.
    return { ...found, bound: nothing.bound };
  }
  const values = reduction.expand(relaxation.x);
  if (
    termination !== "optimal" ||
    findViolations({ ...model, integer: undefined, sets: [] }, values).length > 0
  ) {
    return { ...nothing, message: numericalTrouble };
  }
  const objective = objectiveValue(model, values);
  if (direction * objective >= direction * (cutoff ?? direction * Infinity))
    return infeasibleOutcome(direction, cutoff);

  const duals = new Float64Array(model.rowLower.length);
  for (const [k, dual] of relaxation.duals().entries()) duals[reduction.rows[k]] = direction * dual + 0;
  const gradient = model.cost.slice();
  if (model.quadratic) addGradient(gradient, model.quadratic, values, 1);
  for (const { row, form } of model.quadraticRows ?? []) addGradient(gradient, form, values, -duals[row]);
  const reducedCosts = reducedCostsOf({ ...model, cost: gradient }, duals);
  return { ...nothing, status: "optimal", objective, bound: objective, values, duals, reducedCosts };
}
