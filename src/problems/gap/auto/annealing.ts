import { acceptanceThreshold, geometricCooling, OverloadPenalties, type Random } from "matheur/algorithms";
import { leastPricedCost, pricedCost, type Root } from "./root.js";

const tuning = {
  longestChain: 12,
  /** Chains between two updates of the penalties. */
  chainsPerAgent: 10,
  /** The last temperature is the first over this. */
  cooling: 3,
  /** Penalty weights start at this multiple of the capacities' prices. */
  firstWeight: 3,
  /** Their range, in units of the temperature for each unit of mean weight. */
  leastWeight: 0.01,
  weightSpan: 1e12,
  /** The factors for an overloaded agent's weight, and for all when none is overloaded. */
  rise: 1.1,
  feasibleFall: 0.3,
  /** Otherwise the rest fall by this in all, and by no more than `steepestFall` each. */
  totalFall: 0.4,
  steepestFall: 0.03,
  /** The fixed work of a chain, and of each of its links, in arcs looked at. */
  overhead: 10,
  /** Sweeps between two looks at the clock. */
  sweepsUnwatched: 64,
} as const;
const { longestChain } = tuning;

/**
 * Simulated annealing by ejection chains: a job moves, pushes another out of its new agent, and so on.
 *
 * Up to a constant, an assignment costs the reduced costs of its arcs plus the price of all unused capacity. The search
 * uses that form, since it shows half way along a chain whether the chain can still pay. Overloads are allowed, at
 * penalties that rise for as long as they last.
 */
export class ChainAnnealing {
  /** The best feasible assignment that the search has seen, and its cost in the search's own terms. */
  best: number[] | undefined;
  private bestCost = Infinity;
  /** Moves looked at so far. */
  private work = 0;
  private readonly temperature: number;

  private readonly random: Random;
  private readonly prices: Float64Array;
  private readonly penalties: OverloadPenalties;
  private readonly penaltyWeights: Float64Array;
  /** By agent; negative for an overload. */
  private readonly spare: Float64Array;
  private overloaded = 0;
  private readonly isOverloaded = (agent: number): boolean => this.spare[agent] < 0;
  private cost = 0;

  // The candidate arcs, job by job.
  private readonly starts: Int32Array;
  private readonly jobOf: Int32Array;
  private readonly agentOf: Int32Array;
  private readonly weightOf: Float64Array;
  private readonly reducedCost: Float64Array;
  /** By job, its arc. */
  private readonly chosen: Int32Array;
  /** By agent, a doubly linked list of its jobs that have a choice. */
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly movable: Int32Array;
  private readonly undo = new Int32Array(longestChain + 1);
  private readonly locked: Uint8Array;

  /** `candidates` lists the agents that each job may use, beginning with the one that it starts at. */
  constructor(
    { space, prices }: Root,
    candidates: readonly (readonly number[])[],
    random: Random,
    temperature: number,
  ) {
    const { agents, jobs, weights } = space;
    this.random = random;
    this.prices = prices;
    this.temperature = temperature;
    this.starts = new Int32Array(jobs + 1);
    for (let job = 0; job < jobs; job++) this.starts[job + 1] = this.starts[job] + candidates[job].length;
    this.agentOf = Int32Array.from(candidates.flat());
    this.jobOf = Int32Array.from(candidates.flatMap((list, job) => list.map(() => job)));
    const least = candidates.map((_, job) => leastPricedCost(space, prices, job));
    this.weightOf = Float64Array.from(this.jobOf, (job, arc) => weights[this.agentOf[arc] * jobs + job]);
    this.reducedCost = Float64Array.from(
      this.jobOf,
      (job, arc) => pricedCost(space, prices, this.agentOf[arc], job) - least[job],
    );
    this.movable = this.jobOf.map((_, arc) => arc).filter((arc) => candidates[this.jobOf[arc]].length > 1);
    const meanWeight = this.weightOf.reduce((total, weight) => total + weight, 0) / this.weightOf.length || 1;
    const minimum = (tuning.leastWeight * temperature) / meanWeight;
    this.penalties = new OverloadPenalties(
      prices.map((price) => tuning.firstWeight * price + temperature / meanWeight),
      { minimum, maximum: tuning.weightSpan * minimum },
    );
    this.penaltyWeights = this.penalties.weights;
    this.spare = space.limits.slice();
    this.chosen = this.starts.slice(0, jobs);
    this.first = new Int32Array(agents).fill(-1);
    this.next = new Int32Array(jobs);
    this.previous = new Int32Array(jobs);
    this.locked = new Uint8Array(jobs);
    for (let job = 0; job < jobs; job++) {
      const arc = this.chosen[job];
      this.addLoad(this.agentOf[arc], this.weightOf[arc]);
      if (candidates[job].length > 1) this.link(job, this.agentOf[arc]);
    }
    this.keepIfBest();
  }

  /** Cools over `work` moves, unless the run stops first. */
  cool(work: number, run: { readonly stopped: boolean }): void {
    const schedule = geometricCooling(this.temperature, this.temperature / tuning.cooling);
    for (
      let sweeps = 1;
      this.work < work && (sweeps % tuning.sweepsUnwatched !== 0 || !run.stopped);
      sweeps++
    ) {
      this.sweep(schedule(this.work / work));
    }
  }

  /** Tries some chains, then adjusts the penalties. */
  private sweep(temperature: number): void {
    const { movable, random } = this;
    const agents = this.spare.length;
    const chains = Math.min(movable.length, tuning.chainsPerAgent * agents);
    for (let k = 0; k < chains; k++) {
      this.tryChain(movable[random.below(movable.length)], acceptanceThreshold(temperature, random));
    }
    // Rises and falls balance when a few agents are overloaded, so that now and then none is.
    const fall =
      this.overloaded === 0
        ? tuning.feasibleFall
        : 1 - Math.min(tuning.steepestFall, tuning.totalFall / agents);
    this.penalties.update(this.isOverloaded, tuning.rise, fall);
    this.work += tuning.overhead * chains + agents;
  }

  /** Follows a chain from an arc, and keeps it as soon as it worsens the assignment by less than `threshold`. */
  private tryChain(opening: number, threshold: number): void {
    const { chosen, jobOf, agentOf, undo, locked } = this;
    if (chosen[jobOf[opening]] === opening) return;
    const origin = agentOf[chosen[jobOf[opening]]];
    let change = 0;
    let length = 0;
    for (let arc = opening; arc >= 0; ) {
      undo[length++] = chosen[jobOf[arc]];
      locked[jobOf[arc]] = 1;
      change += this.move(arc);
      if (change < threshold || length > longestChain) break;
      arc = this.nextLink(agentOf[arc], origin, threshold - change);
    }
    while (length > 0) {
      locked[jobOf[undo[--length]]] = 0;
      if (change >= threshold) this.move(undo[length]);
    }
    if (change < threshold) this.keepIfBest();
  }

  /** The move out of `agent` that best ends the chain within `budget`; else the one of the lowest bound that might; else −1. */
  private nextLink(agent: number, origin: number, budget: number): number {
    const { starts, chosen, agentOf, weightOf, reducedCost, spare, next, locked } = this;
    const present = this.capacityCost(agent, spare[agent]);
    // At best, a later move fills the gap that the chain has left at its origin.
    const refill = origin === agent ? 0 : this.capacityCost(origin, spare[origin]);
    let ending = -1;
    let endingChange = budget;
    let link = -1;
    let linkChange = budget + refill;
    let looked = 0;
    for (let job = this.first[agent]; job >= 0; job = next[job]) {
      if (locked[job]) continue;
      const held = chosen[job];
      const leaving = this.capacityCost(agent, spare[agent] + weightOf[held]) - present - reducedCost[held];
      looked += 1 + starts[job + 1] - starts[job];
      for (let arc = starts[job]; arc < starts[job + 1]; arc++) {
        if (arc === held) continue;
        const target = agentOf[arc];
        const lowerBound = leaving + reducedCost[arc] - this.capacityCost(target, spare[target]);
        const change = lowerBound + this.capacityCost(target, spare[target] - weightOf[arc]);
        if (change < endingChange) {
          ending = arc;
          endingChange = change;
        }
        if (target !== origin && lowerBound < linkChange) {
          link = arc;
          linkChange = lowerBound;
        }
      }
    }
    this.work += looked + tuning.overhead;
    return ending >= 0 ? ending : link;
  }

  /** The price of an agent's unused capacity, or the penalty for its overload. */
  private capacityCost(agent: number, spare: number): number {
    return spare >= 0 ? spare * this.prices[agent] : -spare * this.penaltyWeights[agent];
  }

  /** Puts a job on an arc, and returns the change in cost with penalties. */
  private move(arc: number): number {
    const { agentOf, weightOf, reducedCost, next, previous } = this;
    const job = this.jobOf[arc];
    const held = this.chosen[job];
    if (previous[job] < 0) this.first[agentOf[held]] = next[job];
    else next[previous[job]] = next[job];
    if (next[job] >= 0) previous[next[job]] = previous[job];
    this.link(job, agentOf[arc]);
    this.chosen[job] = arc;
    this.cost += reducedCost[arc] - reducedCost[held];
    const change = this.addLoad(agentOf[held], -weightOf[held]) + this.addLoad(agentOf[arc], weightOf[arc]);
    return reducedCost[arc] - reducedCost[held] + change;
  }

  private link(job: number, agent: number): void {
    const head = this.first[agent];
    this.next[job] = head;
    this.previous[job] = -1;
    if (head >= 0) this.previous[head] = job;
    this.first[agent] = job;
  }

  private addLoad(agent: number, weight: number): number {
    const before = this.spare[agent];
    const after = before - weight;
    this.spare[agent] = after;
    this.overloaded += Number(after < 0) - Number(before < 0);
    this.cost -= weight * this.prices[agent];
    return this.capacityCost(agent, after) - this.capacityCost(agent, before);
  }

  private keepIfBest(): void {
    if (this.overloaded > 0 || this.cost >= this.bestCost) return;
    this.bestCost = this.cost;
    this.best = Array.from(this.chosen, (arc) => this.agentOf[arc]);
  }
}
