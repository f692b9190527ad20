import { solveOnce } from "../../../../algorithms/neighbourhood-search/model-search.js";
import { mean } from "../../../../collections/arrays.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { createFit, type Fit, residuals } from "../fit.js";
import { type Objective, objectiveAt } from "../objective.js";
import type { Portfolio } from "../portfolio.js";
import { type Programme, portfolioAt } from "../programme.js";
import { supportOf } from "../vectors.js";
import { beginSearch } from "./tabu.js";

const tuning = {
  movesPerRound: 150,
  /** The share of the rounds that go on from where the last ended. The others begin at the best portfolio. */
  continuedShare: 0.7,
  /** The range of the base-2 logarithm of a round's smoothing. Little keeps near the portfolio, and much explores. */
  logSmoothing: [-1.5, 2] as const,
  /** Exact weights cost a linear program, so only a portfolio within this multiple of the best gets them. */
  worthPolishing: 1.25,
  /** The typical residual is the upper quartile, but at least this share of the mean. */
  leastTypical: 0.01,
};

/**
 * One round of the search under a linear loss. The loss is replaced by squares that touch it at a portfolio, the tabu
 * search works on those, and the solver gives the best stocks that it met their exact weights.
 */
export class Reweighting {
  private readonly programme: Programme;
  private readonly run: MethodRun<Portfolio>;
  /** Where the last round ended, as the weights of all assets. */
  private latest: ArrayLike<number> | undefined;

  constructor(programme: Programme, run: MethodRun<Portfolio>) {
    this.programme = programme;
    this.run = run;
  }

  /** Returns whether the run's best solution, of which there must be one, has improved. */
  async round(): Promise<boolean> {
    const { programme, run } = this;
    const { objective, rules } = programme;
    const before = run.objective;
    const best = programme.extend((run.best as Portfolio).weights);
    const start = this.latest && run.random.next() < tuning.continuedShare ? this.latest : best;
    const search = beginSearch(
      majorise(objective, start, 2 ** run.random.uniform(...tuning.logSmoothing)),
      rules,
      start,
      run.random,
    );
    if (this.latest) search.beginWalk();
    let found: Float64Array | undefined;
    let least = Infinity;
    for (let move = 0; move < tuning.movesPerRound && !run.stopped; move++) {
      if (search.basket.value < Infinity) {
        const weights = search.basket.weights();
        const value = objectiveAt(objective, weights);
        if (value < least) [found, least] = [weights, value];
      }
      search.step();
    }
    if (!found) return false;
    this.latest = found;
    const portfolio = portfolioAt(programme, found);
    run.offerIfFeasible(portfolio);
    if (!run.stopped && least <= tuning.worthPolishing * run.objective) await this.polish(portfolio);
    return run.objective < before * (1 - roundingTolerance);
  }

  /** The linear program that is left once the portfolio's choices of stocks and trades are fixed. */
  private async polish(portfolio: Portfolio): Promise<void> {
    const { programme, run } = this;
    const { model, decode, encode } = programme.build(supportOf(portfolio.weights));
    const sparse = model.compile();
    const choices = encode(portfolio);
    const fix = (bounds: Float64Array): Float64Array =>
      bounds.map((bound, j) => (sparse.integer?.[j] ? choices[j] : bound));
    const fixed = { ...sparse, lower: fix(sparse.lower), upper: fix(sparse.upper) };
    const { values } = solveOnce(run, await run.loadSolver(), fixed, { ...run.limits.nested(), relax: true });
    if (values) run.offerIfFeasible(decode(values));
  }
}

/**
 * |e| ≤ e²/2a + a/2 and max(0, −e) ≤ (e − a)²/4a, with equality at |e| = a. Each a is the residual's present size, but
 * at least `smoothing` times the typical size, without which the residuals that are zero could never move.
 */
export function majorise({ loss, fit }: Objective, weights: ArrayLike<number>, smoothing: number): Fit {
  const { size, rank } = fit;
  const sizes = residuals(fit, weights).map(Math.abs);
  const typical = Math.max(
    sizes.toSorted()[(3 * rank) >> 2],
    tuning.leastTypical * mean(sizes),
    roundingTolerance,
  );
  const widths = sizes.map((residual) => Math.max(residual, smoothing * typical));
  const scales = widths.map((width) => 1 / Math.sqrt(width));
  const loadings = new Float64Array(size * rank);
  for (let i = 0; i < size; i++) {
    for (let t = 0; t < rank; t++) loadings[i * rank + t] = fit.loadings[i * rank + t] * scales[t];
  }
  const target = fit.target.map((value, t) => (value + (loss === "downside" ? widths[t] : 0)) * scales[t]);
  return createFit({ size, rank, loadings, target });
}
