import { indexList } from "../../../../collections/arrays.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { type Construction, construct } from "../../shared/construction.js";
import { gramEntry } from "../../shared/fit.js";
import type { Portfolio } from "../../shared/portfolio.js";
import { buildRiskAverse } from "../formulations.js";
import { noPortfolio, type RiskAverseInstance } from "../instance.js";

/**
 * Offers the run the riskless asset alone and the current holdings. Where a mandate rules out both, the solver looks for
 * a portfolio among ever more stocks, the least risky first, and may prove that there is none.
 */
export async function begin(instance: RiskAverseInstance, run: MethodRun<Portfolio>): Promise<void> {
  const { market, risk, held = new Float64Array(market.stocks) } = instance;
  run.offerIfFeasible({ weights: new Array<number>(market.stocks).fill(0) });
  run.offerIfFeasible({ weights: Array.from(held) });
  if (run.best) return;
  const construction: Construction = {
    fund: { ...instance, held },
    benchmark: held,
    scores: indexList(market.stocks).map((stock) => -gramEntry(risk, stock, stock)),
    doubling: true,
    reason: noPortfolio,
    constraints(stocks) {
      const built = buildRiskAverse(instance, { assets: [...stocks, market.stocks] });
      return { ...built, weights: new Map(stocks.map((stock) => [stock, built.weight(stock)])) };
    },
  };
  await construct(construction, run, { solutionLimit: 1 });
}
