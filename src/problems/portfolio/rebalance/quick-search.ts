// The heuristic that answers a decision of a simulation in milliseconds, so that none depends on a solver's being on time.
import { indexList, total } from "../../../collections/arrays.js";
import type { MethodRun } from "../../../framework/method-run.js";
import { Basket, none } from "../shared/auto/basket.js";
import { majorise } from "../shared/auto/reweighting.js";
import { createSelection, type SelectionRules, segmentsAt } from "../shared/auto/selection.js";
import { beginSearch } from "../shared/auto/tabu.js";
import { project, residuals, restricted } from "../shared/fit.js";
import { type Objective, objectiveAt } from "../shared/objective.js";
import type { Portfolio } from "../shared/portfolio.js";
import type { Programme } from "../shared/programme.js";
import { supportOf } from "../shared/vectors.js";
import { rebalanceProgramme } from "./formulations.js";
import type { RebalanceInstance } from "./instance.js";

const tuning = {
  /** A round ends after this many moves in a row that do not improve. */
  patience: 3,
  /** Trading costs allow few changes, so a fund that is invested looks at only so many stocks that it does not hold. */
  newcomers: 10,
  /** It counts as invested from this share of its capital. */
  invested: 0.5,
};

/** Rounds of reweighted squares and tabu search while they improve, for about so many seconds, and at least one. */
export async function searchQuickly(
  fund: RebalanceInstance,
  run: MethodRun<Portfolio>,
  seconds: number,
): Promise<void> {
  if (run.stopped) return;
  const programme = rebalanceProgramme(fund);
  if (!run.best) sellUntilFeasible(programme, fund.held, run);
  if (!run.best) await programme.begin(run);
  while (run.best && !run.stopped && improve(programme, run.best, run) && run.limits.elapsed < seconds);
}

/** The programme over these stocks alone, and what makes a portfolio of their weights. The others are sold. */
function partOf(
  { stocks: size, objective, rules }: Programme,
  stocks: readonly number[],
): {
  objective: Objective;
  rules: SelectionRules;
  portfolioOf(weights: ArrayLike<number>): Portfolio;
} {
  return {
    objective: { ...objective, fit: restricted(objective.fit, stocks) },
    rules: {
      ...rules,
      segmentsOf: (k) => rules.segmentsOf(stocks[k]),
      isForced: (k) => rules.isForced?.(stocks[k]) ?? false,
    },
    portfolioOf(own): Portfolio {
      const weights = new Array<number>(size).fill(0);
      for (const [k, stock] of stocks.entries()) weights[stock] = own[k];
      return { weights };
    },
  };
}

/** Brings each holding within its own range, and then sells of one after another, the heaviest first, until that is feasible. */
function sellUntilFeasible(programme: Programme, held: Float64Array, run: MethodRun<Portfolio>): void {
  const stocks = supportOf(held)
    .filter((stock) => programme.rules.segmentsOf(stock).length > 0)
    .sort((a, b) => held[b] - held[a])
    .slice(0, programme.rules.count.upper);
  const { objective, rules, portfolioOf } = partOf(programme, stocks);
  const selection = createSelection(objective.fit, rules);
  const basket = new Basket(
    selection,
    segmentsAt(
      selection,
      stocks.map((stock) => held[stock]),
    ),
  );
  for (let k = 0; !run.offerIfFeasible(portfolioOf(basket.weights())) && k < stocks.length; k++) {
    // A stock's last segment is its sale, if it may be sold.
    basket.apply(none, selection.firstSegment[k + 1] - 1);
  }
}

/** One round. Returns whether it gave the run a better portfolio. */
function improve(programme: Programme, { weights }: Portfolio, run: MethodRun<Portfolio>): boolean {
  const stocks = candidates(programme, weights);
  const { objective, rules, portfolioOf } = partOf(programme, stocks);
  let best: ArrayLike<number> = stocks.map((stock) => weights[stock]);
  let least = objectiveAt(objective, best);
  const search = beginSearch(majorise(objective, best, 1), rules, best, run.random);
  for (let idle = 0; idle < tuning.patience && !run.stopped; idle++) {
    search.step();
    const found = search.basket.weights();
    const value = search.basket.value < Infinity ? objectiveAt(objective, found) : Infinity;
    if (value < least) [best, least, idle] = [found, value, -1];
  }
  return run.offerIfFeasible(portfolioOf(best));
}

/** The stocks held, and those along which the sum of absolute residuals falls fastest. */
function candidates({ stocks, objective: { fit } }: Programme, weights: readonly number[]): number[] {
  if (total(weights) < tuning.invested) return indexList(stocks);
  const signs = residuals(fit, weights).map(Math.sign);
  const slopes = indexList(stocks).map((stock) => project(fit, stock, signs));
  const others = indexList(stocks).filter((stock) => weights[stock] === 0);
  return [...supportOf(weights), ...others.sort((a, b) => slopes[a] - slopes[b]).slice(0, tuning.newcomers)];
}
