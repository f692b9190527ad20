import { indices } from "../../../collections/arrays.js";
import type { MethodRun } from "../../../framework/method-run.js";
import { counted, listOf } from "../../../io/wording.js";
import { zeroTolerance } from "../../../runtime/tolerances.js";
import { flags, unflagged } from "../shared/site-sets.js";
import { Evaluator } from "./evaluator.js";
import { nodeName, type UpgradesInstance, type UpgradesSolution, withinLimit } from "./instance.js";
import { Routes } from "./routes.js";

export type UpgradesRun = MethodRun<UpgradesSolution>;

/** Medians and their objective. */
export interface Candidate {
  readonly medians: readonly number[];
  readonly value: number;
}

/** What the methods share: the evaluation, and the best medians so far, even if they leave a node unserved. */
export class UpgradesContext {
  readonly run: UpgradesRun;
  readonly routes: Routes;
  readonly evaluator: Evaluator;
  best: Candidate = { medians: [], value: Infinity };

  constructor(instance: UpgradesInstance, run: UpgradesRun) {
    this.run = run;
    this.routes = new Routes(instance);
    this.evaluator = new Evaluator(this.routes);
    if (run.best) this.offer(this.evaluate(run.best.medians));
  }

  evaluate(medians: readonly number[]): Candidate {
    return { medians, value: this.evaluator.value(medians) };
  }

  /** Keeps a candidate if it is the best so far. This changes which medians the evaluator holds. */
  offer(candidate: Candidate): boolean {
    if (!improves(candidate.value, this.best.value)) return false;
    this.best = candidate;
    if (this.routes.isFeasible(candidate.value)) this.run.offer(this.evaluator.solution(candidate.medians));
    return true;
  }

  /** Why there is no solution, once that is proved. */
  get infeasibility(): string {
    const { instance, nodeCount, ranks } = this.routes;
    const { medians } = this.best;
    const missed = indices(nodeCount).filter((node) =>
      medians.every((median) => ranks[median * nodeCount + node] === nodeCount),
    );
    const names = listOf(Array.from(missed, (node) => nodeName(instance, node)));
    const remedy = instance.maxDistance === undefined ? "add arcs" : "--max-distance";
    return (
      `No choice of ${counted(instance.p, "median")} has paths to all nodes${withinLimit(instance)}. ` +
      `The best that was found leaves ${names} out of reach. Raise p or ${remedy}.`
    );
  }

  /** The nodes that are not among some medians. */
  others(medians: readonly number[]): number[] {
    return unflagged(flags(this.routes.nodeCount, medians));
  }

  /** Adds medians one at a time, each drawn from those within the share 1 − α of the range of values from the best. */
  construct(alpha: number): Candidate {
    const { evaluator, run } = this;
    const medians: number[] = [];
    while (medians.length < this.routes.instance.p) {
      let listed = this.others(medians);
      if (!run.limits.expired) {
        evaluator.hold(medians);
        const values = listed.map((node) => evaluator.valueWith(node));
        const [least, most] = [Math.min(...values), Math.max(...values)];
        listed = listed.filter((_, k) => values[k] <= least + (1 - alpha) * (most - least));
      }
      medians.push(listed[alpha === 1 ? 0 : run.random.below(listed.length)]);
    }
    return this.evaluate(medians);
  }

  /** The best swap for the median at `place`, if it gives a value below `toBeat`. */
  replace({ medians, value }: Candidate, place: number, toBeat = value): Candidate | undefined {
    const kept = medians.toSpliced(place, 1);
    let [entering, least] = [-1, toBeat];
    this.evaluator.hold(kept);
    for (const node of this.others(medians)) {
      const trial = this.evaluator.valueWith(node, least);
      if (improves(trial, least)) [entering, least] = [node, trial];
    }
    return entering < 0 ? undefined : { medians: medians.with(place, entering), value: least };
  }
}

function improves(value: number, than: number): boolean {
  return value < than - zeroTolerance * Math.abs(value);
}
