import type { Random } from "../../../../runtime/random.js";
import type { Run } from "../../../../runtime/run.js";
import { Clusters } from "../clusters.js";
import { anneal } from "./annealing.js";
import { Balancing } from "./balancing.js";
import { adoptBetterGroups } from "./crossover.js";
import { nearestClusters, Region } from "./region.js";

/** From this many points a cluster, location-allocation does the work and annealing only the finish. */
const largeCluster = 40;

/** The first cycle of cooling tries this many regions for each cluster, and each cycle is longer by a factor. */
const firstCycle = 12;
const cycleGrowth = 1.25;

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
    this.large = start.clusterOf.length >= largeCluster * start.p;
    this.prices = new Float64Array(start.p);
    this.cycle = {
      firstStep: 0,
      length: firstCycle * start.p,
      began: run.limits.elapsed,
      relativeTemperature: 0.01,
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
    const count = Math.min(current.p, Math.round(logUniform(random, 5, large ? 25 : 16)));
    const first = this.anyMember(random.below(current.p));
    const second = random.next() < (large ? 0.9 : 0.5) ? this.newSeed(first, count) : first;
    const region = new Region(current, count, first, second);
    const before = region.part.total;
    const threshold = before - temperature * Math.log(1 - random.next());
    if (second !== first) region.relocate(first, second, random);
    this.steps++;
    if (!(large ? this.balance(region, threshold) : this.reanneal(region)) || region.part.total > threshold)
      return;
    region.paste();
    if (region.part.total < before * (1 - 1e-10)) adoptBetterGroups(this.best, current);
  }

  /** The temperature at this point of the cycle, as a share of the mean cost of a cluster. Starts the next when it is due. */
  private relativeTemperature(): number {
    const { limits, random } = this.run;
    const { firstStep, length, began, relativeTemperature } = this.cycle;
    const byClock = limits.repeatable ? 0 : (limits.elapsed - began) / (limits.timeLimit - began);
    const progress = Math.max((this.steps - firstStep) / length, byClock);
    if (progress < 1) return relativeTemperature * Math.max(0, 1 - progress / 0.85);
    if (random.next() < 0.5) adoptBetterGroups(this.current, this.best);
    const next = logUniform(random, 0.02, 0.16);
    this.cycle = {
      firstStep: this.steps,
      length: length * cycleGrowth,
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
    const nearby = random.next() < 0.3 ? undefined : nearestClusters(current, count, point, point);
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
    const hot = logUniform(random, 0.15, 0.45);
    return anneal(part, { sweeps: 100, hot, cold: 0.03, stop: this.stop }, random);
  }

  private balance({ part, numbers }: Region, threshold: number): boolean {
    const { stop } = this;
    const { random } = this.run;
    const prices = Float64Array.from(numbers, (cluster) => this.prices[cluster]);
    // The finish may gain about half a point's cost in each cluster.
    const target = threshold + (0.5 * part.p * part.total) / part.clusterOf.length;
    if (new Balancing(part, prices, random).run(target, stop) > target) return false;
    const hot = (2 * part.p) / part.clusterOf.length;
    if (!anneal(part, { sweeps: 40, hot, cold: hot / 8, prices, stop }, random)) return false;
    if (part.total <= threshold)
      for (const [local, cluster] of numbers.entries()) this.prices[cluster] = prices[local];
    return true;
  }
}

function logUniform(random: Random, lowest: number, highest: number): number {
  return lowest * (highest / lowest) ** random.next();
}
