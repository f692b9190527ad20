import { z } from "zod";
import { MethodRun } from "../../../../framework/method-run.js";
import { defineMethod } from "../../../../framework/problem.js";
import { zeroTolerance } from "../../../../runtime/tolerances.js";
import { type CpmpSolution, checkCpmp, findStart } from "../../cpmp/index.js";
import { Clusters, pointSetOf } from "../clusters.js";
import { type CccpInstance, type CccpSolution, fromMedians } from "../instance.js";
import { anneal } from "./annealing.js";
import { raiseBound } from "./bound.js";
import { IteratedSearch } from "./search.js";

const tuning = {
  /** Shares of the time limit. */
  startShare: 0.3,
  boundShare: 0.08,
  /** Later rounds of the bound add little for their time. */
  boundRounds: 4,
  /** Threads exchange their best partitions after this many regions. */
  regionsPerIteration: 20,
  /** Without a start: each try anneals twice as long as the last, and lets a point go to `widening` more clusters. */
  packing: { tries: 8, sweeps: 200, width: 4, widening: 2, initialTemperature: 0.5, finalTemperature: 0.1 },
};

export const auto = defineMethod({
  summary:
    "Iterated annealing or priced location-allocation of regions, on the centroid objective, with a bound",
  parameters: z.object({}),
  parallel: true,
  async run(instance: CccpInstance, run: MethodRun<CccpSolution>) {
    const { limits, team } = run;
    if (!run.best) startFromMedians(instance, run);
    if (!run.best) pack(instance, run);
    if (!run.best) return;
    if (instance.p === 1) run.tighten(run.objective);
    if (team.index === 0) raiseBound(instance, run, tuning.boundRounds, tuning.boundShare * limits.timeLimit);

    const search = new IteratedSearch(new Clusters(pointSetOf(instance), run.best.assignment), run);
    while (run.iterate()) {
      for (let step = 0; step < tuning.regionsPerIteration && !limits.expired; step++) search.step();
      const improved = search.best.total < run.objective * (1 - zeroTolerance);
      if (improved) run.offer({ assignment: [...search.best.clusterOf] });
      for (const assignment of run.exchange(improved ? search.best.clusterOf.slice() : undefined))
        search.crossWith(assignment);
      run.details.regions = search.steps;
      await limits.yieldToEvents();
    }
  },
});

/** A good CPMP solution has about the right number of clusters in each area, which local search is slowest to learn. */
function startFromMedians(instance: CccpInstance, run: MethodRun<CccpSolution>): void {
  const { limits, team } = run;
  const options = {
    ...limits.nested(tuning.startShare * limits.timeLimit),
    iterations: limits.iterations,
    seed: run.seed,
  };
  const inner = new MethodRun<CpmpSolution>(options, {
    team,
    stream: team.index,
    check: (solution) => checkCpmp(instance, solution),
    report: (report) => report.kind === "solution" && run.offer(fromMedians(report.solution)),
  });
  findStart(instance, inner);
}

/** Where the capacities are so tight that there is no start: ever longer annealing from an even spread. */
function pack(instance: CccpInstance, run: MethodRun<CccpSolution>): void {
  const pointSet = pointSetOf(instance);
  const clusters = new Clusters(
    pointSet,
    Int32Array.from(pointSet.demands, (_, point) => point % pointSet.p),
  );
  const stop = (): boolean => run.limits.expired;
  const { tries: mostTries, sweeps, width, widening, ...temperatures } = tuning.packing;
  for (let tries = 0; !run.best && tries < mostTries && !stop(); tries++) {
    const schedule = { ...temperatures, sweeps: sweeps * 2 ** tries, width: width + widening * tries, stop };
    if (anneal(clusters, schedule, run.random)) run.offer({ assignment: [...clusters.clusterOf] });
  }
}
