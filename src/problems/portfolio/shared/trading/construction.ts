import { type Reduction, solveWidening } from "../../../../algorithms/neighbourhood-search/size-reduction.js";
import { indexList } from "../../../../collections/arrays.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { type Expression, sum } from "../../../../model/expression.js";
import { loadSolver } from "../../../../solvers/load.js";
import type { SessionOptions } from "../../../../solvers/solver.js";
import { usualHoldings } from "../limits.js";
import type { Portfolio } from "../portfolio.js";
import { supportOf } from "../vectors.js";
import type { Fund } from "./fund.js";
import type { TradingModel } from "./model.js";

/** How to find a fund's first feasible portfolio. */
export interface Construction {
  readonly fund: Fund;
  /** The weights to stay near. */
  readonly benchmark: ArrayLike<number>;
  /** The stocks with the highest scores are tried first. */
  readonly scores: ArrayLike<number>;
  /** All constraints of the problem, over these stocks. */
  constraints(stocks: readonly number[]): TradingModel;
}

/**
 * Model M-C of Gnägi and Strub (2020): the least sum of distances from the benchmark's weights, over the current
 * holdings and k further stocks. While that is infeasible k more join, and failure on all of them is a proof.
 */
export async function construct(
  { fund, benchmark, scores, constraints }: Construction,
  run: MethodRun<Portfolio>,
  options: SessionOptions,
): Promise<void> {
  const { market, held, limits } = fund;
  const step = limits?.holdings ?? usualHoldings(market.stocks);
  const others = indexList(market.stocks).filter((stock) => held[stock] === 0);
  others.sort((a, b) => scores[b] - scores[a]);
  const build = (level: number): Reduction | undefined => {
    if (level > 0 && level * step >= others.length) return undefined;
    const { model, weights, decode } = constraints([
      ...supportOf(held),
      ...others.slice(0, (level + 1) * step),
    ]);
    const assets = [...weights.keys()];
    const distance = model.variables("distance", [assets]);
    const offset = (i: number): Expression => (weights.get(i) as Expression).minus(benchmark[i] ?? 0);
    model.constrain("over", [assets], (i) => distance(i).ge(offset(i)));
    model.constrain("under", [assets], (i) => distance(i).ge(offset(i).negated()));
    model.minimize(sum(distance));
    return { model: model.compile(), keep: (values) => void run.offerIfFeasible(decode(values)) };
  };
  const outcome = await solveWidening(run, await loadSolver(), build, { seed: run.seed, ...options });
  if (outcome || run.stopped || run.best) return;
  run.prove("infeasible", "No portfolio meets all the constraints, whichever stocks it holds.");
}
