import type {
  ReducedModel,
  SizeReductionOptions,
} from "../../../algorithms/neighbourhood-search/size-reduction.js";
import { sizeReduction } from "../../../algorithms/neighbourhood-search/size-reduction.js";
import { indexList } from "../../../collections/arrays.js";
import { driverLimits } from "../../../framework/driver-runs.js";
import type { Formulated } from "../../../framework/formulation.js";
import type { MethodRun } from "../../../framework/method-run.js";
import { type Expression, sum } from "../../../model/expression.js";
import { usualHoldings } from "./limits.js";
import type { Mandated } from "./mandate/mandate.js";
import type { WeightTerms } from "./objective.js";
import type { Portfolio } from "./portfolio.js";
import { supportOf } from "./vectors.js";

/** How to find a first feasible portfolio. */
export interface Construction {
  readonly fund: Mandated & { readonly held: Float64Array };
  /** The weights to stay near. */
  readonly benchmark: ArrayLike<number>;
  /** The stocks with the highest scores are tried first. */
  readonly scores: ArrayLike<number>;
  /** Whether the further stocks double in number at each failure, where the paper adds k. */
  readonly doubling?: boolean;
  /** The message if there is no portfolio. */
  readonly reason?: string;
  /** All constraints of the problem, over these stocks. */
  constraints(stocks: readonly number[]): Formulated<Portfolio> & { readonly weights: WeightTerms };
}

/**
 * Model M-C of Gnägi and Strub (2020): the least sum of distances from the benchmark's weights, over the current
 * holdings and k further stocks. While that is infeasible k more join, and failure on all of them is a proof.
 */
export async function construct(
  { fund, benchmark, scores, doubling, reason, constraints }: Construction,
  run: MethodRun<Portfolio>,
  options: SizeReductionOptions,
): Promise<void> {
  const { market, held, limits } = fund;
  const step = limits?.holdings ?? usualHoldings(market.stocks);
  const others = indexList(market.stocks).filter((stock) => held[stock] === 0);
  others.sort((a, b) => scores[b] - scores[a]);
  const sizeAt = (level: number): number => step * (doubling ? 2 ** level : level + 1);
  let exhausted = false;
  const build = (level: number): ReducedModel<Portfolio> | undefined => {
    exhausted = level > 0 && sizeAt(level - 1) >= others.length;
    if (exhausted) return undefined;
    const { model, weights, decode } = constraints([...supportOf(held), ...others.slice(0, sizeAt(level))]);
    const assets = [...weights.keys()];
    const distance = model.variables("distance", [assets]);
    const offset = (i: number): Expression => (weights.get(i) as Expression).minus(benchmark[i] ?? 0);
    model.constrain("over", [assets], (i) => distance(i).ge(offset(i)));
    model.constrain("under", [assets], (i) => distance(i).ge(offset(i).negated()));
    model.minimize(sum(distance));
    return { model, read: ({ columns }) => decode(columns) };
  };
  if (run.stopped) return;
  // The model's objective is not the run's, so only its solutions count.
  const { stoppedBy, message, details } = await sizeReduction(build, {
    ...driverLimits(run),
    ...options,
    solver: await run.loadSolver(),
    onSolution: (portfolio) => run.offerIfFeasible(portfolio),
  });
  Object.assign(run.details, details);
  if (stoppedBy === "memory") run.halt(stoppedBy, message);
  if (exhausted && !run.best)
    run.prove("infeasible", reason ?? "No portfolio meets all the constraints, whichever stocks it holds.");
}
