import type { Run } from "../../../runtime/run.js";
import { roundingTolerance } from "../../../runtime/tolerances.js";
import { refutedClaim, solveAgainst } from "../../../solvers/checked-solve.js";
import { isTiny } from "../../../solvers/model-size.js";
import {
  type Outcome,
  provedInfeasible,
  type Session,
  type SessionOptions,
  type Solver,
} from "../../../solvers/solver.js";
import type { AdaptiveSearch } from "../adaptive-search.js";
import { plannedSeconds } from "../effort.js";
import { type Incumbent, keepStart, type SearchedModel, solverOf } from "../searched-model.js";
import type { Teammate } from "./teammate.js";
import type { Turns } from "./turns.js";

interface Sharing {
  readonly turns: Turns;
  createSearch(): AdaptiveSearch;
}

interface TreeSetting {
  readonly teammate: Teammate;
  /** Given if this thread searches too. */
  readonly sharing?: Sharing;
  /** Whether the stop signal is heard only when the event loop runs. */
  readonly mustYield?: boolean;
}

const treeParameters = {
  /** In a repeatable run, the times that the tree asks for a solution in one iteration. */
  pollsPerIteration: 8,
  /** A tree that cannot pause is started again and again. Its first slice is this share of the limit, or of nodes. */
  firstSliceShare: 0.03,
  firstSliceNodes: 200,
  /** In a repeatable run, the iterations after the first slice. */
  firstSliceIterations: 4,
  /** Each slice is this many times the last, so that the restarts waste a bounded share. */
  sliceGrowth: 2.5,
} as const;

/**
 * The solver's own branch and bound, which gives the bound and the proof. Whenever it asks for a solution from
 * outside, it trades solutions with the other threads, and may let a search of its own take a turn.
 */
export class TreeThread {
  private readonly run: Run<Float64Array>;
  private readonly subject: SearchedModel;
  private readonly setting: TreeSetting;
  private readonly solver: Solver;
  private readonly statistics = { calls: 0, wins: 0 };
  private search: AdaptiveSearch | undefined;
  private best: Incumbent | undefined;
  /** The best solution as the solver last knew it, and this thread's own that the others have yet to hear of. */
  private known: Incumbent | undefined;
  private unsent: Incumbent | undefined;
  private polls = 0;

  constructor(run: Run<Float64Array>, subject: SearchedModel, setting: TreeSetting) {
    this.run = run;
    this.subject = subject;
    this.setting = setting;
    this.solver = solverOf(subject);
  }

  async solve(): Promise<void> {
    const { run, subject, solver, setting } = this;
    const start = keepStart(subject);
    if (start?.values.every(Number.isFinite)) this.best = this.unsent = start;
    const sliced = (!solver.polls || setting.mustYield) && subject.model.integer?.includes(1);
    const session = run.stopped ? undefined : solver.open(subject.model);
    try {
      for (let scale = 1; session && !run.stopped; scale *= treeParameters.sliceGrowth) {
        const outcome = this.solveOnce(
          session,
          sliced ? this.sliceLimits(scale) : { pollSolution: () => this.poll() },
        );
        const paused = sliced && (outcome.stoppedBy === "time-limit" || outcome.stoppedBy === "iterations");
        if (paused) await this.betweenSlices(scale);
        else if (!run.stopped) run.halt(outcome.stoppedBy, outcome.message);
      }
    } finally {
      this.search?.dispose();
      session?.dispose();
    }
    // A tree that has run out of memory leaves the other threads to use up their limits.
    const limited = Math.min(run.limits.timeLimit, run.limits.iterations) < Infinity;
    setting.teammate.finished = !(limited && run.stoppedBy === "memory");
    this.trade();
  }

  private solveOnce(session: Session, limits: SessionOptions): Outcome {
    const { run, subject } = this;
    const { start, model, declared } = subject;
    this.statistics.calls++;
    this.known = this.best;
    const tiny = isTiny(model.cost.length, model.rowLower.length);
    const outcome = solveAgainst(session, declared, {
      ...run.limits.nested(),
      signal: {
        get aborted(): boolean {
          // The solver sees a proof and its time limit for itself.
          const { stoppedBy = "finished" } = run;
          return stoppedBy !== "finished" && stoppedBy !== "time-limit";
        },
      },
      gap: run.gap,
      seed: run.seed + this.statistics.calls - 1,
      start: this.best?.values ?? (start && model.cost.map((_, j) => start[j] ?? NaN)),
      onIncumbent: (values, objective) => this.found({ values, objective }),
      // A bound is held back while it may still be refuted, and the clock must not steer a repeatable run.
      confirm: tiny || !run.limits.repeatable,
      onBound:
        tiny && run.limits.repeatable ? undefined : (bound) => !run.refutes(bound) && run.tighten(bound),
      ...limits,
    });
    const { status, values, objective, bound, nodes } = outcome;
    if (values) this.found({ values, objective });
    if (status === "unbounded") run.prove(status);
    else if (status === "infeasible" && !this.best) run.prove(status, provedInfeasible);
    else if (run.refutes(bound)) run.halt("finished", refutedClaim);
    else run.tighten(status === "optimal" && bound === objective ? (this.best?.objective ?? bound) : bound);
    run.details.nodes = nodes + Number(run.details.nodes ?? 0);
    return outcome;
  }

  private sliceLimits(scale: number): SessionOptions {
    const { limits } = this.run;
    const { firstSliceNodes, firstSliceShare } = treeParameters;
    if (limits.repeatable) return { nodeLimit: Math.ceil(scale * firstSliceNodes) };
    return limits.nested(scale * Math.max(1, firstSliceShare * plannedSeconds(this.run)));
  }

  private async betweenSlices(scale: number): Promise<void> {
    const { run } = this;
    await run.limits.yieldToEvents();
    const steps = run.limits.repeatable
      ? this.iterations(scale * treeParameters.firstSliceIterations)
      : this.turn();
    for (const _ of steps) await run.limits.yieldToEvents();
  }

  private poll(): Float64Array | undefined {
    const due = ++this.polls % treeParameters.pollsPerIteration === 0;
    for (const _ of this.run.limits.repeatable ? this.iterations(due ? 1 : 0) : this.turn());
    if (this.best === this.known) return undefined;
    this.known = this.best;
    return this.best?.values;
  }

  /** Rounds in step with the other threads. */
  private *iterations(count: number): Generator<void> {
    for (let done = 0; done < count && this.run.iterate(); done++) {
      if (this.setting.sharing) this.step(this.setting.sharing);
      yield this.trade();
    }
  }

  /** As many steps as the clock allows the search. */
  private *turn(): Generator<void> {
    const { teammate, sharing } = this.setting;
    teammate.listen();
    this.takeSolutions();
    sharing?.turns.treePaused(this.search?.failures ?? 0);
    while (sharing?.turns.searchIsDue && !this.run.stopped) {
      sharing.turns.searched(this.step(sharing).failures);
      yield this.trade();
    }
  }

  private step(sharing: Sharing): AdaptiveSearch {
    this.search ??= sharing.createSearch();
    const { state } = this.search;
    const { relaxed } = this.setting.teammate;
    if (relaxed && relaxed !== state.relaxed) state.guideBy(relaxed);
    if (this.best && this.best !== state.best?.whole) this.search.receive(this.best);
    this.search.step();
    if (state.solverFailure) this.run.halt("memory", state.solverFailure);
    if (state.best && this.consider(state.best.whole)) this.unsent = state.best.whole;
    return this.search;
  }

  private found(solution: Incumbent): void {
    if (!this.consider(solution)) return;
    const echo =
      this.known &&
      Math.abs(this.known.objective - solution.objective) <= roundingTolerance * Math.abs(solution.objective);
    if (!echo) this.statistics.wins++;
    this.known = this.unsent = solution;
    this.subject.keep(solution.values, solution.objective);
    if (!this.run.limits.repeatable) this.trade();
  }

  private trade(): void {
    const statistics = { tree: { ...this.statistics }, ...this.search?.statistics };
    this.setting.teammate.exchange(statistics, { solution: this.unsent });
    this.unsent = undefined;
    this.takeSolutions();
  }

  private takeSolutions(): void {
    for (const solution of this.setting.teammate.takeSolutions()) {
      if (this.consider(solution)) this.run.record(solution.values, solution.objective);
    }
  }

  private consider(solution: Incumbent): boolean {
    const { direction } = this.run;
    if (this.best && direction * solution.objective >= direction * this.best.objective) return false;
    this.best = solution;
    return true;
  }
}
