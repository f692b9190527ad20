import type { MethodRun } from "../../method-run.js";
import { Prover } from "../exact/prover.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { InnerRun } from "./inner-run.js";

/** Stands in for the seconds where the clock must not steer. */
const spellNodes = 10;

/** The proof of the whole instance, pursued in spells between other work. */
export class Proof {
  /** The time that it has had. */
  seconds = 0;
  /** Each spell rebuilds a linear program, so those of larger instances are longer. */
  private readonly spellSeconds: number;
  private readonly run: MethodRun<CpmpSolution>;
  private readonly inner: InnerRun;
  private readonly prover: Prover;

  constructor(instance: CpmpInstance, run: MethodRun<CpmpSolution>, multipliers: Float64Array) {
    this.spellSeconds = Math.max(0.5, instance.space.clientCount / 1200);
    this.run = run;
    this.inner = new InnerRun(instance, { ...run.limits.nested(), seed: run.seed }, run.objectiveStep);
    this.inner.tighten(run.bound);
    this.prover = new Prover(instance, this.inner, multipliers);
  }

  /** Works for one spell. Returns a solution that beats the run's, if it finds one. */
  async advance(): Promise<CpmpSolution | undefined> {
    const { run, inner } = this;
    const began = run.limits.elapsed;
    if (run.best) inner.record(run.best, run.objective);
    inner.allowance = run.limits.repeatable ? spellNodes : Infinity;
    const done = await this.prover.work(run.limits.repeatable ? Infinity : this.spellSeconds);
    this.seconds += run.limits.elapsed - began;
    run.tighten(inner.bound);
    if (done && !inner.best) run.prove("infeasible", "A complete search found no way to serve every client.");
    return inner.objective < run.objective ? inner.best : undefined;
  }

  /** Whether the solver has failed, after which further spells would do nothing. */
  get broken(): boolean {
    return this.prover.broken;
  }
}
