import type {
  Centre,
  NeighbourhoodSolver,
  Searched,
} from "../../../../../algorithms/neighbourhood-search/local-branching-scheme.js";
import { type StepLimits, stepOptions } from "../../../../../algorithms/neighbourhood-search/model-search.js";
import { InnerRun } from "../../auto/inner-run.js";
import { Prover } from "../../exact/prover.js";
import { atLeast, atMost, type Count } from "../../exact/rows.js";
import { ascend, stepsFromGuess } from "../../lagrangean/ascent.js";
import { firstMultipliers } from "../../lagrangean/first-multipliers.js";
import { CpmpRelaxation } from "../../lagrangean/relaxation.js";
import type { HeuristicContext, Plan } from "../parts/context.js";
import { exactLimits } from "./exact.js";

/**
 * Local branching on the medians, by branch, cut and price. With p fixed, at most k flips around the medians S means
 * that at least p − ⌊k / 2⌋ of S stay open, which is a row of the master that pricing sees as a reward for a site.
 */
export class ExactNeighbourhoods implements NeighbourhoodSolver<Plan> {
  readonly binaryCount: number;
  private readonly context: HeuristicContext;
  private readonly step: StepLimits;
  private readonly multipliers: Float64Array;
  private readonly excluded: Count[] = [];
  private isExhausted = false;

  constructor(context: HeuristicContext, step: StepLimits) {
    const { instance, run } = context;
    this.context = context;
    this.step = step;
    this.binaryCount = instance.space.siteCount;
    const first = firstMultipliers(instance, () => run.stopped);
    const ascent = ascend(new CpmpRelaxation(instance), first, {
      ...stepsFromGuess,
      stop: () => run.stopped,
    });
    this.multipliers = ascent.multipliers;
    run.tighten(Math.min(ascent.value, context.objective));
  }

  /** Any solution, or else a proof that there is none. */
  async findFirst(): Promise<Plan | undefined> {
    const { found, complete, inner } = await this.search([], undefined, {});
    if (!found && complete) this.context.run.prove("infeasible", "A complete search found no solution.");
    else if (!found) this.noteEnd(inner);
    return found;
  }

  searchAround(centre: Plan, radius: number, jumping: boolean): Promise<Searched<Plan>> {
    const counts = [...this.excluded, ...this.within(centre, radius)];
    return jumping ? this.search(counts, undefined, {}) : this.search(counts, centre, this.step);
  }

  async refine(point: Plan): Promise<Centre<Plan>> {
    const { found = point, bound } = await this.search(this.within(point, 0), point, this.step);
    return { point: found, bound };
  }

  exclude(centre: Plan, radius: number): void {
    const [near] = this.within(centre, radius);
    if (near) this.excluded.push(atMost(near.sites, near.least - 1));
    else this.isExhausted = true;
  }

  async searchRest(onBound: (bound: number) => void): Promise<void> {
    const { bound, inner } = await this.search(this.excluded, this.context.best, {});
    onBound(bound);
    this.noteEnd(inner);
  }

  /** Tells the run why its last search ended, which may be the limit on nodes or a failure of the solver. */
  private noteEnd(inner: InnerRun | undefined): void {
    if (!inner || inner.stoppedBy === "finished") return;
    const { stoppedBy, message } = inner.result();
    this.context.run.note(stoppedBy, message);
  }

  /** No row is needed where every set of medians is within the radius. */
  private within({ solution: { medians } }: Plan, radius: number): Count[] {
    const kept = medians.length - Math.floor(radius / 2);
    return kept > 0 ? [atLeast(Int32Array.from(medians), kept)] : [];
  }

  /** The best solution under these rows that beats `cutoff`; without one, the first that the tree meets. */
  private async search(
    counts: Count[],
    cutoff: Plan | undefined,
    step: StepLimits,
  ): Promise<Searched<Plan> & { readonly inner?: InnerRun }> {
    if (this.isExhausted) return { found: undefined, complete: true, bound: Infinity };
    const { context, multipliers } = this;
    const { instance, run } = context;
    let found: Plan | undefined;
    const signal = {
      get aborted(): boolean {
        return run.stopped || (found !== undefined && !cutoff);
      },
    };
    const inner = new InnerRun(
      instance,
      run,
      { ...exactLimits(stepOptions(run, step)), signal },
      {
        report(report) {
          if (report.kind !== "solution" || report.solution === cutoff?.solution) return;
          found = context.score(report.solution);
          context.keep(found);
        },
      },
    );
    if (cutoff) inner.record(cutoff.solution, cutoff.objective);
    await new Prover(instance, inner, multipliers, { counts }).work();
    const complete = inner.stoppedBy === "finished";
    return { found, complete, bound: complete ? inner.objective : inner.bound, inner };
  }
}
