import { z } from "zod";
import type { MethodRun } from "../../../../framework/method-run.js";
import { solveFormulation } from "../../../../framework/model-methods/solver-methods.js";
import type { Method } from "../../../../framework/problem.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { nodeLimitOf } from "../../shared/auto/methods.js";
import { boundByPerspective } from "../../shared/auto/perspective.js";
import { beginSearch, PhaseBudget, portfolioAt } from "../../shared/auto/walk.js";
import { fitValue } from "../../shared/fit.js";
import type { Portfolio } from "../../shared/portfolio.js";
import { supportOf } from "../../shared/vectors.js";
import { buildRiskAverse } from "../formulations.js";
import { type RiskAverseInstance, withRiskless } from "../instance.js";
import { PricedTree } from "./tree.js";
import { pricedFit, rulesOf, usualPrice, weightsWithinCap } from "./weights.js";

const tuning = {
  movesPerRound: 200,
  /** The most stocks for which the solver's tree, and the priced tree, raise the bound in any usual time. */
  mostStocksFor: { solver: 80, pricedTree: 1500 },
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
  /** The limit's price in the run's best portfolio. */
  bestPrice = 0;
  private readonly instance: RiskAverseInstance;
  private readonly run: MethodRun<Portfolio>;
  private readonly tried = new Set<string>();
  private price = 0;
  private latest: ArrayLike<number>;

  constructor(instance: RiskAverseInstance, run: MethodRun<Portfolio>) {
    this.instance = instance;
    this.run = run;
    run.tighten(0);
    run.offer({ weights: new Array<number>(instance.market.stocks).fill(0) });
    this.latest = withRiskless((run.best as Portfolio).weights);
    this.tryAssets(supportOf(this.latest));
  }

  /** Returns whether the run's best portfolio has improved. */
  round(): boolean {
    const { instance, run, price } = this;
    const before = run.objective;
    const search = beginSearch(pricedFit(instance, price), rulesOf(instance), this.latest, run);
    const { basket } = search;
    search.beginWalk();
    let least = Infinity;
    for (let move = 0; move < tuning.movesPerRound && !run.stopped; move++) {
      search.step();
      if (basket.value < least) [least, this.latest] = [basket.value, basket.weights()];
      // The priced value bounds what these assets can reach, and at the right price it is exact.
      if (!run.prunes(basket.value - price * instance.cap) && basket.value < tuning.worthWeighting * least) {
        this.tryAssets(supportOf(basket.weights()));
      }
    }
    const own =
      weightsWithinCap(instance, supportOf(this.latest))?.price ??
      Math.max(tuning.price.growth * price, tuning.price.least * usualPrice(instance));
    const tooRisky = fitValue(instance.risk, this.latest) > instance.cap;
    this.price = (tooRisky ? own : (own + this.bestPrice) / 2) * run.random.uniform(...tuning.priceNoise);
    return run.objective < before;
  }

  /** Offers the run the best weights of these assets. */
  tryAssets(assets: readonly number[]): void {
    const key = assets.join();
    if (this.tried.has(key)) return;
    if (this.tried.size > tuning.mostRemembered) this.tried.clear();
    this.tried.add(key);
    const found = weightsWithinCap(this.instance, assets);
    if (found && this.run.offerIfFeasible(portfolioAt(this.instance.market, found.weights)))
      this.bestPrice = found.price;
  }
}

async function solve(
  instance: RiskAverseInstance,
  run: MethodRun<Portfolio>,
  boundOnly: boolean,
): Promise<void> {
  const search = new PricedSearch(instance, run);
  const budget = new PhaseBudget(run);
  const round = (): boolean => search.round();
  const { rounds, stocksPerRound, share } = tuning.firstSearch;
  await budget.repeat({ patience: rounds + instance.market.stocks / stocksPerRound, share }, round);
  const finds = run.team.exchange({
    objective: run.objective,
    price: search.bestPrice,
    best: run.best as Portfolio,
  });
  const { price, best } = finds.reduce((first, other) => (other.objective < first.objective ? other : first));
  run.offer(best);
  if (run.limits.expired) return;
  const { market, limits, cap } = instance;
  if (run.team.index === 0 && market.stocks > tuning.mostStocksFor.pricedTree) {
    const minorant = { fit: pricedFit(instance, price), rules: rulesOf(instance), offset: -price * cap };
    await boundByPerspective(minorant, run, boundOnly ? 1 : tuning.perspectiveShare);
  }
  // The priced tree relaxes the greatest weight and lives on the price. Without either, the solver's does better.
  const capped =
    limits.maxWeight < 1 && best.weights.some((weight) => weight > limits.maxWeight - roundingTolerance);
  if (market.stocks <= tuning.mostStocksFor.solver && (capped || price === 0)) {
    const formulation = { summary: "PB", build: () => buildRiskAverse(instance) };
    if (run.team.index === 0 && !run.stopped)
      await solveFormulation(formulation, instance, run, { nodeLimit: nodeLimitOf(run) });
  } else if (market.stocks <= tuning.mostStocksFor.pricedTree) {
    await new PricedTree(instance, run, price, (assets) => search.tryAssets(assets)).search();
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
