import { Volume } from "../../../../algorithms/lagrangean/dual-ascent.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { type Fit, meanCurvature } from "../fit.js";
import type { Portfolio } from "../portfolio.js";
import { SelectionDual } from "./dual.js";
import { RAlgorithm } from "./r-algorithm.js";
import { createSelection, type SelectionRules } from "./selection.js";

const tuning = {
  mostSteps: 1200,
  stepsPerReport: 20,
  /** With more multipliers than this, the r-algorithm's matrix costs more than it saves, and the volume algorithm runs. */
  mostDilated: 1500,
  volume: { factor: 0.01, leastFactor: 1e-6 },
  /** The r-algorithm's first stride, as a share of the length of the best portfolio's residuals. */
  firstStride: 0.1,
  /** Without a portfolio, the objective is guessed as this share of that of a single stock. */
  guessedObjective: 0.01,
};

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
  const reach = run.best ? run.objective - offset : tuning.guessedObjective * meanCurvature(fit);
  const ascent =
    size <= tuning.mostDilated
      ? new RAlgorithm(dual, tuning.firstStride * Math.sqrt(reach))
      : new Volume(dual, new Float64Array(size), tuning.volume);
  run.tighten(0);
  for (let step = 0; step < tuning.mostSteps && !ascent.converged; step++) {
    if (run.stopped || limits.elapsed >= end) break;
    ascent.step(reach);
    if (step % tuning.stepsPerReport === 0) run.tighten(ascent.value + offset);
    await limits.yieldToEvents();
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
