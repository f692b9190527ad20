import type { Volume } from "../../../../../algorithms/lagrangean/dual-ascent.js";
import { solveOnce } from "../../../../../algorithms/neighbourhood-search/model-search.js";
import { indices } from "../../../../../collections/arrays.js";
import { sortByKey } from "../../../../../geometry/select.js";
import { Limits } from "../../../../../runtime/limits.js";
import { optimalityTolerance } from "../../../../../runtime/tolerances.js";
import type { SessionOptions, Solver } from "../../../../../solvers/solver.js";
import { buildCompact } from "../../formulations/compact.js";
import { leastImprovement } from "../../instance.js";
import { ascend } from "../../lagrangean/ascent.js";
import { firstMultipliers } from "../../lagrangean/first-multipliers.js";
import { CpmpRelaxation } from "../../lagrangean/relaxation.js";
import { closed } from "../../lagrangean/site-states.js";
import { searchLocally } from "./alternation.js";
import { beats, HeuristicContext, type Plan } from "./context.js";

export type Pair = [client: number, site: number];

export interface CompactSolve extends SessionOptions {
  readonly solver: Solver;
  /** Whether the solver sees the pairs in the order of their Lagrangean bounds, or all at once. */
  readonly screening: boolean;
}

const tuning = {
  /** The ascent is patient, since its bounds decide which pairs the solver never sees. It has `timeShare` of the time. */
  steps: { factor: 0.02, patience: 15 },
  timeShare: 1 / 3,
  /** Steps between two roundings of the relaxation. */
  roundingInterval: 10,
  /** The first core has this many pairs for each client. */
  firstCore: 4,
  /** A start within the gap would end a core unsearched, where the papers' solvers overshoot their gap by far. */
  gapDivisor: 5,
};

/** A core that cannot settle the model is searched, not solved. */
const coreSearch: SessionOptions = {
  nodeLimit: 200,
  tuning: {
    highs: { mip_allow_restart: false, mip_pscost_minreliable: 0, mip_allow_cut_separation_at_nodes: false },
  },
};

/**
 * Solves the compact model over some pairs, from a solution within them, and returns whether the gap was reached.
 *
 * HiGHS takes minutes over models that the papers' solvers finish in seconds. Screening gets it to the same optimum
 * sooner: each pair has a Lagrangean bound on the solutions that use it, and the solver is given the pairs of least
 * bound, then twice as many, until those that are left out cannot improve the solution. The
 * relaxation is also rounded now and then, to give the solver a better start from among the model's own solutions.
 */
export function solveCompact(
  context: HeuristicContext,
  start: Plan,
  pairs: readonly Pair[],
  options: CompactSolve,
): boolean {
  const { run, clientCount } = context;
  context.best = start;
  const clock = new Limits({ timeLimit: options.timeLimit, signal: options.signal });
  const { bounds, order, least } = options.screening
    ? screen(context, start, pairs, clock)
    : { bounds: new Float64Array(pairs.length), order: indices(pairs.length), least: 0 };
  const slack = Math.max(options.gap ?? 0, optimalityTolerance);
  let best = context.best;
  for (
    let size = options.screening ? tuning.firstCore * clientCount : Infinity;
    !clock.expired && !run.stopped;
    size *= 2
  ) {
    const cutoff = best.objective * (1 - optimalityTolerance) - leastImprovement(run);
    const useful = bounds.findLastIndex((bound) => bound <= cutoff) + 1;
    if (useful === 0) return true;
    const last = size >= useful;
    const { assignment } = best.solution;
    const core = Array.from(order.subarray(0, Math.min(size, useful)), (k) => pairs[k])
      .filter(([client, site]) => assignment[client] !== site)
      .concat(assignment.map((site, client): Pair => [client, site]));
    const { model, decode, encode } = buildCompact(context.instance, { strong: true, pairs: core });
    const keep = (values: Float64Array): void => {
      const plan = context.scoreIfFits(decode(values));
      if (!beats(plan, best)) return;
      best = plan;
      context.keep(plan);
    };
    const outcome = solveOnce(run, options.solver, model.compile(), {
      ...options,
      ...clock.nested(),
      gap: (options.gap ?? 0) / (options.screening ? tuning.gapDivisor : 1),
      ...(last ? {} : coreSearch),
      start: encode?.(best.solution),
      onIncumbent: keep,
    });
    if (outcome.values) keep(outcome.values);
    const bound = Math.max(least, Math.min(outcome.bound, last ? Infinity : bounds[size]));
    if (bound >= best.objective * (1 - slack)) return true;
    if (last) break;
  }
  return false;
}

/** The pairs in rising order of a bound on every solution that uses them, and a bound on all solutions. */
function screen(
  context: HeuristicContext,
  start: Plan,
  pairs: readonly Pair[],
  clock: Limits,
): { bounds: Float64Array; order: Int32Array; least: number } {
  const { instance, cost, run } = context;
  const relaxation = new CpmpRelaxation(instance);
  const offered = new Set(pairs.map(([, site]) => site));
  for (const site of relaxation.siteStates.keys())
    if (!offered.has(site)) relaxation.siteStates[site] = closed;
  const deadline = run.limits.repeatable ? clock.timeLimit : tuning.timeShare * clock.timeLimit;
  const siteCount = relaxation.siteStates.length;
  const allowed = new Set(pairs.map(([client, site]) => client * siteCount + site));
  const stop = ({ value }: Volume, step: number): boolean => {
    if (step % tuning.roundingInterval === 0) {
      const rounding = new HeuristicContext(instance, run, (found) => {
        if (found.assignment.every((site, client) => allowed.has(client * siteCount + site)))
          context.keep(context.score(found));
      });
      searchLocally(rounding, [...relaxation.chosen], Infinity);
    }
    return value >= (context.best ?? start).objective || clock.elapsed >= deadline || clock.expired;
  };
  const ascent = ascend(relaxation, firstMultipliers(instance), { ...tuning.steps, stop });

  const { multipliers } = ascent;
  const least = relaxation.evaluate(multipliers, ascent.subgradient, ascent.primal);
  const { threshold, chosen, prices } = relaxation;
  const isChosen = new Set(chosen);
  const gain = (client: number, site: number): number => multipliers[client] - cost(client, site);
  const isOwn = (client: number, site: number): boolean => instance.selfService && client === site;
  /** What a site is worth, exactly and with its knapsack relaxed at the price of its capacity. */
  const values = new Float64Array(prices.length);
  const relaxedValues = new Float64Array(prices.length);
  for (const site of offered) {
    values[site] = relaxation.pack(site, multipliers);
    relaxedValues[site] = relaxation.baseValue(site, multipliers) + prices[site] * relaxation.room(site);
  }
  for (const [client, site] of pairs) {
    if (!isOwn(client, site))
      relaxedValues[site] += Math.max(0, gain(client, site) - prices[site] * instance.demands[client]);
  }
  const bounds = Float64Array.from(pairs, ([client, site]) => {
    const loss = Math.min(0, gain(client, site));
    const pricedLoss = Math.min(0, gain(client, site) - prices[site] * instance.demands[client]);
    const forced = isOwn(client, site)
      ? values[site]
      : Math.min(values[site] + loss, relaxedValues[site] + pricedLoss);
    return least + Math.max(0, (isChosen.has(site) ? values[site] : threshold) - forced);
  });
  const order = indices(pairs.length);
  sortByKey(bounds, order, 0, pairs.length);
  return { bounds, order, least };
}
