import type { TreeReport } from "../../../../algorithms/tree-search/shared-tree.js";
import type { MethodRun } from "../../../../framework/method-run.js";
import { alone } from "../../../../runtime/team.js";
import { type OwnTree, Prover } from "../exact/prover.js";
import { largestColumn } from "../exact/tree-choice.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { clusterSize } from "../size.js";
import { InnerRun } from "./inner-run.js";
import { proofDelay, siteTreeDelay } from "./proof-delay.js";

const tuning = {
  /** The search has a second to itself for so many clients, up to `seconds`, since a proof is quicker from a good solution. */
  headStart: { clientsPerSecond: 1000, seconds: 0.3 },
  /** The proof's share of a thread that has nodes: beside the search, and where others search or its dives do better. */
  share: { divided: 0.5, whole: 0.9 },
  /** A proof that has to wait is less likely to end, so its share is multiplied by this. */
  delayedShare: 0.7,
  /** A caller's tree that has had `seconds` and closed less than `closed` of the gap gets `share` of its time while the search gains. */
  slowTree: { seconds: 0.5, closed: 0.15, share: 0.15 },
  /** It does not begin unless the time limit is this multiple of its delay. */
  leastTimeLimit: 1.5,
  /** The first thread's search has stalled when it has found nothing in this share of the run. Later threads give up sooner. */
  stall: 0.3,
  /** Each time slice rebuilds a master or an assignment, so it lasts a second for so many clients, and no less than `seconds`. */
  slice: { clientsPerSecond: { columns: 5000, sites: 1200 }, seconds: 0.25 },
  /** The proof saves up no more than this many slices while the thread searches or has no nodes. */
  mostSlices: 20,
  /** Where the clock must not steer, the proof gets so many nodes in every `period`th iteration. */
  repeatable: { nodes: 10, period: 4 },
};

/**
 * The proof of the whole instance, pursued in time slices between other work. The last thread begins it. The others ask
 * for nodes of its tree once their search has stalled, if each passes its `report` to the others' `hear`.
 */
export class Proof<OwnNode = never> {
  /** When it begins, on the run's clock. */
  private readonly start: number;
  private readonly isDelayed: boolean;
  private readonly isOverColumns: boolean;
  private readonly hasOwnTree: boolean;
  /** The bound before the tree. */
  private readonly firstBound: number;
  private readonly sliceSeconds: number;
  private readonly run: MethodRun<CpmpSolution>;
  private readonly inner: InnerRun;
  private readonly prover: Prover<OwnNode>;
  /** The seconds that it was owed when this was last reckoned. */
  private credit = { seconds: 0, at: 0 };
  private secondsSpent = 0;
  /** The best objective, and when it was first seen. */
  private record = { objective: Infinity, at: 0 };

  /** A tree of the caller's own is not shared. */
  constructor(
    instance: CpmpInstance,
    run: MethodRun<CpmpSolution>,
    multipliers: Float64Array,
    ownTree?: OwnTree<OwnNode>,
  ) {
    const { clientCount } = instance.space;
    const { slice, headStart } = tuning;
    this.isOverColumns = !ownTree && clusterSize(instance) <= largestColumn;
    const delay = (ownTree ? siteTreeDelay : proofDelay)(instance) / run.team.size;
    const isInReach = run.limits.repeatable
      ? delay === 0
      : run.limits.timeLimit > tuning.leastTimeLimit * delay;
    this.start = isInReach
      ? delay + Math.min(headStart.seconds, clientCount / headStart.clientsPerSecond)
      : Infinity;
    this.isDelayed = delay > 0;
    this.hasOwnTree = ownTree !== undefined;
    this.firstBound = run.bound;
    this.sliceSeconds = Math.max(
      slice.seconds,
      clientCount / slice.clientsPerSecond[this.isOverColumns ? "columns" : "sites"],
    );
    this.run = run;
    // An iteration limit, however far, keeps the clock from steering the prover.
    const iterations = run.limits.repeatable ? Number.MAX_SAFE_INTEGER : undefined;
    this.inner = new InnerRun(instance, run, { ...run.limits.nested(), iterations, seed: run.seed });
    this.learn();
    this.prover = new Prover(instance, this.inner, multipliers, {
      ownTree,
      tree: "auto",
      team: ownTree ? alone : run.team,
    });
  }

  /** Whether the solver has failed, after which further slices would do nothing. */
  get broken(): boolean {
    return this.prover.broken;
  }

  /** Whether this thread has nodes, and the proof has had less than its share of it. */
  get isDue(): boolean {
    const { limits, iteration } = this.run;
    if (this.broken || this.start === Infinity || !this.prover.hasWork) return false;
    if (limits.repeatable) return iteration % tuning.repeatable.period === 0;
    this.reckon();
    return this.credit.seconds > 0;
  }

  /** Works for one slice, or waits a moment for a node. Returns a solution that beats the run's, if it finds one. */
  async advance(): Promise<CpmpSolution | undefined> {
    const { run, inner, prover } = this;
    const { limits } = run;
    const began = limits.elapsed;
    this.learn();
    await (limits.repeatable
      ? prover.work(Infinity, tuning.repeatable.nodes)
      : prover.work(this.sliceSeconds));
    const seconds = limits.elapsed - began;
    this.credit.seconds -= seconds;
    this.secondsSpent += seconds;
    this.tell();
    return inner.objective < run.objective ? inner.best : undefined;
  }

  report(): TreeReport | undefined {
    this.learn();
    return this.prover.report(this.hasStalled || !this.run.best);
  }

  hear(reports: readonly TreeReport[]): void {
    this.prover.hear(reports);
    this.tell();
  }

  private get hasStalled(): boolean {
    const { team } = this.run;
    return this.hasFoundNothingIn(tuning.stall * (1 - team.index / team.size));
  }

  private hasFoundNothingIn(shareOfRun: number): boolean {
    const { limits, iteration, objective } = this.run;
    const clock = limits.repeatable ? iteration : limits.elapsed;
    if (objective < this.record.objective) this.record = { objective, at: clock };
    return clock - this.record.at >= shareOfRun * clock;
  }

  /** Whether the search is the better use of the time, as it is among hundreds of sites whose number is free. */
  private get isSlow(): boolean {
    const { best, objective, bound } = this.run;
    const { seconds, closed } = tuning.slowTree;
    if (!this.hasOwnTree || !best || this.hasFoundNothingIn(tuning.stall)) return false;
    return this.secondsSpent >= seconds && bound - this.firstBound < closed * (objective - this.firstBound);
  }

  private reckon(): void {
    const { limits, team } = this.run;
    const { divided, whole } = tuning.share;
    const { isSlow } = this;
    const isLastOfMany = team.size > 1 && team.index === team.size - 1;
    const share =
      (isLastOfMany || (this.isOverColumns && this.hasStalled) ? whole : divided) *
      (this.isDelayed ? tuning.delayedShare : 1) *
      (isSlow ? tuning.slowTree.share : 1);
    const saved = isSlow ? Math.min(0, this.credit.seconds) : this.credit.seconds;
    const earned = share * Math.max(0, limits.elapsed - Math.max(this.start, this.credit.at));
    this.credit = {
      seconds: Math.min(saved + earned, tuning.mostSlices * this.sliceSeconds),
      at: limits.elapsed,
    };
  }

  private learn(): void {
    const { run, inner } = this;
    if (run.best) inner.record(run.best, run.objective);
    inner.tighten(run.bound);
  }

  private tell(): void {
    const { run, inner } = this;
    run.tighten(inner.bound);
    if (inner.stoppedBy === "finished" && !inner.best)
      run.prove("infeasible", "A complete search found no way to serve every client.");
  }
}
