import type { MethodRun } from "../../../../framework/method-run.js";
import { Prover } from "../exact/prover.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { InnerRun } from "./inner-run.js";

/** Stands in for the seconds where the clock must not steer. */
const sliceNodes = 10;

/** The search has this long to itself, since a proof is much quicker from a good solution. */
const headStart = 0.3;

/**
 * How many seconds into a run the proof of the whole instance becomes worth its time. With few medians it branches on
 * sites. Otherwise its linear programs have about n × n / p coefficients in a basis, and slow down with the square of that.
 */
export function proofDelay({ space: { clientCount }, p }: CpmpInstance): number {
  const coefficients = clientCount ** 2 / p;
  if (clientCount <= 800 || coefficients <= 25_000) return 0;
  if (clientCount > 12_000) return Infinity;
  return p <= 25 ? 5 * Math.floor((clientCount / 1500) ** 2) : 15 * (coefficients / 25_000) ** 2;
}

/** The proof of the whole instance, pursued in time slices between other work. */
export class Proof {
  /** The time that it has had. */
  private seconds = 0;
  private readonly delay: number;
  /** Each slice rebuilds a linear program, so those of larger instances are longer. */
  private readonly sliceSeconds: number;
  private readonly run: MethodRun<CpmpSolution>;
  private readonly inner: InnerRun;
  private readonly prover: Prover;

  constructor(instance: CpmpInstance, run: MethodRun<CpmpSolution>, multipliers: Float64Array) {
    this.sliceSeconds = Math.max(0.5, instance.space.clientCount / 1200);
    this.delay = proofDelay(instance);
    this.run = run;
    this.inner = new InnerRun(instance, { ...run.limits.nested(), seed: run.seed }, run.objectiveStep);
    this.inner.tighten(run.bound);
    this.prover = new Prover(instance, this.inner, multipliers);
  }

  /** Whether the proof has had less than its share of this thread: nearly all where others search, else half. */
  get isDue(): boolean {
    const { limits, team, iteration } = this.run;
    if (this.broken) return false;
    if (limits.repeatable) return this.delay === 0 && iteration % 4 === 0;
    const share = (team.size > 1 ? 0.9 : 0.5) * (this.delay > 0 ? 0.7 : 1);
    return (
      this.seconds < share * (limits.elapsed - this.delay - headStart) && limits.timeLimit > 1.5 * this.delay
    );
  }

  /** Works for one slice. Returns a solution that beats the run's, if it finds one. */
  async advance(): Promise<CpmpSolution | undefined> {
    const { run, inner } = this;
    const began = run.limits.elapsed;
    if (run.best) inner.record(run.best, run.objective);
    inner.nodeBudget = run.limits.repeatable ? sliceNodes : Infinity;
    const done = await this.prover.work(run.limits.repeatable ? Infinity : this.sliceSeconds);
    this.seconds += run.limits.elapsed - began;
    run.tighten(inner.bound);
    if (done && !inner.best) run.prove("infeasible", "A complete search found no way to serve every client.");
    return inner.objective < run.objective ? inner.best : undefined;
  }

  /** Whether the solver has failed, after which further slices would do nothing. */
  get broken(): boolean {
    return this.prover.broken;
  }
}
