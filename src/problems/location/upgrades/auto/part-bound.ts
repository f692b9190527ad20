import { type DualFunction, Subgradient } from "../../../../algorithms/lagrangean/dual-ascent.js";
import { total } from "../../../../collections/arrays.js";
import { selectByKey } from "../../../../geometry/select.js";
import type { Routes } from "../routes.js";

const tuning = {
  /** A multiplier's steps go by its node's demand, plus this share of the mean, so that none stands still. */
  leastScale: 0.1,
  /** A part gets few steps, so they start long, and shrink after `patience` fruitless ones, plus one in `per` of all. */
  steps: { factor: 1.5, patience: 2, per: 20 },
  /** In comparisons of two ranks, about what each item takes in an evaluation and in the making of a list. */
  work: { evaluation: { pair: 2, node: 20 }, list: { pair: 8, node: 2 } },
};

/** A part of the problem: these medians, and the rest from these candidates. */
export interface Part {
  readonly medians: readonly number[];
  readonly candidates: readonly number[];
  /** By node. */
  readonly multipliers: Float64Array;
}

/** No solution of a part costs less than `base` minus the gains of the candidates that it adds. */
export interface Estimate {
  readonly base: number;
  /** By place among the candidates. */
  readonly gains: Float64Array;
  readonly bound: number;
  readonly multipliers: Float64Array;
}

/**
 * A Lagrangean bound on a part. With a price μ on the budget, upgrades save at most μB + Σₐ uₐ max(0, Wₐ − μ), where
 * Wₐ is the demand on arc a. That is convex in Wₐ, so it lies below its chord from 0 to the most demand that the arc
 * can still get. What remains is a p-median with discounted arcs, in which a candidate can win only the nodes that
 * it reaches before the part's medians.
 */
export class PartBound implements DualFunction {
  /** By node, what it pays at the part's medians. */
  readonly upper: Float64Array;
  readonly scale: Float64Array;
  /** How many pairs were looked at, as a measure of time that does not depend on the clock. */
  work = 0;
  private readonly routes: Routes;
  private readonly heldRanks: Uint16Array;
  private readonly loads: Float64Array;
  private readonly discounted: Float64Array;
  // For each candidate the nodes that it can win, and what they would pay.
  private readonly starts: Int32Array;
  private readonly nodes: Int16Array;
  private readonly costs: Float64Array;
  private gains = new Float64Array(0);
  private keys = new Float64Array(0);
  private order = new Int32Array(0);
  private missing = 0;
  private offset = 0;
  private base = 0;

  constructor(routes: Routes) {
    const { nodeCount, instance } = routes;
    const mean = total(instance.demands) / nodeCount || 1;
    this.routes = routes;
    this.upper = new Float64Array(nodeCount);
    this.scale = instance.demands.map((demand) => demand + tuning.leastScale * mean);
    this.heldRanks = new Uint16Array(nodeCount);
    this.loads = new Float64Array(nodeCount);
    this.discounted = new Float64Array(nodeCount);
    this.starts = new Int32Array(nodeCount + 1);
    this.nodes = new Int16Array(nodeCount ** 2 + nodeCount);
    this.costs = new Float64Array(nodeCount ** 2 + nodeCount);
  }

  /** Takes up to `steps` subgradient steps towards `target`. With one median missing, none is needed. */
  estimate(part: Part, { price, steps, target }: { price: number; steps: number; target: number }): Estimate {
    this.prepare(part, price);
    const last = this.missing === 1;
    const { factor, patience, per } = tuning.steps;
    const ascent = new Subgradient(this, last ? this.upper : part.multipliers, {
      factor,
      patience: patience + steps / per,
    });
    for (let step = 0; step < steps && !last && !ascent.converged && ascent.value < target; step++)
      ascent.step(target);
    const { multipliers, subgradient, value } = ascent;
    if (ascent.trialValue !== value) this.evaluate(multipliers, subgradient);
    return { base: this.base, gains: this.gains, bound: value, multipliers };
  }

  evaluate(multipliers: Float64Array, subgradient: Float64Array): number {
    const { starts, nodes, costs, gains, keys, order, missing, upper } = this;
    for (let place = 0; place < gains.length; place++) {
      let gain = 0;
      for (let k = starts[place], end = starts[place + 1]; k < end; k++)
        gain += Math.max(0, multipliers[nodes[k]] - costs[k]);
      gains[place] = gain;
      keys[place] = -gain;
      order[place] = place;
    }
    if (missing < gains.length) selectByKey(keys, order, missing, 0, gains.length);
    this.base = this.offset;
    for (let node = 0; node < upper.length; node++) this.base += multipliers[node];
    subgradient.fill(1);
    let value = this.base;
    for (let rank = 0; rank < missing; rank++) {
      value += keys[rank];
      for (let k = starts[order[rank]]; k < starts[order[rank] + 1]; k++) {
        if (costs[k] < multipliers[nodes[k]]) subgradient[nodes[k]]--;
      }
    }
    const { pair, node } = tuning.work.evaluation;
    this.work += pair * starts[gains.length] + node * upper.length;
    return value;
  }

  private prepare({ medians, candidates }: Part, price: number): void {
    const { nodeCount, ranks, penalty, instance } = this.routes;
    const { heldRanks, starts, upper } = this;
    heldRanks.fill(nodeCount - 1);
    for (const median of medians) {
      for (let node = 0; node < nodeCount; node++)
        heldRanks[node] = Math.min(heldRanks[node], ranks[median * nodeCount + node]);
    }
    upper.fill(penalty);
    for (const median of medians) {
      for (let k = this.list(median, price, 0) - 1; k >= 0; k--) upper[this.nodes[k]] = this.costs[k];
    }
    for (const [place, candidate] of candidates.entries())
      starts[place + 1] = this.list(candidate, price, starts[place]);
    this.gains = new Float64Array(candidates.length);
    this.keys = new Float64Array(candidates.length);
    this.order = new Int32Array(candidates.length);
    this.missing = instance.p - medians.length;
    this.offset = -price * instance.budget;
  }

  /** Lists the nodes that a median reaches no later than the part's medians, which form a tree. Returns the list's end. */
  private list(median: number, price: number, from: number): number {
    const { nodeCount, ranks, visits, lastArcs, instance } = this.routes;
    const { demands, tails, limits } = instance;
    const { nodes, costs, loads, discounted, heldRanks } = this;
    const row = median * nodeCount;
    let end = from;
    for (let k = row; k < row + nodeCount && visits[k] >= 0; k++) {
      const node = visits[k];
      if (ranks[row + node] > heldRanks[node]) continue;
      nodes[end++] = node;
      loads[node] = demands[node];
    }
    for (let k = end - 1; k > from; k--) loads[tails[lastArcs[row + nodes[k]]]] += loads[nodes[k]];
    for (let k = from; k < end; k++) {
      const node = nodes[k];
      const arc = lastArcs[row + node];
      const share = loads[node] > price ? 1 - price / loads[node] : 0;
      discounted[node] = arc < 0 ? 0 : discounted[tails[arc]] + instance.costs[arc] - share * limits[arc];
      costs[k] = demands[node] * discounted[node];
    }
    this.work += tuning.work.list.node * nodeCount + tuning.work.list.pair * (end - from);
    return end;
  }
}
