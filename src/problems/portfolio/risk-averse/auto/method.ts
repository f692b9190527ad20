import { z } from "zod";
import type { MethodRun } from "../../../../framework/method-run.js";
import { solveFormulation } from "../../../../framework/model-methods/solver-methods.js";
import type { Method } from "../../../../framework/problem.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { boundByPerspective } from "../../shared/auto/perspective.js";
import { PhaseBudget } from "../../shared/auto/phases.js";
import type { SelectionRules } from "../../shared/auto/selection.js";
import { beginSearch } from "../../shared/auto/tabu.js";
import { fitValue } from "../../shared/fit.js";
import type { Portfolio } from "../../shared/portfolio.js";
import { portfolioAt } from "../../shared/programme.js";
import { supportOf } from "../../shared/vectors.js";
import { buildRiskAverse } from "../formulations.js";
import { assetRange, type RiskAverseInstance, withRiskless } from "../instance.js";
import { begin } from "./start.js";
import { PricedTree } from "./tree.js";
import { type Prices, pricedFit, rulesOf, usualPrice, weightsWithinCap } from "./weights.js";

const tuning = {
  movesPerRound: 200,
  /** The most stocks for which the solver's tree, and the priced tree, raise the bound in any usual time. */
  mostStocksFor: { solver: 80, solverUnderTurnover: 500, pricedTree: 1500 },
  /** Assets get their exact weights if their priced value is within this multiple of the round's best. */
  worthWeighting: 1.02,
  /** Where no weights meet the limit, the price grows by this factor, to at least this share of the usual one. */
  price: { growth: 4, least: 0.1 },
  /** Each round's price is multiplied by a factor from this range, so that rounds differ. */
  priceNoise: [0.9, 1.1] as const,
  /** The sets of assets that are remembered as tried. */
  mostRemembered: 100_000,
  /** The first search ends after `rounds` fruitless ones and one more for so many stocks, or after its share of the time. */
  firstSearch: { rounds: 3, stocksPerRound: 10, share: 0.2 },
  perspectiveShare: 0.3,
};

/** Tabu search with the variance at a price, which follows the price of the limit among the best assets found. */
class PricedSearch {
  /** Those of the run's best portfolio. */
  bestPrices: Prices = { risk: 0, rows: [] };
  private readonly instance: RiskAverseInstance;
  private readonly run: MethodRun<Portfolio>;
  private readonly rules: SelectionRules;
  private readonly tried = new Set<string>();
  private price = 0;
  private latest: ArrayLike<number>;

  /** The run must have a portfolio. */
  constructor(instance: RiskAverseInstance, run: MethodRun<Portfolio>) {
    this.instance = instance;
    this.run = run;
    this.rules = rulesOf(instance);
    this.latest = withRiskless((run.best as Portfolio).weights);
    this.tryAssets(supportOf(this.latest), this.latest);
  }

  /** Returns whether the run's best portfolio has improved. */
  round(): boolean {
    const { instance, run, rules, price } = this;
    const before = run.objective;
    const search = beginSearch(pricedFit(instance, price), rules, this.latest, run.random);
    const { basket } = search;
    search.beginWalk();
    let least = Infinity;
    for (let move = 0; move < tuning.movesPerRound && !run.stopped; move++) {
      search.step();
      if (basket.value < least) [least, this.latest] = [basket.value, basket.weights()];
      // The priced value bounds what these assets can reach, and at the right price it is exact.
      if (!run.prunes(basket.value - price * instance.cap) && basket.value < tuning.worthWeighting * least) {
        const weights = basket.weights();
        this.tryAssets(supportOf(weights), weights);
      }
    }
    const own =
      weightsWithinCap(instance, rules, supportOf(this.latest), this.latest)?.prices.risk ??
      Math.max(tuning.price.growth * price, tuning.price.least * usualPrice(instance));
    const tooRisky = fitValue(instance.risk, this.latest) > instance.cap;
    this.price =
      (tooRisky ? own : (own + this.bestPrices.risk) / 2) * run.random.uniform(...tuning.priceNoise);
    return run.objective < before;
  }

  /** Offers the run the best weights of these assets. Under a limit on turnover, it buys and sells those that `near` does. */
  tryAssets(assets: readonly number[], near: ArrayLike<number> = []): void {
    const { held } = this.instance;
    const key = assets.map((asset) => (held && near[asset] > held[asset] ? `+${asset}` : asset)).join();
    if (this.tried.has(key)) return;
    if (this.tried.size > tuning.mostRemembered) this.tried.clear();
    this.tried.add(key);
    const found = weightsWithinCap(this.instance, this.rules, assets, near);
    if (found && this.run.offerIfFeasible(portfolioAt(this.instance.market, found.weights)))
      this.bestPrices = found.prices;
  }
}

async function solve(
  instance: RiskAverseInstance,
  run: MethodRun<Portfolio>,
  boundOnly: boolean,
): Promise<void> {
  run.tighten(0);
  await begin(instance, run);
  if (!run.best) return;
  const search = new PricedSearch(instance, run);
  const budget = new PhaseBudget(run);
  const round = (): boolean => search.round();
  const { rounds, stocksPerRound, share } = tuning.firstSearch;
  await budget.repeat({ patience: rounds + instance.market.stocks / stocksPerRound, share }, round);
  const finds = run.team.exchange({
    objective: run.objective,
    prices: search.bestPrices,
    best: run.best as Portfolio,
  });
  const { prices, best } = finds.reduce((first, other) =>
    other.objective < first.objective ? other : first,
  );
  run.offer(best);
  if (run.limits.expired) return;
  const { market, mandate, cap } = instance;
  const fits = (tree: keyof typeof tuning.mostStocksFor): boolean =>
    market.stocks <= tuning.mostStocksFor[tree];
  const limitsTurnover = mandate?.maxTurnover !== undefined;
  if (run.team.index === 0 && (mandate || !fits("pricedTree"))) {
    const { risk } = prices;
    const minorant = { fit: pricedFit(instance, risk), rules: rulesOf(instance), offset: -risk * cap };
    await boundByPerspective(minorant, run, boundOnly ? 1 : tuning.perspectiveShare);
  }
  // The priced tree relaxes the greatest weights and lives on the price. Without either, the solver's does better.
  const capped = best.weights.some((weight, stock) => {
    const { maxWeight } = assetRange(instance, stock);
    return weight > 0 && maxWeight < 1 && weight > maxWeight - roundingTolerance;
  });
  if (limitsTurnover ? fits("solverUnderTurnover") : fits("solver") && (capped || prices.risk === 0)) {
    const formulation = { summary: "PB", build: () => buildRiskAverse(instance) };
    if (run.team.index === 0 && !run.stopped)
      await solveFormulation(formulation, instance, run, { nodeLimit: run.limits.nodeLimit });
  } else if (!limitsTurnover && fits("pricedTree")) {
    await new PricedTree(instance, run, prices, (assets) => search.tryAssets(assets)).search();
  }
  if (!boundOnly) await budget.repeat({}, round);
}

export const auto: Method<RiskAverseInstance, Portfolio> = {
  summary: "Tabu search with the variance at a price, then a tree at that price",
  parameters: z.object({}),
  parallel: true,
  run: (instance, run) => solve(instance, run, false),
};

export const autoBound: Method<RiskAverseInstance, Portfolio> = {
  summary: "The perspective relaxation with the variance at a price, then a tree at that price",
  parameters: z.object({}),
  parallel: true,
  run: (instance, run) => solve(instance, run, true),
};
