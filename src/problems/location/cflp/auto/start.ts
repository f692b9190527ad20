import { total } from "../../../../collections/arrays.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { nearestSites } from "../../../../geometry/neighbours.js";
import {
  ascend,
  type CpmpIncumbent,
  CpmpRelaxation,
  construct,
  type DualInformation,
  dualInformationOf,
  firstMultipliers,
  needsAggregation,
  startAggregated,
  startDirectly,
  withTotal,
} from "../../cpmp/index.js";
import { type CflpInstance, type CflpSolution, withFixedCount } from "../instance.js";
import { needsRegions } from "./regional-search.js";

const tuning = {
  /** The numbers of sites that are tried grow by this factor, until so many in a row have cost more than the best. */
  counts: { growth: 1.25, misses: 3 },
  /** The first of them has this multiple of the demand in mean capacities, which leaves room to pack. */
  reserve: 1.04,
  /** A client's first multiplier looks at this many of its nearest sites. */
  nearSites: 16,
  /** The ascent begins from a guess, so its first steps are long. */
  steps: { factor: 0.05, patience: 8, leastFactor: 1e-4 },
  /** The shares of the time limit by which the start with a fixed number of sites and the ascent end. */
  deadlines: { fixedCount: 0.35, ascent: 0.6 },
};

/** The instance with a typical number of sites for its p, and what its relaxation says. */
export interface Start {
  readonly instance: CflpInstance;
  readonly dualInfo: DualInformation;
}

/** Gives the run the Lagrangean bound, and instant solutions where those happen to keep the capacities. */
export function findBound(
  given: CflpInstance,
  run: MethodRun<CflpSolution>,
  incumbent: CpmpIncumbent,
  patient = false,
): Start {
  const { limits, random } = run;
  const late = (share: number): boolean =>
    run.stopped || (!limits.repeatable && limits.elapsed > share * limits.timeLimit);
  run.tighten(0);
  const instance = { ...given, p: typicalCount(given, run, incumbent) };
  let guess: Float64Array;
  if (needsAggregation(instance) || needsRegions(instance)) {
    // With its number of sites fixed, a large instance has a much quicker start.
    const begin = needsAggregation(instance) ? startAggregated : startDirectly;
    const start = begin(withFixedCount(instance), incumbent.costs, {
      random,
      noise: 0,
      late: (share) => late(share * tuning.deadlines.fixedCount),
    });
    incumbent.consider(start.solution);
    guess = start.dualInfo.multipliers;
  } else guess = firstMultipliers(instance, () => run.stopped);

  const relaxation = new CpmpRelaxation(instance);
  const ascent = ascend(relaxation, withOpeningCosts(instance, guess), {
    ...tuning.steps,
    stop({ value }) {
      run.tighten(Math.min(value, run.objective));
      return late(patient ? 1 : tuning.deadlines.ascent);
    },
  });
  run.tighten(Math.min(ascent.value, run.objective));
  return { instance, dualInfo: dualInformationOf(relaxation, ascent) };
}

/** The number of sites at which the CPMP's instant solution costs least, from what the mean capacity calls for upwards. */
function typicalCount(
  instance: CflpInstance,
  run: MethodRun<CflpSolution>,
  incumbent: CpmpIncumbent,
): number {
  const { demands, capacities, openRange, mustOpen } = instance;
  if (mustOpen.length > openRange.most) return instance.p;
  const { growth, misses } = tuning.counts;
  const most = Math.min(openRange.most, Math.max(instance.p, demands.length));
  const byMeanCapacity =
    Math.ceil((tuning.reserve * total(demands) * capacities.length) / total(capacities)) || 1;
  let p = Math.min(most, Math.max(instance.p, byMeanCapacity));
  let best = { p, cost: Infinity };
  for (let missed = 0; missed < misses; p = Math.min(most, Math.ceil(growth * p))) {
    const solution = withTotal(
      construct(withFixedCount(instance, p), incumbent.costs, run.random),
      incumbent.costs,
    );
    incumbent.consider(solution);
    if (solution.total < best.cost) [best, missed] = [{ p, cost: solution.total }, 0];
    else missed++;
    if (p === most || run.stopped) break;
  }
  return best.p;
}

/** No client is served for less than its cost at some site, plus its demand's share of opening that site. */
function withOpeningCosts(instance: CflpInstance, guess: Float64Array): Float64Array {
  const { space, demands, capacities, openingCosts, weighted } = instance;
  const { width, sites, distances } = nearestSites(space, tuning.nearSites);
  const demand = total(demands);
  return guess.map((multiplier, client) => {
    let least = Infinity;
    for (let at = client * width; at < (client + 1) * width && sites[at] >= 0; at++) {
      const share = demands[client] / Math.min(demand, capacities[sites[at]]) || 0;
      if (share <= 1)
        least = Math.min(
          least,
          distances[at] * (weighted ? demands[client] : 1) + share * openingCosts[sites[at]],
        );
    }
    return least < Infinity ? Math.max(multiplier, least) : multiplier;
  });
}
