import { solveOnce, stepOptions } from "../../../algorithms/neighbourhood-search/model-search.js";
import {
  optimizeRegions,
  type RegionState,
  type Scored,
} from "../../../algorithms/neighbourhood-search/regions.js";
import { indexList } from "../../../collections/arrays.js";
import { adoptResult, driverOptions } from "../../../framework/driver-runs.js";
import type { Formulated } from "../../../framework/formulation.js";
import type { MethodRun } from "../../../framework/method-run.js";
import type { Random } from "../../../runtime/random.js";
import { optimalityTolerance } from "../../../runtime/tolerances.js";
import type { SessionOptions } from "../../../solvers/solver.js";
import type { Portfolio } from "./portfolio.js";

/** Stands in for odds of zero, so that such stocks come last but still in random order. */
const leastOdds = 1e-300;

/** Solves a model of a part of the problem, offers the run what it finds, and returns its best solution. */
export type SolvePart = (part: Formulated<Portfolio>, options?: SessionOptions) => Portfolio | undefined;

export async function partSolver(run: MethodRun<Portfolio>, stepTimeLimit: number): Promise<SolvePart> {
  const solver = await run.loadSolver();
  return ({ model, decode }, options) => {
    const { values } = solveOnce(run, solver, model.compile(), {
      ...stepOptions(run, { stepTimeLimit }),
      onIncumbent: (incumbent) => run.offerIfFeasible(decode(incumbent)),
      ...options,
    });
    if (!values) return undefined;
    const portfolio = decode(values);
    run.offerIfFeasible(portfolio);
    return portfolio;
  };
}

/** Searches one region after another around the run's best portfolio. `search` offers the run what it finds. */
export async function searchAroundBest<Region>(
  run: MethodRun<Portfolio>,
  regions: (state: RegionState<Portfolio>) => Iterable<Region>,
  search: (region: Region, current: Scored<Portfolio>) => void,
): Promise<void> {
  const best = (): Scored<Portfolio> => ({ solution: run.best as Portfolio, objective: run.objective });
  const solve = (region: Region, current: Scored<Portfolio>): Scored<Portfolio> => {
    search(region, current);
    // A gain within the solver's own tolerance would start the neighbourhoods over for ever.
    return run.objective < current.objective * (1 - optimalityTolerance) ? best() : current;
  };
  if (run.best)
    adoptResult(run, await optimizeRegions({ start: best(), regions, solve }, driverOptions(run)));
}

/** `stocks`, and others drawn without replacement in proportion to their `odds` until there are `count`. */
export function padded(
  stocks: readonly number[],
  count: number,
  odds: ArrayLike<number>,
  random: Random,
): number[] {
  const taken = new Set(stocks);
  // Sorting by exponential waiting times is the same as drawing one after another.
  const waits = Float64Array.from(odds, (odd) => -Math.log(1 - random.next()) / Math.max(odd, leastOdds));
  const others = indexList(odds.length).filter((stock) => !taken.has(stock));
  return [
    ...stocks,
    ...others.sort((a, b) => waits[a] - waits[b]).slice(0, Math.max(0, count - stocks.length)),
  ];
}
