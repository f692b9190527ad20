import { Limits, type RunOptions } from "./limits.js";
import { Random } from "./random.js";
import {
  type Progress,
  type Result,
  relativeGap,
  type Sense,
  type Status,
  type StopReason,
} from "./result.js";
import { integralityTolerance, optimalityTolerance, roundingTolerance } from "./tolerances.js";

/** What a run needs to know beyond the caller's options. */
export interface RunSetup {
  readonly sense?: Sense;
  /** Every feasible objective is a multiple of this, so bounds round to it. 0 where there is no such step. */
  readonly objectiveStep?: number;
  readonly startedAt?: number;
  /** Which of the seed's random streams to use. */
  readonly stream?: number;
}

/** A trace of this many entries is thinned to about half. That is more than a plot can show. */
const longestTrace = 400;

/** A bound may pass a solution by this share before it is false, since each leans on a solver's tolerances. */
const refutationTolerance = 10 * optimalityTolerance;

/** A solution, bound or proof that the run's other findings refute. It is a fault of whoever wrote the method. */
export class FalseClaim extends Error {
  override name = "FalseClaim";
}

/** The bookkeeping of one search: its limits, best solution, bound and trace, and the result they add up to. */
export class Run<Solution> {
  /** The time limit, the iteration limit and the stop signal. */
  readonly limits: Limits;
  /** The user's seed. */
  readonly seed: number;
  /** Random numbers from that seed. Each thread has a stream of its own. */
  readonly random: Random;
  /** The gap at which the caller is content; 0 asks for a proof. */
  readonly gap: number;
  /** Every feasible objective is a multiple of this, or it is 0. Bounds are rounded to it. */
  readonly objectiveStep: number;
  /** 1 when minimising, −1 when maximising. */
  readonly direction: 1 | -1;
  /** The best solution so far. */
  best: Solution | undefined;
  /** The best solution's objective; infinitely bad until there is one. */
  objective: number;
  /** The strongest bound so far; infinitely weak until one is given. */
  bound: number;
  /** Calls to `iterate` that returned true. */
  iteration = 0;
  /** Goes into the result as it stands at the end. */
  readonly details: Record<string, unknown> = {};

  private readonly options: RunOptions;
  private trace: Progress[] = [];
  private proof: "infeasible" | "unbounded" | undefined;
  private halted: StopReason | undefined;
  private noted: StopReason | undefined;
  private message: string | undefined;

  /** @internal */
  constructor(options: RunOptions = {}, setup: RunSetup = {}) {
    this.options = options;
    this.limits = new Limits(options, setup.startedAt);
    this.seed = options.seed ?? 1;
    this.random = new Random(this.seed, setup.stream);
    this.gap = options.gap ?? 0;
    this.objectiveStep = setup.objectiveStep ?? 0;
    this.direction = setup.sense === "maximize" ? -1 : 1;
    this.objective = this.direction * Infinity;
    this.bound = -this.direction * Infinity;
  }

  /** @internal Keeps a feasible solution if it beats the best. The caller must not change it afterwards. */
  record(solution: Solution, objective: number): boolean {
    if (!(this.direction * objective < this.direction * this.objective)) return false;
    this.best = solution;
    this.objective = objective;
    this.notify();
    return true;
  }

  /** Keeps a bound on the whole problem if it is the strongest so far. */
  tighten(bound: number): boolean {
    const rounded = this.roundBound(bound);
    if (!Number.isFinite(rounded) || this.direction * rounded <= this.direction * this.bound) return false;
    this.bound = rounded;
    this.notify();
    return true;
  }

  /** Whether a part of the problem with this bound holds nothing better than the best solution. */
  prunes(bound: number): boolean {
    if (this.best === undefined) return this.direction * bound === Infinity;
    const lead = this.direction * (this.objective - this.roundBound(bound));
    return lead <= optimalityTolerance * Math.abs(this.objective);
  }

  /** @internal Whether the best solution shows that a bound is false. */
  refutes(bound: number): boolean {
    const excess = this.direction * (bound - this.objective);
    return excess > refutationTolerance * Math.max(1, Math.abs(this.objective));
  }

  /** Ends the run with a proof that there is no solution, or no best one. */
  prove(status: "infeasible" | "unbounded", message?: string): void {
    this.proof = status;
    this.message = message;
  }

  /** Ends the run for a reason that its own limits do not show, such as a solver out of memory. */
  halt(reason: StopReason, message?: string): void {
    this.halted ??= reason;
    this.message ??= message;
  }

  /** Says why one part of the run ended. Unlike `halt`, this lets the other parts go on. */
  note(reason: StopReason, message?: string): void {
    if (this.noted === undefined || this.noted === "finished") this.noted = reason;
    this.message ??= message;
  }

  /** Why the search should end now, if it should. */
  get stoppedBy(): StopReason | undefined {
    if (this.proof || this.prunes(this.bound)) return "finished";
    const gap = this.gap > 0 ? this.progress.gap : null;
    if (gap !== null && gap <= this.gap) return "gap";
    return this.halted ?? this.limits.stoppedBy;
  }

  /** Whether a limit, the gap or a proof has ended the search. */
  get stopped(): boolean {
    return this.stoppedBy !== undefined;
  }

  /** Counts a round of the main loop: `while (run.iterate()) { ... }`. */
  iterate(): boolean {
    if (this.stopped) return false;
    if (this.iteration >= this.limits.iterations) {
      this.halt("iterations");
      return false;
    }
    this.iteration++;
    return true;
  }

  /** The objective, the bound and the gap at this moment. */
  get progress(): Progress {
    const objective = this.best === undefined ? null : this.objective;
    let bound = Number.isFinite(this.bound) && !this.proof ? this.bound : null;
    // Rounding errors may carry a bound a hair past the objective; `result` refuses anything more.
    if (bound !== null && this.direction * (bound - this.objective) > 0) bound = this.objective;
    return { seconds: this.limits.elapsed, objective, bound, gap: relativeGap(objective, bound) };
  }

  /** @internal */
  result(): Result<Solution> {
    if (this.refutation !== undefined) throw new FalseClaim(this.refutation);
    let status: Status = this.best === undefined ? "unknown" : "feasible";
    if (this.prunes(this.bound)) status = "optimal";
    return {
      status: this.proof ?? status,
      stoppedBy: this.stoppedBy ?? this.noted ?? "finished",
      ...this.progress,
      solution: this.best ?? null,
      ...(this.message === undefined ? {} : { message: this.message }),
      ...(Object.keys(this.details).length === 0 ? {} : { details: this.details }),
      trace: [...this.trace],
    };
  }

  /** @internal The result so far. Where the best solution refutes the bound or the proof, it is given without them. */
  draft(): Result<Solution> {
    if (this.refutation === undefined) return this.result();
    const run = new Run<Solution>(
      {},
      { sense: this.direction > 0 ? "minimize" : "maximize", startedAt: this.limits.startedAt },
    );
    run.record(this.best as Solution, this.objective);
    return run.result();
  }

  private get refutation(): string | undefined {
    if (this.best === undefined) return undefined;
    if (this.proof === "infeasible") return "A problem with a solution was reported as infeasible.";
    return this.refutes(this.bound)
      ? `The bound ${this.bound} is not valid: a solution has objective ${this.objective}.`
      : undefined;
  }

  private roundBound(bound: number): number {
    if (this.objectiveStep === 0 || !Number.isFinite(bound)) return bound;
    const steps = (this.direction * bound) / this.objectiveStep;
    // A bound that passes a multiple only by a rounding error stays at that multiple.
    const noise = Math.min(0.5, integralityTolerance + roundingTolerance * Math.abs(steps));
    return this.direction * Math.ceil(steps - noise) * this.objectiveStep + 0;
  }

  private notify(): void {
    const progress = this.progress;
    if (this.trace.length >= longestTrace) this.trace = thin(this.trace);
    this.trace.push(progress);
    this.options.onProgress?.(progress);
  }
}

/** Keeps the first entry, the first solution, and the last entry in each of some equal spans of time. */
function thin(trace: readonly Progress[]): Progress[] {
  const span = trace[trace.length - 1].seconds / (longestTrace / 2);
  return trace.filter(
    (entry, k) =>
      k === 0 ||
      k === trace.length - 1 ||
      (entry.objective !== null && trace[k - 1].objective === null) ||
      Math.floor(entry.seconds / span) !== Math.floor(trace[k + 1].seconds / span),
  );
}
