import type { MethodRun } from "../../../../framework/method-run.js";
import { type OwnTree, Prover } from "../exact/prover.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { InnerRun } from "./inner-run.js";

const tuning = {
  /** The search has this many seconds to itself, since a proof is much quicker from a good solution. */
  headStart: 0.3,
  /** The proof's share of its thread where that is the only one, and where others search. */
  share: { alone: 0.5, inTeam: 0.9 },
  /** A proof that has to wait is less likely to end, so its share is multiplied by this. */
  delayedShare: 0.7,
  /** It does not begin unless the time limit is this multiple of its delay. */
  leastTimeLimit: 1.5,
  /** Each time slice rebuilds a linear program, so it lasts a second for so many clients, and no less than `seconds`. */
  slice: { clientsPerSecond: 1200, seconds: 0.5 },
  /** Where the clock must not steer, the proof gets so many nodes in every `period`th iteration. */
  repeatable: { nodes: 10, period: 4 },
};

/** Fitted to the time that the root takes on the benchmark instances. */
const delays = {
  /** With no more clients than this, or no more coefficients in a basis, the proof begins at once. */
  fewClients: 800,
  fewCoefficients: 25_000,
  /** The delay at that many coefficients, in seconds. */
  seconds: 15,
  /** With more clients than this it never begins. */
  mostClients: 12_000,
  /** With no more medians than this the delay is `seconds` × ⌊(n / `clients`)²⌋. */
  siteTree: { medians: 25, seconds: 5, clients: 1500 },
};

/**
 * How many seconds into a run the proof of the whole instance becomes worth its time. With few medians it branches on
 * sites. Otherwise its linear programs have about n × n / p coefficients in a basis, and slow down with the square of that.
 */
export function proofDelay({ space: { clientCount }, p }: CpmpInstance): number {
  const coefficients = clientCount ** 2 / p;
  const { fewClients, fewCoefficients, mostClients, siteTree } = delays;
  if (clientCount <= fewClients || coefficients <= fewCoefficients) return 0;
  if (clientCount > mostClients) return Infinity;
  if (p <= siteTree.medians) return siteTree.seconds * Math.floor((clientCount / siteTree.clients) ** 2);
  return delays.seconds * (coefficients / fewCoefficients) ** 2;
}

/** The proof of the whole instance, pursued in time slices between other work. */
export class Proof<OwnNode = never> {
  /** The time that it has had. */
  private seconds = 0;
  private readonly delay: number;
  private readonly sliceSeconds: number;
  private readonly run: MethodRun<CpmpSolution>;
  private readonly inner: InnerRun;
  private readonly prover: Prover<OwnNode>;

  constructor(
    instance: CpmpInstance,
    run: MethodRun<CpmpSolution>,
    multipliers: Float64Array,
    ownTree?: OwnTree<OwnNode>,
  ) {
    this.sliceSeconds = Math.max(
      tuning.slice.seconds,
      instance.space.clientCount / tuning.slice.clientsPerSecond,
    );
    this.delay = proofDelay(instance);
    this.run = run;
    this.inner = new InnerRun(instance, run, { ...run.limits.nested(), seed: run.seed });
    this.inner.tighten(run.bound);
    this.prover = new Prover(instance, this.inner, multipliers, { ownTree });
  }

  /** Whether the proof has had less than its share of this thread. */
  get isDue(): boolean {
    const { limits, team, iteration } = this.run;
    if (this.broken) return false;
    if (limits.repeatable) return this.delay === 0 && iteration % tuning.repeatable.period === 0;
    const share =
      (team.size > 1 ? tuning.share.inTeam : tuning.share.alone) * (this.delay > 0 ? tuning.delayedShare : 1);
    return (
      this.seconds < share * (limits.elapsed - this.delay - tuning.headStart) &&
      limits.timeLimit > tuning.leastTimeLimit * this.delay
    );
  }

  /** Works for one slice. Returns a solution that beats the run's, if it finds one. */
  async advance(): Promise<CpmpSolution | undefined> {
    const { run, inner } = this;
    const began = run.limits.elapsed;
    if (run.best) inner.record(run.best, run.objective);
    inner.nodeBudget = run.limits.repeatable ? tuning.repeatable.nodes : Infinity;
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
