import type { MethodRun } from "../../../../framework/method-run.js";
import { addFits, createFit, type Fit, meanCurvature } from "../fit.js";
import type { Portfolio } from "../portfolio.js";
import type { Programme } from "../programme.js";
import { createSelection, type SelectionRules, segmentsAt } from "./selection.js";
import { TabuSearch } from "./tabu.js";

/** How long a phase of a method lasts. */
export interface Phase {
  /** It ends after this many steps in a row without a better solution... */
  readonly patience?: number;
  /** ...or this share of the time that is left. */
  readonly share?: number;
}

/** Shares out a run's steps among phases. Unlike `run.iterate`, using them up leaves the run open for a last solve. */
export class PhaseBudget {
  steps = 0;
  private readonly run: MethodRun<Portfolio>;

  constructor(run: MethodRun<Portfolio>) {
    this.run = run;
  }

  /** Takes steps, each of which says whether it improved. Only those that do not count towards `--iterations`. */
  async repeat(
    { patience = Infinity, share = 1 }: Phase,
    step: () => boolean | Promise<boolean>,
  ): Promise<void> {
    const { run } = this;
    const { limits } = run;
    const end = limits.repeatable ? Infinity : limits.elapsed + share * limits.remaining;
    for (let idle = 0; idle < patience && !run.stopped && limits.elapsed < end; idle++) {
      if (this.steps >= limits.iterations) return run.note("iterations");
      if (await step()) idle = -1;
      else this.steps++;
      await limits.yieldToEvents();
    }
  }
}

/** A tabu search on a fit, from a feasible portfolio given as the weights of all assets. */
export function beginSearch(
  fit: Fit,
  rules: SelectionRules,
  start: ArrayLike<number>,
  run: MethodRun<Portfolio>,
): TabuSearch {
  const selection = createSelection(rules.fullyInvested ? withBudget(fit) : fit, rules);
  return new TabuSearch(selection, segmentsAt(selection, start), run.random);
}

/** The portfolio of the stocks among a programme's assets. */
export function portfolioAt({ stocks }: Pick<Programme, "stocks">, weights: Float64Array): Portfolio {
  return { weights: Array.from(weights.subarray(0, stocks)) };
}

/** Adds a multiple of (Σx − 1)². It is zero for every portfolio, but sharpens the estimates of moves. */
export function withBudget(fit: Fit): Fit {
  const { size } = fit;
  const budget = createFit({
    size,
    rank: 1,
    loadings: new Float64Array(size).fill(1),
    target: Float64Array.of(1),
  });
  return addFits(fit, budget, meanCurvature(fit));
}
