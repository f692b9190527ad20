import type { MethodRun } from "matheur";
import { type DualAscent, type DualFunction, optimalityTolerance, Subgradient } from "matheur/algorithms";
import type { GapInstance, GapSolution } from "../instance.js";
import { asMinimization, GapSubproblem, type Minimization } from "./subproblem.js";

/** What the relaxations say about the whole problem, as a minimisation. */
export interface Root {
  readonly space: Minimization;
  readonly whole: GapSubproblem;
  /** By agent, the worth of a unit of capacity in the linear relaxation. */
  readonly prices: Float64Array;
  /** By free job, the best multipliers of the knapsack relaxation. */
  readonly multipliers: Float64Array;
  /** The Lagrangean function at `multipliers`. */
  readonly value: number;
  /** No assignment costs more, so a bound above this proves that there is none. */
  readonly dearest: number;
}

/** Each ascent aims at a value this share of the costs' spread above its own, with this step rule. */
const tuning = {
  capacities: { reach: 0.1, steps: 600, rule: { patience: 10, leastFactor: 2e-5 } },
  knapsacks: { reach: 0.001, rule: { factor: 1, patience: 12, leastFactor: 2e-4 } },
  /** Steps between two reports of the bound. */
  reportInterval: 25,
} as const;

/**
 * Bounds the problem by pricing the capacities, which is quick and approaches the linear relaxation, and from there by
 * the stronger knapsack relaxation, for as long as `proceed` allows. Both end once `hasTime` says no. Gives nothing if
 * the instance is infeasible.
 */
export function relaxRoot(
  instance: GapInstance,
  run: MethodRun<GapSolution>,
  proceed: (steps: number) => boolean,
  hasTime = (): boolean => true,
): Root | undefined {
  const space = asMinimization(instance);
  const whole = GapSubproblem.whole(space);
  if (!whole)
    return void run.prove("infeasible", "The jobs that fit only one agent leave no room for the others.");
  const { cheapest, dearest } = costRange(space);
  const spread = dearest - cheapest || 1;
  const climb = (ascent: DualAscent, reach: number, goOn: (steps: number) => boolean): void => {
    for (let steps = 0; !ascent.converged && ascent.value <= dearest + spread && goOn(steps); steps++) {
      ascent.step(ascent.value + reach);
      if (steps % tuning.reportInterval === 0) run.tighten(run.direction * ascent.value);
    }
    run.tighten(run.direction * ascent.value);
  };

  const linear = new Subgradient(capacityDual(space), new Float64Array(space.agents), tuning.capacities.rule);
  climb(
    linear,
    tuning.capacities.reach * spread,
    (steps) => steps < tuning.capacities.steps && !run.stopped && hasTime(),
  );
  const prices = linear.multipliers;
  const start = Float64Array.from(whole.free, (job) => leastPricedCost(space, prices, job));
  const knapsacks = new Subgradient(whole, start, tuning.knapsacks.rule);
  climb(knapsacks, tuning.knapsacks.reach * spread, (steps) => hasTime() && proceed(steps));
  if (whole.solution) run.offerIfFeasible({ assignment: whole.solution });
  if (knapsacks.value > dearest + 0.5 * spread + optimalityTolerance * Math.abs(dearest)) {
    return void run.prove("infeasible", "The Lagrangean bound exceeds the cost of every assignment.");
  }
  return { space, whole, prices, multipliers: knapsacks.multipliers, value: knapsacks.value, dearest };
}

/** The cost of an arc and of the capacity that it takes. */
export function pricedCost(space: Minimization, prices: Float64Array, agent: number, job: number): number {
  const arc = agent * space.jobs + job;
  return space.weights[arc] > space.limits[agent]
    ? Infinity
    : space.costs[arc] + prices[agent] * space.weights[arc];
}

export function leastPricedCost(space: Minimization, prices: Float64Array, job: number): number {
  return pricedCost(space, prices, bestAgent(space, prices, job), job);
}

/** The agent with the least priced cost for a job. */
export function bestAgent(space: Minimization, prices: Float64Array, job: number): number {
  let best = 0;
  let least = Infinity;
  for (let agent = 0; agent < space.agents; agent++) {
    const cost = pricedCost(space, prices, agent, job);
    if (cost >= least) continue;
    best = agent;
    least = cost;
  }
  return best;
}

/** L(v) = Σⱼ minᵢ (cᵢⱼ + vᵢ wᵢⱼ) − Σᵢ vᵢ bᵢ for v ≥ 0. */
function capacityDual(space: Minimization): DualFunction {
  const { agents, jobs, costs, weights } = space;
  // A capacity far beyond all that could go into it would only spoil the steps.
  const limits = space.limits.map((limit, agent) =>
    Math.min(
      limit,
      2 * weights.subarray(agent * jobs, (agent + 1) * jobs).reduce((total, weight) => total + weight, 0),
    ),
  );
  return {
    lower: new Float64Array(agents),
    scale: limits.map((limit) => (limit > 0 ? limit ** -2 : 1)),
    evaluate(prices, excess): number {
      let value = 0;
      for (let agent = 0; agent < agents; agent++) excess[agent] = -limits[agent];
      for (let job = 0; job < jobs; job++) {
        const agent = bestAgent(space, prices, job);
        value += costs[agent * jobs + job];
        excess[agent] += weights[agent * jobs + job];
      }
      for (let agent = 0; agent < agents; agent++) value += prices[agent] * excess[agent];
      return value;
    },
  };
}

/** The totals of every job's cheapest and dearest arc, among those that fit. */
function costRange({ agents, jobs, costs, weights, limits }: Minimization): {
  cheapest: number;
  dearest: number;
} {
  let cheapest = 0;
  let dearest = 0;
  for (let job = 0; job < jobs; job++) {
    let low = Infinity;
    let high = -Infinity;
    for (let agent = 0; agent < agents; agent++) {
      if (weights[agent * jobs + job] > limits[agent]) continue;
      low = Math.min(low, costs[agent * jobs + job]);
      high = Math.max(high, costs[agent * jobs + job]);
    }
    cheapest += low;
    dearest += high;
  }
  return { cheapest, dearest };
}
