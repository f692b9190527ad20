import { defineMethod, type MethodRun, z } from "matheur";
import type { GapInstance, GapSolution } from "../instance.js";
import { ChainAnnealing } from "./annealing.js";
import { IterativeDeepening } from "./branching.js";
import { type Ranking, rankArcs } from "./ranking.js";
import { bestAgent, type Root, relaxRoot } from "./root.js";

/** Tuned on the files of Chu and Beasley and of Yagiura et al. Work is counted in moves or arcs looked at. */
const tuning = {
  /** Rounds grow from about a millisecond of annealing to about a second. */
  firstWork: 2e5,
  mostWork: 1e8,
  /** With company, the first thread keeps to the proof from rounds of this size on. */
  proofOnlyWork: 1e7,
  /** The root bound gets at most this share of the time, and so many steps. */
  rootShare: 0.35,
  rootSteps: 1000,
  /** An arc of the tree costs about six moves of annealing, so this gives the two equal time. */
  treeCost: 6,
  /** Beside each job's best arc, annealing gets these many more, times a random breadth. */
  arcsPerJob: 0.3,
  arcsPerAgent: 4,
  breadth: [0.7, 1.6],
  /** The first temperature, in units of the ranking's grain. */
  temperature: [0.1, 0.25],
} as const;

export const auto = defineMethod({
  summary: "A Lagrangean bound, annealing by ejection chains over the promising pairs, and branch and bound",
  parameters: z.object({}),
  parallel: true,
  async run(instance: GapInstance, run: MethodRun<GapSolution>): Promise<void> {
    const { limits, team } = run;
    const hasTime = (): boolean => limits.repeatable || limits.elapsed < tuning.rootShare * limits.timeLimit;
    const root = relaxRoot(instance, run, (steps) => steps < tuning.rootSteps && !run.stopped, hasTime);
    if (!root || run.stopped) return;
    const ranking = rankArcs(root, () => !run.limits.expired);
    if (!ranking) return;
    const search = new IterativeDeepening(run, root, ranking);
    for (let work: number = tuning.firstWork; run.iterate(); work = Math.min(2 * work, tuning.mostWork)) {
      if (team.index > 0 || team.size === 1 || work < tuning.proofOnlyWork) anneal(run, root, ranking, work);
      if (team.index === 0) await search.advance(work / tuning.treeCost);
      run.shareBest();
      await limits.yieldToEvents();
    }
  },
});

export const lagrangean = defineMethod({
  summary: "A knapsack for each agent (Fisher, Jaikumar and Van Wassenhove 1986), by subgradient steps",
  parameters: z.object({}),
  run(instance: GapInstance, run: MethodRun<GapSolution>): void {
    relaxRoot(instance, run, () => run.iterate());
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
  const breadth = random.uniform(...tuning.breadth) * (run.best ? 1 : run.iteration);
  const count =
    whole.free.length + breadth * (tuning.arcsPerJob * whole.free.length + tuning.arcsPerAgent * agents);
  const slack = run.direction * run.objective - root.value;
  const candidates = start.map((agent) => [agent]);
  for (const at of ranking.order.subarray(0, Math.min(count, whole.arcs.length))) {
    const job = whole.arcs[at] % jobs;
    const agent = (whole.arcs[at] - job) / jobs;
    if (agent !== start[job] && ranking.penalties[at] <= slack) candidates[job].push(agent);
  }
  const annealing = new ChainAnnealing(
    root,
    candidates,
    random,
    ranking.grain * random.uniform(...tuning.temperature),
  );
  annealing.cool(work, run);
  if (annealing.best) run.offerIfFeasible({ assignment: annealing.best });
}
