import { z } from "zod";
import type { MethodRun } from "../../../../../framework/method-run.js";
import { defineMethod } from "../../../../../framework/problem.js";
import { count } from "../../../shared/parameters.js";
import { Clusters, pointSetOf } from "../../clusters.js";
import type { CccpInstance, CccpSolution } from "../../instance.js";
import { findCommunities } from "./communities.js";
import { Decoder } from "./decoder.js";
import { searchNeighbourhoods } from "./neighbourhoods.js";

const parameters = z.object({
  population: count(400, "individuals", 4),
  generations: count(500, "most generations"),
  interval: count(5, "generations between local searches, K"),
  correlation: z
    .number()
    .min(-1)
    .max(1)
    .default(0.7)
    .describe("elites that correlate this well are neighbours"),
  search: z
    .enum(["inexact", "exact", "none"])
    .default("inexact")
    .describe("the local search during the algorithm; without any the method is plain A-BRKGA"),
  iterative: z
    .boolean()
    .default(true)
    .describe("search all shifts before any swap; false searches both together"),
});

/** Each runs from its first to its second value: the shares as the generations pass, the rates with an individual's own key. */
const ranges = {
  eliteShare: [0.1, 0.25],
  mutantShare: [0.2, 0.05],
  perturbation: [0.001, 0.1],
  inheritance: [0.65, 0.8],
} as const;
/** The share of the time that is kept for the last, exact search. */
const reserve = 0.05;
/** The population is cut to this many keys, which take 200 MB. */
const mostKeys = 50_000_000;

interface Individual {
  /** A key for each point, and then one for the perturbation rate and one for the inheritance rate. */
  readonly keys: Float32Array;
  readonly overload: number;
  readonly cost: number;
  searched: boolean;
}

export const brkga = defineMethod({
  summary: "Adaptive biased random-key genetic algorithm with neighbourhood search (Xu, Guo and Zeng 2022)",
  parameters,
  async run(instance: CccpInstance, run: MethodRun<CccpSolution>, settings) {
    const { limits } = run;
    const algorithm = new Brkga(instance, run, settings);
    const generations = Math.min(settings.generations, limits.iterations);
    for (
      let generation = 0;
      generation < settings.generations && !algorithm.late() && run.iterate();
      generation++
    ) {
      const byClock = limits.repeatable ? 0 : limits.elapsed / limits.timeLimit;
      algorithm.breed(Math.max(generation / generations, byClock));
      if (settings.search !== "none" && generation % settings.interval === 0) algorithm.searchElites();
      run.details.generations = run.iteration;
      await limits.yieldToEvents();
    }
    if (algorithm.late()) run.note(limits.stoppedBy ?? "time-limit");
    if (!run.best || settings.search === "none") return;
    const clusters = new Clusters(pointSetOf(instance), run.best.assignment);
    searchNeighbourhoods(clusters, { exact: true, iterative: settings.iterative }, () => limits.expired);
    algorithm.offer(clusters);
  },
});

class Brkga {
  private readonly run: MethodRun<CccpSolution>;
  private readonly settings: z.output<typeof parameters>;
  private readonly decoder: Decoder;
  private readonly length: number;
  /** Best first. */
  private population: Individual[] = [];
  private eliteCount = 0;

  constructor(instance: CccpInstance, run: MethodRun<CccpSolution>, settings: z.output<typeof parameters>) {
    this.run = run;
    this.decoder = new Decoder(pointSetOf(instance));
    this.length = instance.space.clientCount + 2;
    this.settings = {
      ...settings,
      population: Math.min(settings.population, Math.max(4, Math.floor(mostKeys / this.length))),
    };
    this.population.push(this.evaluate(this.randomKeys()));
  }

  late(): boolean {
    const { limits } = this.run;
    return limits.expired || (!limits.repeatable && limits.elapsed > (1 - reserve) * limits.timeLimit);
  }

  offer(clusters: Clusters): void {
    if (clusters.feasible && clusters.total < this.run.objective)
      this.run.offer({ assignment: [...clusters.clusterOf] });
  }

  /** One generation. The first is all mutants. */
  breed(progress: number): void {
    const { population } = this;
    const { random } = this.run;
    const size = this.settings.population;
    this.eliteCount = Math.ceil(size * within(ranges.eliteShare, progress));
    const elites = population.slice(0, this.eliteCount);
    const others = population.slice(this.eliteCount);
    const next = elites.map((elite, k) =>
      k > 0 && elite.cost === elites[k - 1].cost && !this.late()
        ? this.evaluate(this.perturb(elite.keys))
        : elite,
    );
    const bred = others.length === 0 ? 0 : size * (1 - within(ranges.mutantShare, progress));
    while (next.length < size && !this.late()) {
      const keys =
        next.length < bred
          ? this.cross(elites[random.below(elites.length)].keys, others[random.below(others.length)].keys)
          : this.randomKeys();
      next.push(this.evaluate(keys));
    }
    this.population = next.sort((a, b) => a.overload - b.overload || a.cost - b.cost);
  }

  /** Searches from the best unsearched elite of each community. The keys stay as they are. */
  searchElites(): void {
    const { decoder, settings } = this;
    const elites = this.population.slice(0, this.eliteCount);
    if (this.late()) return;
    const labels = findCommunities(
      elites.map(({ keys }) => keys),
      settings.correlation,
      this.run.random,
    );
    const rule = { exact: settings.search === "exact", iterative: settings.iterative };
    const done = new Set<number>();
    for (const [k, elite] of elites.entries()) {
      if (elite.searched || done.has(labels[k]) || this.late()) continue;
      done.add(labels[k]);
      elite.searched = true;
      decoder.decode(elite.keys);
      searchNeighbourhoods(decoder.clusters, rule, () => this.late());
      this.offer(decoder.clusters);
    }
  }

  private evaluate(keys: Float32Array): Individual {
    const overload = this.decoder.decode(keys);
    this.offer(this.decoder.clusters);
    return { keys, overload, cost: this.decoder.clusters.total, searched: false };
  }

  private randomKeys(): Float32Array {
    return new Float32Array(this.length).map(() => this.run.random.next());
  }

  private perturb(keys: Float32Array): Float32Array {
    const { random } = this.run;
    const rate = within(ranges.perturbation, keys[this.length - 2]);
    return keys.map((key) => (random.next() < rate ? random.next() : key));
  }

  private cross(elite: Float32Array, other: Float32Array): Float32Array {
    const { random } = this.run;
    const rate = within(ranges.inheritance, other[this.length - 1]);
    const child = elite.slice();
    for (let k = 0; k < child.length; k++) if (random.next() >= rate) child[k] = other[k];
    return child;
  }
}

function within([first, last]: readonly [number, number], share: number): number {
  return first + share * (last - first);
}
