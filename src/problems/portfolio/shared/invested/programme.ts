import type { MethodRun } from "../../../../framework/method-run.js";
import type { SelectionRules, WeightSegment } from "../auto/selection.js";
import { construct } from "../construction.js";
import { rangeOf, widestLimits } from "../mandate/mandate.js";
import { withMandate } from "../mandate/rules.js";
import type { Portfolio } from "../portfolio.js";
import type { Programme } from "../programme.js";
import type { InvestedInstance } from "./instance.js";
import { buildInvested } from "./model.js";
import { feasibleShapes, firstPortfolio, ownErrors } from "./shapes.js";

/** Offers the run a first portfolio. Under a mandate that takes the solver, which may prove that there is none. */
export async function beginInvested(instance: InvestedInstance, run: MethodRun<Portfolio>): Promise<void> {
  if (!instance.mandate) return void run.offer(firstPortfolio(instance));
  const { market, held = new Float64Array(market.stocks) } = instance;
  if (run.offerIfFeasible({ weights: Array.from(held) })) return;
  const construction = {
    fund: { ...instance, held },
    benchmark: held,
    scores: ownErrors(instance).map((error) => -error),
    doubling: true,
    constraints: (stocks: readonly number[]) => buildInvested(instance, stocks, { bare: true }),
  };
  await construct(construction, run, { solutionLimit: 1 });
}

export function investedProgramme(instance: InvestedInstance): Programme {
  const { market, concentration, objective } = instance;
  const budget = { lower: 1, upper: 1 };
  const binds = concentration !== undefined && widestLimits(instance).maxWeight > concentration.threshold;
  const counts = feasibleShapes(instance).map(({ count }) => count);
  const rules: SelectionRules = {
    rows: binds ? [budget, { lower: -Infinity, upper: concentration.total }] : [budget],
    count: { lower: counts[0], upper: counts[counts.length - 1] },
    fullyInvested: true,
    segmentsOf(stock): WeightSegment[] {
      const { minWeight: lower, maxWeight: upper } = rangeOf(instance, stock);
      if (!binds) return [{ lower, upper, slopes: [1] }];
      const small = { lower, upper: Math.min(upper, concentration.threshold), slopes: [1, 0] };
      return upper > concentration.threshold ? [small, { lower, upper, slopes: [1, 1] }] : [small];
    },
  };
  return {
    stocks: market.stocks,
    objective,
    rules: withMandate(rules, instance),
    begin: (run) => beginInvested(instance, run),
    extend: (weights) => weights,
    build: (candidates) => buildInvested(instance, candidates),
  };
}
