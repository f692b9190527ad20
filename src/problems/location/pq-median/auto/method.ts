import { z } from "zod";
import { solveFormulation } from "../../../../framework/model-methods/solver-methods.js";
import { defineMethod } from "../../../../framework/problem.js";
import { Limits } from "../../../../runtime/limits.js";
import { randomSites } from "../../shared/site-sets.js";
import { solveBriefly } from "../../shared/uncapacitated/auto/methods.js";
import { Costs } from "../../shared/uncapacitated/costs.js";
import { pairCount } from "../../shared/uncapacitated/descriptor.js";
import type { SitingInstance } from "../../shared/uncapacitated/instance.js";
import { formulations } from "../formulations.js";
import { Hierarchy } from "../hierarchy.js";
import type { PqInstance, PqSolution } from "../instance.js";
import { curveParameter, type PqRun, sweep } from "../trade-off.js";
import { HierarchySearch } from "./hierarchy-search.js";

const tuning = {
  /** The largest models that the solver is given, in pairs and in triples of clients and sites. */
  mostPairs: 15_000,
  mostTriples: 50_000,
  /** A level's p-median only gives a start and a bound, so it gets a few rounds and a share of the time that is left. */
  level: { iterations: 6, gap: 1e-4, timeShare: 1 / 6 },
  /** A level without weight keeps this much, so that its clients still go to their nearest sites. */
  leastWeight: 1e-9,
  /** The share of the time that is left for the first search. */
  searchShare: 0.2,
  kicksPerMedian: 100,
  /** At first a kick may cost up to this share of what one median's clients pay. */
  initialThreshold: 0.05,
};

export const auto = defineMethod({
  summary:
    "Iterated local search from the p-medians of both levels, which also bound it; small instances are proved",
  parameters: z.object({ curve: curveParameter }),
  async run(instance: PqInstance, run: PqRun, { curve }): Promise<void> {
    const { p, q, weight } = instance;
    const costs = new Costs(instance);
    const anywhere = Array.from(randomSites(costs.required, p + q, run.random));
    run.offerIfFeasible(new Hierarchy(costs, weight, anywhere, anywhere.slice(0, q)).solution);

    // Apart, each level is a p-median. The opening costs go with the lower one, which opens every site.
    const scaled = (share: number): Partial<SitingInstance> => {
      const weights = instance.weights.map((each) => share * each);
      return { weights, demands: weights, weighted: true };
    };
    const lower = await solveLevel({ ...instance, ...scaled(weight || tuning.leastWeight), p: p + q }, run);
    const upper = await solveLevel(
      { ...instance, p: q, mustOpen: [], openingCosts: instance.openingCosts.map(() => 0) },
      run,
    );
    if (lower.bound === Infinity || upper.bound === Infinity) {
      return run.prove(
        "infeasible",
        "No choice of sites reaches every client at both levels, as the forbidden pairs stand.",
      );
    }
    const uppers = upper.sites ?? anywhere.slice(0, q);
    const mustOpen = [...new Set([...instance.mustOpen, ...uppers])];
    const topDown =
      mustOpen.length <= p + q &&
      (await solveLevel({ ...instance, ...scaled(weight || tuning.leastWeight), p: p + q, mustOpen }, run))
        .sites;
    const bottomUp = lower.sites ?? anywhere;
    const starts: Start[] = [{ medians: bottomUp, upperMedians: nearestOf(costs, uppers, bottomUp) }];
    if (topDown) starts.push({ medians: topDown, upperMedians: uppers });

    const improve = (at: number, seconds: number): PqSolution =>
      search({ costs, run, weight: at, seconds }, run.best ? [...starts, run.best] : starts);
    const bound = (weight > 0 ? lower.bound : 0) + (1 - weight) * upper.bound;
    // With a curve the bound waits, because a proof of optimality ends the run.
    if (curve === 0) run.tighten(bound);
    run.offerIfFeasible(improve(weight, tuning.searchShare * run.limits.remaining));
    const share = run.limits.remaining / (2 * curve);
    sweep(instance, run, curve, (at) => improve(at, share));
    run.tighten(bound);

    const nodeLimit = run.limits.repeatable ? Math.max(1, run.limits.iterations) : undefined;
    const pairs = pairCount(instance);
    if (pairs <= tuning.mostPairs && !run.stopped) {
      await solveFormulation(formulations.nested, instance, run, {
        ...run.limits.nested(run.limits.remaining / 2),
        nodeLimit,
      });
    }
    if (pairs * costs.siteCount <= tuning.mostTriples && !run.stopped) {
      await solveFormulation(formulations.routes, instance, run, { nodeLimit });
    }
    while (run.iterate()) {
      run.offerIfFeasible(improve(weight, Infinity));
      await run.limits.yieldToEvents();
    }
  },
});

type Start = Pick<PqSolution, "medians" | "upperMedians">;

/** A few rounds of the p-median's own `auto`. The bound is Infinity if there is no solution. */
async function solveLevel(
  level: SitingInstance,
  outer: PqRun,
): Promise<{ sites?: readonly number[]; bound: number }> {
  const { timeShare, ...limits } = tuning.level;
  const run = await solveBriefly(level, {
    ...outer.limits.nested(timeShare * outer.limits.remaining),
    ...limits,
    seed: outer.seed,
  });
  const { status, bound } = run.result();
  return { sites: run.best?.medians, bound: status === "infeasible" ? Infinity : (bound ?? 0) };
}

/** For each of some centres, a different one of the sites: that which costs the centre's clients least. */
function nearestOf(costs: Costs, centres: readonly number[], sites: readonly number[]): number[] {
  const servers = costs.rank(1, centres).sites;
  const left = [...sites];
  return centres.map((centre) => {
    const clients = Array.from(servers.keys()).filter((client) => servers[client] === centre);
    const sums = left.map((site) => clients.reduce((sum, client) => sum + costs.of(client, site), 0));
    return left.splice(sums.indexOf(Math.min(...sums)), 1)[0];
  });
}

/** Anneals from the best of the starts, with some kicks for each median or for so many seconds. */
function search(
  { costs, run, weight, seconds }: { costs: Costs; run: PqRun; weight: number; seconds: number },
  starts: readonly Start[],
): PqSolution {
  const { random } = run;
  const limits = new Limits(run.limits.nested(seconds));
  const searcher = starts
    .map(({ medians, upperMedians }) => {
      const start = new Hierarchy(costs, weight, medians, upperMedians);
      // The first descent of a large instance may last until the time limit.
      run.offerIfFeasible(start.solution);
      return new HierarchySearch(start, random, () => run.limits.expired);
    })
    .reduce((best, other) => (other.hierarchy.value < best.hierarchy.value ? other : best));
  const { hierarchy } = searcher;
  const count = hierarchy.sites.length;
  let { solution, value } = hierarchy;
  for (let kick = 0, kicks = tuning.kicksPerMedian * count; kick < kicks && !limits.expired; kick++) {
    const progress = Math.max(kick / kicks, run.limits.repeatable ? 0 : limits.elapsed / limits.timeLimit);
    searcher.attempt((tuning.initialThreshold * (1 - progress) ** 2 * random.next()) / count);
    if (hierarchy.value >= value) continue;
    ({ solution, value } = hierarchy);
    run.offerIfFeasible(solution);
  }
  return solution;
}
