import { mean } from "../../../collections/arrays.js";
import type { Figure } from "../../../framework/figure.js";
import type { Facts } from "../../../framework/problem.js";
import { formatCsv } from "../../../io/csv.js";
import { mandateMeasures } from "../shared/mandate/mandate.js";
import { returnsOf } from "../shared/market.js";
import {
  holdingsCsv,
  overTime,
  portfolioFigures,
  summarizePortfolio,
  weightsFigure,
} from "../shared/output.js";
import { performanceOf } from "../shared/performance.js";
import { annotateTrading, statementOf } from "../shared/trading/check.js";
import { supportOf } from "../shared/vectors.js";
import type { RebalanceInstance } from "./instance.js";
import { advance, benchmarkValues, fullReplication, meanDeviation } from "./simulation.js";
import type { Decision, Rebalancing } from "./solution.js";

/** A decision with all that replaying it tells. */
type Replayed = Required<Omit<Decision, "date" | "outOfTime">> & Pick<Decision, "date" | "outOfTime">;

function replay(
  instance: RebalanceInstance,
  solution: Rebalancing,
): { decisions: Replayed[]; last: RebalanceInstance } {
  const benchmark = benchmarkValues(instance);
  let last = instance;
  let fund = instance;
  const decisions = (solution.decisions ?? []).map(({ weights, outOfTime }, k): Replayed => {
    const { cash = 0, trades = [], costs = 0 } = statementOf(fund, weights);
    const { worth, next } = advance(fund, weights);
    [last, fund] = [fund, next];
    const date = last.market.dates?.[last.market.window - 1];
    return {
      date,
      capital: last.capital,
      weights,
      cash,
      trades,
      costs,
      fund: worth,
      benchmark: benchmark[k],
      ...(outOfTime && { outOfTime }),
    };
  });
  return { decisions, last };
}

export function annotate(instance: RebalanceInstance, solution: Rebalancing): Rebalancing {
  if (!instance.simulate) return annotateTrading(instance, solution);
  const { index, window, periodsPerYear, tickers } = instance.market;
  const { decisions, last } = replay(instance, solution);
  const each = (value: (decision: Replayed) => number): Float64Array => Float64Array.from(decisions, value);
  // Growth is measured from the capital, which has the flow in it.
  const growth = each(({ fund, capital }) => Math.log(fund / capital));
  const outOfSample = performanceOf(growth, returnsOf(index.subarray(window - 1), "log"), periodsPerYear);
  const replicated = fullReplication(instance);
  return {
    ...statementOf(last, solution.weights),
    ...(tickers && { tickers }),
    ...mandateMeasures(last, solution.weights),
    outOfSample,
    simulation: {
      deviation: meanDeviation(
        instance,
        each(({ fund }) => fund),
      ),
      fullReplication: replicated.every((worth) => worth > 0) ? meanDeviation(instance, replicated) : null,
      rootMeanSquare: outOfSample.rootMeanSquare / Math.sqrt(periodsPerYear),
      meanCosts: mean(each(({ costs }) => costs)),
      meanHoldings: mean(each(({ weights }) => supportOf(weights).length)),
      meanCash: mean(each(({ cash, capital }) => cash * capital)),
    },
    decisions,
  };
}

export function summarize(instance: RebalanceInstance, solution: Rebalancing): Facts {
  const { simulation, trades, ...portfolio } = annotate(instance, solution);
  if (!simulation) return summarizePortfolio({ ...portfolio, trades });
  const brief = (value: number): number => Number(value.toPrecision(4));
  const { deviation, fullReplication, meanCosts, meanHoldings } = simulation;
  return {
    ...summarizePortfolio(portfolio),
    deviation: `${brief(deviation)}; full replication ${fullReplication === null ? "is ruined by its costs" : brief(fullReplication)}`,
    perDecision: `${brief(meanHoldings)} holdings, costs of ${brief(meanCosts)}`,
    ...shortOfTime(solution),
  };
}

function shortOfTime({ decisions = [] }: Rebalancing): Facts {
  const outcomes = {
    heuristic: "got the answer of a heuristic",
    skipped: "were skipped, and traded nothing",
  };
  const parts = Object.entries(outcomes).flatMap(([kind, words]) => {
    const { length } = decisions.filter(({ outOfTime }) => outOfTime === kind);
    return length > 0 ? [`${length} of ${decisions.length} decisions ${words}`] : [];
  });
  return parts.length > 0 ? { outOfTime: `${parts.join("; ")}. Raise --time-limit.` } : {};
}

export function figures(instance: RebalanceInstance, solution: Rebalancing): Figure[] {
  const annotated = annotate(instance, solution);
  if (!annotated.decisions) return portfolioFigures(instance, annotated);
  const curve = (values: Float64Array): ReturnType<typeof overTime> =>
    overTime(instance.market, values, instance.market.window);
  const fund = curve(Float64Array.from(annotated.decisions, (decision) => decision.fund as number));
  const series = [
    { name: "Fund", points: fund.points },
    { name: "Benchmark", points: curve(benchmarkValues(instance)).points },
    { name: "Full replication", points: curve(fullReplication(instance)).points },
  ];
  const caption = "The benchmark earns the index's return on the same deposits, without costs.";
  return [
    {
      kind: "lines",
      title: "Fund against benchmark",
      caption,
      x: { label: fund.label },
      y: { label: "Value" },
      series,
    },
    { ...weightsFigure(annotated), title: "Weights after the last decision" },
  ];
}

/** For a simulation, a row for each decision. */
export function writeCsv(instance: RebalanceInstance, solution: Rebalancing): string {
  if (!instance.simulate) return holdingsCsv(annotate(instance, solution));
  const rows = replay(instance, solution).decisions.map(
    ({ date, capital, weights, cash, trades, costs, fund, benchmark }, k) => [
      date ?? instance.market.window + k,
      ...[capital, supportOf(weights).length, cash * capital, trades.length, costs, fund, benchmark],
    ],
  );
  return formatCsv([
    ["date", "capital", "holdings", "cash", "trades", "costs", "next value", "next benchmark"],
    ...rows,
  ]);
}
