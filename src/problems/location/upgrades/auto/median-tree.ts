import { type Subproblem, TreeSearch } from "../../../../algorithms/tree-search/tree-search.js";
import { total } from "../../../../collections/arrays.js";
import type { UpgradesContext } from "../search-context.js";
import { type Estimate, type Part, PartBound } from "./part-bound.js";

const tuning = {
  /** The root tries up to so many prices of the budget, each higher by a factor, with so many subgradient steps. */
  root: { prices: 12, growth: 1.3, steps: 200 },
  /** A node takes this many steps times the square of its missing medians, as more of the tree hangs on it. */
  nodeSteps: 5,
};

/** Branch and bound on the medians, the candidate of most gain first. */
export class MedianTree {
  private readonly context: UpgradesContext;
  private readonly bounder: PartBound;
  private readonly tree: TreeSearch<Part>;
  /** The prices of the budget that suit the root and a leaf. */
  private readonly rootPrice: number;
  private readonly leafPrice: number;

  constructor(context: UpgradesContext) {
    const { routes, evaluator, run } = context;
    const { demands, budget } = routes.instance;
    this.context = context;
    this.bounder = new PartBound(routes);
    evaluator.value(context.best.medians);
    this.leafPrice = budget > 0 ? evaluator.marginalLoad : total(demands);
    let root: Part = {
      medians: [],
      candidates: context.others([]),
      multipliers: new Float64Array(demands.length),
    };
    let [price, bound] = [this.leafPrice, -Infinity];
    // The bound falls off on both sides of the best price, which is higher the more the loads are overestimated.
    for (
      let trial = price, round = 0;
      round < tuning.root.prices && !run.stopped;
      trial *= tuning.root.growth, round++
    ) {
      const estimate = this.bounder.estimate(root, {
        price: trial,
        steps: tuning.root.steps,
        target: this.target,
      });
      if (estimate.bound <= bound) break;
      [price, bound, root] = [trial, estimate.bound, { ...root, multipliers: estimate.multipliers }];
    }
    run.tighten(Math.min(Math.max(0, bound), run.objective));
    this.rootPrice = price;
    this.tree = new TreeSearch(run, root, { order: "depth-first" });
  }

  async advance(work: number): Promise<void> {
    const { run, evaluator } = this.context;
    const until = this.bounder.work + evaluator.work + work;
    const complete = await this.tree.search(
      (part) => this.expand(part),
      () => this.bounder.work + evaluator.work < until && !run.stopped,
    );
    if (complete && !run.best) run.prove("infeasible", this.context.infeasibility);
    run.details.nodes = this.tree.nodes;
  }

  private get target(): number {
    return Math.min(this.context.best.value, this.context.routes.penalty);
  }

  private prunes(bound: number): boolean {
    return this.context.run.prunes(bound) || !this.context.routes.isFeasible(bound);
  }

  /** Child k takes the candidate of k-th most gain, and none of those before it. */
  private expand(part: Part): Subproblem<Part>[] {
    const { p } = this.context.routes.instance;
    const missing = p - part.medians.length;
    const price = this.leafPrice + ((this.rootPrice - this.leafPrice) * missing) / p;
    const estimate = this.bounder.estimate(part, {
      price,
      steps: tuning.nodeSteps * missing * missing,
      target: this.target,
    });
    const { base, gains, multipliers } = estimate;
    if (this.prunes(estimate.bound)) return [];
    if (missing === 1) return this.complete(part, estimate);

    const order = Array.from(gains.keys()).sort((a, b) => gains[b] - gains[a]);
    const sorted = order.map((place) => gains[place]);
    const children: Subproblem<Part>[] = [];
    for (let k = 0; k + missing <= order.length; k++) {
      const allButLast = base - total(sorted.slice(k, k + missing - 1));
      const bound = allButLast - sorted[k + missing - 1];
      if (this.prunes(bound)) break;
      const viable = order.slice(k + 1).filter((place) => !this.prunes(allButLast - gains[place]));
      const candidates = viable.map((place) => part.candidates[place]);
      children.push({
        node: { medians: [...part.medians, part.candidates[order[k]]], candidates, multipliers },
        bound,
      });
    }
    return children;
  }

  /** Tries each last median that the estimate allows. */
  private complete({ medians, candidates }: Part, { base, gains }: Estimate): [] {
    const { context } = this;
    let best = context.best;
    context.evaluator.hold(medians);
    for (const [place, candidate] of candidates.entries()) {
      if (this.prunes(base - gains[place])) continue;
      const value = context.evaluator.valueWith(candidate, best.value);
      if (value < best.value) best = { medians: [...medians, candidate], value };
    }
    context.offer(best);
    return [];
  }
}
