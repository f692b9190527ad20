import { z } from "zod";
import type { MethodRun } from "../../framework/method-run.js";
import { defineMethod } from "../../framework/problem.js";
import { ChainAnnealing } from "./annealing.js";
import { CeilingSearch } from "./branching.js";
import type { GapInstance, GapSolution } from "./instance.js";
import { type Ranking, rankArcs } from "./ranking.js";
import { bestAgent, type Root, relaxRoot } from "./root.js";

/** Rounds grow from about a millisecond of annealing to about a second. */
const firstWork = 2e5;
const mostWork = 1e8;

export const auto = defineMethod({
  summary: "A Lagrangean bound, annealing by ejection chains over the promising pairs, and branch and bound",
  parameters: z.object({}),
  parallel: true,
  async run(instance: GapInstance, run: MethodRun<GapSolution>): Promise<void> {
    const { limits, team } = run;
    const hasTime = (): boolean => limits.repeatable || limits.elapsed < 0.35 * limits.timeLimit;
    const root = relaxRoot(instance, run, (steps) => steps < 1000 && !run.stopped, hasTime);
    if (!root || run.stopped) return;
    const ranking = rankArcs(root);
    const search = new CeilingSearch(run, root, ranking);
    for (let work = firstWork; run.iterate(); work = Math.min(2 * work, mostWork)) {
      // With company, the first thread keeps to the proof once the opening rounds are over.
      if (team.index > 0 || team.size === 1 || work < mostWork / 10) anneal(run, root, ranking, work);
      if (team.index === 0) await search.advance(work / 6);
      run.shareBest();
      await limits.breathe();
    }
  },
});

/** One cooling from the best solution, over a random number of the best arcs and from a random temperature. */
function anneal(run: MethodRun<GapSolution>, root: Root, ranking: Ranking, work: number): void {
  const { space, prices, whole } = root;
  const { agents, jobs } = space;
  const { random } = run;
  const start =
    run.best?.assignment ?? Array.from({ length: jobs }, (_, job) => bestAgent(space, prices, job));
  // The best arcs alone may hold no feasible assignment.
  const breadth = random.uniform(0.7, 1.6) * (run.best ? 1 : run.iteration);
  const count = whole.free.length + breadth * (0.3 * whole.free.length + 4 * agents);
  const slack = run.direction * run.objective - root.value;
  const candidates = start.map((agent) => [agent]);
  for (const at of ranking.order.subarray(0, Math.min(count, whole.arcs.length))) {
    const job = whole.arcs[at] % jobs;
    const agent = (whole.arcs[at] - job) / jobs;
    if (agent !== start[job] && ranking.penalties[at] <= slack) candidates[job].push(agent);
  }
  const annealing = new ChainAnnealing(root, candidates, random, ranking.grain * random.uniform(0.1, 0.25));
  annealing.cool(work, run);
  if (annealing.best) run.offerIfFeasible({ assignment: annealing.best });
}
