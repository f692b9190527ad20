import type { MethodRun } from "../../../../framework/method-run.js";
import type { Outcome, SessionOptions } from "../../../../solvers/solver.js";
import type { CpmpSolution } from "../instance.js";

/** When a proof has to stop working: at the end of its run or of its present time slice, or for good. */
export class TimeBudget {
  readonly run: MethodRun<CpmpSolution>;
  /** When the present time slice ends, on the run's clock. */
  pauseAt = Infinity;
  /** Set when the solver has failed, which ends the proof but not the run. */
  broken = false;

  constructor(run: MethodRun<CpmpSolution>) {
    this.run = run;
  }

  get paused(): boolean {
    return this.broken || this.run.stopped || this.run.limits.elapsed >= this.pauseAt;
  }

  /** Holds a solve to the slice, or to `least` seconds if that is longer. */
  limits(least = 0): SessionOptions {
    const { limits } = this.run;
    return limits.nested(Math.max(least, this.pauseAt - limits.elapsed));
  }

  /** Takes note of a solve that gave no answer. */
  fail({ stoppedBy, message }: Pick<Outcome, "stoppedBy" | "message">): void {
    if (stoppedBy === "time-limit" || this.run.stopped) return;
    this.broken = true;
    this.run.note(
      stoppedBy,
      message ?? "The solver's tolerances are too coarse for this data. Try rescaling it.",
    );
  }
}
