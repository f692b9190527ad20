import { directionOf, objectiveValue, type SparseModel } from "../model/sparse.js";
import { findViolations } from "../model/violations.js";
import { wholeValues } from "./integers.js";
import { type Outcome, type SessionOptions, spread } from "./solver.js";

/** Falls back on a feasible start where the solver stopped with nothing as good, as it may under a short limit. */
export function withStart(
  outcome: Outcome,
  { start, cutoff }: SessionOptions,
  readModel: () => SparseModel | undefined,
): Outcome {
  const model = start && (outcome.status === "unknown" || outcome.status === "feasible") && readModel();
  if (!model) return outcome;
  const direction = directionOf(model);
  const values = wholeValues(model, spread(start, model.cost.length));
  const objective = objectiveValue(model, values);
  const rival = Math.min(direction * outcome.objective, direction * (cutoff ?? outcome.objective));
  if (!(direction * objective < rival) || findViolations(model, values).length > 0) return outcome;
  const bound = direction * Math.min(direction * outcome.bound, direction * objective);
  return { ...outcome, status: "feasible", values, objective, bound };
}
