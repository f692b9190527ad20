import { acceptanceThreshold } from "../../../../algorithms/local-search/annealing.js";
import type { Random } from "../../../../runtime/random.js";
import type { Run } from "../../../../runtime/run.js";
import { roundingTolerance } from "../../../../runtime/tolerances.js";
import { Clusters } from "../clusters.js";
import { anneal } from "./annealing.js";
import { adoptBetterGroups } from "./crossover.js";
import { allocateToCentroids } from "./location-allocation.js";
import { nearestClusters, Region } from "./region.js";

const tuning = {
  /** From this many points a cluster, location-allocation does the work and annealing only the finish. */
  largeCluster: 40,
  /** The first cycle of cooling tries this many regions for each cluster, and each cycle is longer by a factor. */
  firstCycle: 12,
  cycleGrowth: 1.25,
  /** In mean costs of a cluster. The first cycle all but descends, and each later one draws from the range. */
  temperature: { first: 0.01, later: [0.02, 0.16] as const },
  /** The temperature reaches 0 after this share of a cycle. */
  coolingShare: 0.85,
  /** The chance that a cycle begins by taking what is better in the best partition. */
  returnToBest: 0.5,
  /** The range of a region's clusters, and the share of regions in which a cluster is moved, by the size of clusters. */
  small: { clusters: [5, 16] as const, relocations: 0.5 },
  large: { clusters: [5, 25] as const, relocations: 0.9 },
  /** The share of those moves that may go anywhere. */
  farRelocations: 0.3,
  /** For small clusters. Temperatures are in mean costs of a point, and the first is drawn from the range. */
  annealing: { sweeps: 100, initialTemperature: [0.15, 0.45] as const, finalTemperature: 0.03 },
  /**
   * For large ones. It starts at `temperature` / size, cools by `cooling`, and gains about `gain` points' costs a cluster.
   * That is little for its time, so beyond `usualSize` points a cluster it gets ever rarer, except for a new best.
   */
  finish: { sweeps: 40, temperature: 2, cooling: 8, gain: 0.5, usualSize: 60 },
};

/**
 * Iterated local search. A region is disturbed and solved again, and may be kept even if it is a little worse, less so
 * towards the end of each cycle. The best partition takes whatever part of the current one is better.
 */
export class IteratedSearch {
  readonly best: Clusters;
  /** How many regions have been tried. */
  steps = 0;
  private readonly current: Clusters;
  private readonly run: Run<unknown>;
  private readonly large: boolean;
  /** The last known price of each cluster's capacity. */
  private readonly prices: Float64Array;
  private readonly stop = (): boolean => this.run.limits.expired;
  /** `relativeTemperature` is that of acceptance at the start of the cycle, as a share of the mean cost of a cluster. */
  private cycle: { firstStep: number; length: number; began: number; relativeTemperature: number };

  /** The start is feasible. */
  constructor(start: Clusters, run: Run<unknown>) {
    this.best = new Clusters(start, start.clusterOf);
    this.current = start;
    this.run = run;
    this.large = start.clusterOf.length >= tuning.largeCluster * start.p;
    this.prices = new Float64Array(start.p);
    this.cycle = {
      firstStep: 0,
      length: tuning.firstCycle * start.p,
      began: run.limits.elapsed,
      relativeTemperature: tuning.temperature.first,
    };
  }

  /** Takes what is better in another feasible partition. */
  crossWith(assignment: ArrayLike<number>): void {
    const other = new Clusters(this.best, assignment);
    adoptBetterGroups(this.best, other);
    if (this.cycle.firstStep === 0) adoptBetterGroups(this.current, other);
  }

  /** Tries one region. */
  step(): void {
    const { current, large } = this;
    const { random } = this.run;
    const temperature = (this.relativeTemperature() * current.total) / current.p;
    const { clusters, relocations } = large ? tuning.large : tuning.small;
    const count = Math.min(current.p, Math.round(logUniform(random, clusters)));
    const first = this.anyMember(random.below(current.p));
    const second = random.next() < relocations ? this.newSeed(first, count) : first;
    const region = new Region(current, count, first, second);
    const before = region.part.total;
    const threshold = before + acceptanceThreshold(temperature, random);
    if (second !== first) region.relocate(first, second, random);
    this.steps++;
    if (
      !(large ? this.reallocate(region, before, threshold) : this.reanneal(region)) ||
      region.part.total > threshold
    )
      return;
    region.paste();
    if (region.part.total < before * (1 - roundingTolerance)) adoptBetterGroups(this.best, current);
  }

  /** The temperature at this point of the cycle, as a share of the mean cost of a cluster. Starts the next when it is due. */
  private relativeTemperature(): number {
    const { limits, random } = this.run;
    const { firstStep, length, began, relativeTemperature } = this.cycle;
    const byClock = limits.repeatable ? 0 : (limits.elapsed - began) / (limits.timeLimit - began);
    const progress = Math.max((this.steps - firstStep) / length, byClock);
    if (progress < 1) return relativeTemperature * Math.max(0, 1 - progress / tuning.coolingShare);
    if (random.next() < tuning.returnToBest) adoptBetterGroups(this.current, this.best);
    const next = logUniform(random, tuning.temperature.later);
    this.cycle = {
      firstStep: this.steps,
      length: length * tuning.cycleGrowth,
      began: limits.elapsed,
      relativeTemperature: next,
    };
    return next;
  }

  private anyMember(cluster: number): number {
    const members = this.current.members[cluster];
    return members[this.run.random.below(members.length)];
  }

  /** Where to open the cluster of a point again: mostly nearby, and sooner at a point that is served from afar. */
  private newSeed(point: number, count: number): number {
    const { current } = this;
    const { random } = this.run;
    const nearby =
      random.next() < tuning.farRelocations ? undefined : nearestClusters(current, count, point, point);
    const draw = (): number =>
      this.anyMember(nearby ? nearby[random.below(nearby.length)] : random.below(current.p));
    const cost = (candidate: number): number => current.distance(candidate, current.clusterOf[candidate]);
    let seed = draw();
    for (
      let draws = Math.floor((current.clusterOf.length / current.p) ** (random.next() ** 2));
      draws > 0;
      draws--
    ) {
      const other = draw();
      if (cost(other) > cost(seed)) seed = other;
    }
    return seed;
  }

  private reanneal({ part }: Region): boolean {
    const { random } = this.run;
    const initialTemperature = logUniform(random, tuning.annealing.initialTemperature);
    return anneal(part, { ...tuning.annealing, initialTemperature, stop: this.stop }, random);
  }

  private reallocate({ part, numbers }: Region, before: number, threshold: number): boolean {
    const { stop } = this;
    const { random } = this.run;
    const prices = Float64Array.from(numbers, (cluster) => this.prices[cluster]);
    const size = part.clusterOf.length / part.p;
    const target = threshold + (tuning.finish.gain * before) / size;
    const value = allocateToCentroids(part, prices, target, stop);
    if (value > target) return false;
    const isBest = this.current.total - before + value < this.best.total;
    const finishes = isBest || !part.feasible || random.next() * size < tuning.finish.usualSize;
    if (finishes && !this.finish(part, prices)) return false;
    if (part.total <= threshold)
      for (const [local, cluster] of numbers.entries()) this.prices[cluster] = prices[local];
    return true;
  }

  /** A short annealing of large clusters, which leaves a feasible partition no worse. Returns whether the result is feasible. */
  private finish(part: Clusters, prices: Float64Array): boolean {
    const { sweeps, temperature, cooling } = tuning.finish;
    const start = part.feasible ? { clusterOf: part.clusterOf.slice(), total: part.total } : undefined;
    const initialTemperature = (temperature * part.p) / part.clusterOf.length;
    const schedule = {
      sweeps,
      initialTemperature,
      finalTemperature: initialTemperature / cooling,
      prices,
      stop: this.stop,
    };
    const isFound = anneal(part, schedule, this.run.random);
    if (start && !(isFound && part.total <= start.total)) part.load(start.clusterOf);
    return isFound || start !== undefined;
  }
}

function logUniform(random: Random, [lowest, highest]: readonly [number, number]): number {
  return lowest * (highest / lowest) ** random.next();
}
