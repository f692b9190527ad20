import { z } from "zod";
import { type Subproblem, TreeSearch } from "../../../../algorithms/tree-search/tree-search.js";
import { defineMethod } from "../../../../framework/problem.js";
import { total } from "../../shared/uncapacitated/costs.js";
import type { UpgradesInstance } from "../instance.js";
import { type Candidate, type UpgradesRun, Workshop } from "./heuristics.js";
import { type Estimate, type Part, PartBound } from "./part-bound.js";

/** The descents of a round. */
const roundLength = 20;

export const auto = defineMethod({
  summary: "Iterated local search, with a Lagrangean branch and bound beside it",
  parameters: z.object({}),
  parallel: true,
  async run(instance: UpgradesInstance, run: UpgradesRun): Promise<void> {
    const workshop = new Workshop(instance, run);
    const { evaluator } = workshop;
    const { team } = run;
    let current = descend(workshop, run.best ? workshop.best : workshop.construct(1));
    const prover = team.index === 0 && !run.stopped ? new Prover(workshop) : undefined;
    for (let stalled = 1; run.iterate(); stalled++) {
      const [before, work] = [workshop.best, evaluator.work];
      for (let kick = 0; kick < roundLength && !run.stopped; kick++) {
        const next = descend(workshop, shake(workshop, current));
        if (next.value < current.value * (1 + 0.02 * run.random.next())) current = next;
      }
      if (!run.limits.repeatable) team.send(workshop.best);
      for (const found of run.limits.repeatable ? team.exchange(workshop.best) : team.receive<Candidate>())
        workshop.offer(found);
      if (workshop.best !== before) stalled = 0;
      // The longer the search has found nothing, the more the proof gets.
      await prover?.advance(Math.min(10, stalled / 2) * (evaluator.work - work));
      await run.limits.breathe();
    }
  },
});

/** Replaces one median after another by the best there is, until none changes. */
function descend(workshop: Workshop, start: Candidate): Candidate {
  const { length } = start.medians;
  let current = start;
  for (let place = 0, idle = 0; idle < length && !workshop.run.limits.expired; place = (place + 1) % length) {
    const next = workshop.replace(current, place);
    idle = next ? 1 : idle + 1;
    current = next ?? current;
  }
  workshop.offer(current);
  return current;
}

/** Replaces a few medians at random. They come last, so that a descent adapts the others before it can undo this. */
function shake(workshop: Workshop, { medians }: Candidate): Candidate {
  const { random } = workshop.run;
  const entering = random
    .shuffle(workshop.others(medians))
    .slice(0, random.integer(1, Math.min(medians.length, 4)));
  return workshop.evaluate([...random.shuffle([...medians]).slice(entering.length), ...entering]);
}

/** Branch and bound on the medians, the candidate of most gain first. */
class Prover {
  private readonly workshop: Workshop;
  private readonly bounder: PartBound;
  private readonly tree: TreeSearch<Part>;
  /** The prices of the budget that suit the root and a leaf. */
  private readonly rootPrice: number;
  private readonly leafPrice: number;

  constructor(workshop: Workshop) {
    const { routes, evaluator, run } = workshop;
    const { demands, budget } = routes.instance;
    this.workshop = workshop;
    this.bounder = new PartBound(routes);
    evaluator.value(workshop.best.medians);
    this.leafPrice = budget > 0 ? evaluator.marginalLoad : total(demands);
    let root: Part = {
      medians: [],
      candidates: workshop.others([]),
      multipliers: new Float64Array(demands.length),
    };
    let [price, bound] = [this.leafPrice, -Infinity];
    // The bound falls off on both sides of the best price, which is higher the more the loads are overestimated.
    for (let trial = price, round = 0; round < 12 && !run.stopped; trial *= 1.3, round++) {
      const estimate = this.bounder.estimate(root, { price: trial, steps: 200, target: this.target });
      if (estimate.bound <= bound) break;
      [price, bound, root] = [trial, estimate.bound, { ...root, multipliers: estimate.multipliers }];
    }
    run.tighten(Math.min(Math.max(0, bound), run.objective));
    this.rootPrice = price;
    this.tree = new TreeSearch(run, root, { order: "depth-first" });
  }

  async advance(work: number): Promise<void> {
    const { run, evaluator } = this.workshop;
    const until = this.bounder.work + evaluator.work + work;
    await this.tree.search(
      (part) => this.expand(part),
      () => this.bounder.work + evaluator.work < until && !run.stopped,
    );
    run.details.nodes = this.tree.nodes;
  }

  private get target(): number {
    return Math.min(this.workshop.best.value, this.workshop.routes.penalty);
  }

  private prunes(bound: number): boolean {
    return this.workshop.run.prunes(bound) || !this.workshop.routes.isFeasible(bound);
  }

  /** Child k takes the candidate of k-th most gain, and none of those before it. */
  private expand(part: Part): Subproblem<Part>[] {
    const { p } = this.workshop.routes.instance;
    const missing = p - part.medians.length;
    const price = this.leafPrice + ((this.rootPrice - this.leafPrice) * missing) / p;
    const estimate = this.bounder.estimate(part, {
      price,
      steps: 5 * missing * missing,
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
      const hopeful = order.slice(k + 1).filter((place) => !this.prunes(allButLast - gains[place]));
      const candidates = hopeful.map((place) => part.candidates[place]);
      children.push({
        node: { medians: [...part.medians, part.candidates[order[k]]], candidates, multipliers },
        bound,
      });
    }
    return children;
  }

  /** Tries each last median that the estimate allows. */
  private complete({ medians, candidates }: Part, { base, gains }: Estimate): [] {
    const { workshop } = this;
    let best = workshop.best;
    workshop.evaluator.hold(medians);
    for (const [place, candidate] of candidates.entries()) {
      if (this.prunes(base - gains[place])) continue;
      const value = workshop.evaluator.valueWith(candidate, best.value);
      if (value < best.value) best = { medians: [...medians, candidate], value };
    }
    workshop.offer(best);
    return [];
  }
}
