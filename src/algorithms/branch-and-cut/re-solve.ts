import type { Box } from "../../model/propagate.js";
import { now } from "../../runtime/limits.js";
import type { Outcome, Session } from "../../solvers/solver.js";
import { type Cut, packRows } from "./pool.js";
import type { CutSearch, Ending } from "./search.js";

/** How the solver's own search stands. */
export interface Standing {
  /** Its bound, turned to minimisation. */
  readonly bound: number;
  /** Whether its best point was rejected, so that it cannot end in a proof. */
  readonly rejected: boolean;
}

export interface ReSolveOptions {
  /** Set where the box is only a part of the problem, so that its bounds and nodes do not count. */
  readonly partial?: boolean;
  /** For all rounds together. */
  readonly nodeLimit?: number;
  readonly rounds?: number;
  /** Asked often. It ends the re-solves. */
  readonly givesUp?: (standing: Standing) => boolean;
}

/** Seconds for which a round goes on once its best point is rejected. They double each time that they run out. */
const firstGrace = 2;

export const stalemate =
  "A lazy family rejects a point that the solver cannot tell from one that satisfies its rows. Rescale the rows.";

/**
 * Hands the model with the rows found so far to the solver's own branch and cut, adds the rows that its solutions
 * violate, and repeats. Every round solves a relaxation, so its bound holds.
 */
export function reSolve(search: CutSearch, box: Box, options: ReSolveOptions = {}): Ending {
  const session = search.setting.solver.open({ ...search.model, lower: box.lower, upper: box.upper });
  try {
    return new ReSolves(search, session, box, options).run();
  } finally {
    session.dispose();
  }
}

class ReSolves {
  private readonly search: CutSearch;
  private readonly session: Session;
  private readonly box: Box;
  private readonly options: ReSolveOptions;
  private readonly loaded = new Set<Cut>();
  private found: Cut[] = [];
  private bound = -Infinity;
  /** The round's latest point, and whether it was accepted. */
  private latest: { readonly values: Float64Array; readonly accepted: boolean } | undefined;
  private grace = firstGrace;
  private restartAt = Infinity;
  private givenUp = false;
  /** What a callback threw. It must not unwind through the solver. */
  private failure: { readonly error: unknown } | undefined;

  constructor(search: CutSearch, session: Session, box: Box, options: ReSolveOptions) {
    this.search = search;
    this.session = session;
    this.box = box;
    this.options = options;
  }

  run(): Ending {
    const { search } = this;
    const { partial, rounds = Infinity } = this.options;
    let nodesLeft = Math.min(this.options.nodeLimit ?? Infinity, partial ? Infinity : search.nodesLeft);
    this.load(search.setting.pool.young());
    for (let round = 0; round < rounds && nodesLeft > 0 && !this.shouldStop(); round++) {
      const outcome = this.solveRound(nodesLeft);
      const nodes = Math.max(1, outcome.nodes);
      nodesLeft -= nodes;
      if (!partial) search.nodes += nodes;
      if (outcome.status === "unbounded") return "unbounded";
      if (outcome.status === "infeasible" || search.prunes(this.bound)) return "exhausted";
      if (outcome.status === "optimal" && this.latest?.accepted) return "exhausted";
      if (now() >= this.restartAt) this.grace *= 2;
      this.restartAt = Infinity;
      if (this.load(this.found) > 0) continue;
      if (!partial && !this.shouldStop() && nodesLeft > 0 && !this.options.givesUp)
        search.halt(outcome.stoppedBy, outcome.status === "optimal" ? stalemate : outcome.message);
      break;
    }
    return "unfinished";
  }

  private solveRound(nodesLeft: number): Outcome {
    const { search } = this;
    const { request, sign, limits } = search;
    const startedAt = now();
    const interrupts = (): boolean => this.shouldStop() || now() >= this.restartAt;
    let shown = this.bestInBox();
    this.found = [];
    this.latest = undefined;
    const outcome = this.session.solve({
      timeLimit: limits.nested().timeLimit,
      signal: {
        get aborted(): boolean {
          return interrupts();
        },
      },
      // A turn beside our own tree needs its bounds at once, and a confirmed solve holds them back.
      confirm: request.confirm && !this.options.partial && !this.options.givesUp,
      gap: request.gap,
      seed: request.seed,
      tuning: request.tuning,
      nodeLimit: nodesLeft < Infinity ? nodesLeft : undefined,
      // A start also guides the solver's heuristics, which a cutoff does not.
      start: shown,
      cutoff: shown || search.target === Infinity ? undefined : sign * search.target,
      onIncumbent: (values) => this.guard(() => this.consider(values, now() - startedAt)),
      onBound: (bound) => this.guard(() => this.tighten(bound)),
      pollSolution: () => {
        this.guard(() => search.poll());
        const best = search.best === shown ? undefined : this.bestInBox();
        shown = search.best;
        return best;
      },
    });
    if (this.failure) throw this.failure.error;
    if (outcome.values) this.consider(outcome.values, 0);
    if (outcome.status !== "unbounded") this.tighten(outcome.bound);
    return outcome;
  }

  private consider(values: Float64Array, elapsed: number): void {
    const { search } = this;
    if (this.latest?.values.every((value, j) => value === values[j])) return;
    const { accepted, cuts } = search.judge(values);
    this.latest = { values, accepted };
    for (const cut of cuts) this.found.push(cut);
    if (cuts.length > 0) search.suggest(values);
    if (accepted || search.limits.repeatable) this.restartAt = Infinity;
    else if (cuts.length > 0)
      this.restartAt = Math.min(this.restartAt, now() + Math.max(this.grace, elapsed));
  }

  private tighten(bound: number): void {
    this.bound = Math.max(this.bound, this.search.sign * bound);
    if (!this.options.partial) this.search.tighten(this.bound);
  }

  private shouldStop(): boolean {
    const { bound, latest } = this;
    this.givenUp ||= this.options.givesUp?.({ bound, rejected: latest?.accepted === false }) ?? false;
    return this.givenUp || this.failure !== undefined || this.search.stopped;
  }

  private bestInBox(): Float64Array | undefined {
    const { best, discrete, integers } = this.search;
    const { lower, upper } = this.box;
    return discrete && best && integers.every((j) => best[j] >= lower[j] && best[j] <= upper[j])
      ? best
      : undefined;
  }

  private load(cuts: readonly Cut[]): number {
    const fresh = [...new Set(cuts)].filter((cut) => !this.loaded.has(cut));
    for (const cut of fresh) this.loaded.add(cut);
    if (fresh.length > 0) this.session.addRows(packRows(fresh));
    return fresh.length;
  }

  private guard(action: () => void): void {
    try {
      if (!this.failure) action();
    } catch (error) {
      this.failure = { error };
    }
  }
}
