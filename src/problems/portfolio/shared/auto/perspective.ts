import { Volume } from "../../../../algorithms/lagrangean/dual-ascent.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { type Fit, meanCurvature } from "../fit.js";
import type { Portfolio } from "../portfolio.js";
import { SelectionDual } from "./dual.js";
import { RAlgorithm } from "./r-algorithm.js";
import { createSelection, type SelectionRules } from "./selection.js";

const mostSteps = 1200;
/** With more multipliers than this, a matrix of them costs more than it saves. */
const mostDilated = 1500;

/** A fit that bounds the objective from below on every feasible portfolio, once `offset` is added. */
export interface Minorant {
  readonly fit: Fit;
  readonly rules: SelectionRules;
  readonly offset?: number;
}

/** Gives the run the Lagrangean bound of `SelectionDual`, within a share of the time that is left. */
export async function boundByPerspective(
  { fit, rules, offset = 0 }: Minorant,
  run: MethodRun<Portfolio>,
  share: number,
): Promise<void> {
  const { limits } = run;
  const end = limits.repeatable ? Infinity : limits.elapsed + share * limits.remaining;
  const dual = new SelectionDual(createSelection(rules.fullyInvested ? inExcess(fit) : fit, rules));
  const size = dual.scale.length;
  const reach = run.best ? run.objective - offset : 0.01 * meanCurvature(fit);
  const ascent =
    size <= mostDilated
      ? new RAlgorithm(dual, 0.1 * Math.sqrt(reach))
      : new Volume(dual, new Float64Array(size), { factor: 0.01, leastFactor: 1e-6 });
  run.tighten(0);
  for (let step = 0; step < mostSteps && !ascent.converged; step++) {
    if (run.stopped || limits.elapsed >= end) break;
    ascent.step(reach);
    if (step % 20 === 0) run.tighten(ascent.value + offset);
    await limits.breathe();
  }
  run.tighten(ascent.value + offset);
}

/** The same fit where Σx = 1, in returns over the target's. Without the common market factor the dual is easier. */
function inExcess(fit: Fit): Fit {
  const { rank, target } = fit;
  return {
    ...fit,
    loadings: fit.loadings.map((value, k) => value - target[k % rank]),
    target: new Float64Array(rank),
  };
}
