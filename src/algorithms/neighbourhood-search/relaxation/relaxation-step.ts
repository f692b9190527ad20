import { isQuadratic } from "../../../model/sparse.js";
import type { Outcome, Tuning } from "../../../solvers/solver.js";
import { plannedSeconds, rates } from "../adaptive/effort.js";
import type { SearchState } from "../adaptive/search-state.js";
import type { Attempt, Operator } from "../adaptive/selection.js";
import { FirstOrderGuide, SimplexGuide } from "./guides.js";
import { Pdhg } from "./pdhg.js";

const relaxationParameters = {
  /** The interior point method gets this share of the time limit, within `seconds`. */
  share: 0.08,
  seconds: [0.5, 20],
  /** The coefficients of a model that it can be hoped to solve in a second. It is not tried on more. */
  interiorRate: 1e5,
  /** The simplex method, which goes first, and the first-order method get these shares of its time. */
  simplexShare: 0.55,
  firstOrderShare: 0.4,
  /** The first-order method's claim on the time after that. */
  laterWeight: 0.3,
} as const;

/** Gives the search the relaxation that guides it. The tree's own cannot be had from the solver. */
export class RelaxationStep implements Operator {
  readonly name = "relaxation";
  private readonly state: SearchState;
  private tried = false;
  private firstOrder: Pdhg | undefined;

  constructor(state: SearchState) {
    this.state = state;
  }

  weight(): number {
    if (!this.tried) return Infinity;
    return this.firstOrder ? relaxationParameters.laterWeight : 0;
  }

  apply(_: number, stepSeconds: number): Attempt {
    if (this.firstOrder) this.refine(this.firstOrder, stepSeconds);
    else this.solve();
    this.tried = true;
    return {};
  }

  private solve(): void {
    const { state } = this;
    const { run, model } = state;
    const { share, seconds: range, interiorRate, simplexShare, firstOrderShare } = relaxationParameters;
    const seconds = Math.min(range[1], Math.max(range[0], share * plannedSeconds(run)));
    if (isQuadratic(model)) return void this.solveExactly("dual", seconds);
    const large = model.rows.values.length > interiorRate * seconds;
    // Without the clock there is no breaking off a solve that takes too long.
    if (!(large && run.limits.repeatable)) {
      if (this.solveExactly("dual", simplexShare * seconds).stoppedBy !== "time-limit") return;
      if (!large && this.solveExactly("interior", seconds).stoppedBy !== "time-limit") return;
    }
    if (run.stopped) return;
    this.firstOrder = new Pdhg(model, state.columns, state.cost);
    state.guide = new FirstOrderGuide(state, this.firstOrder);
    this.refine(this.firstOrder, firstOrderShare * seconds);
  }

  private solveExactly(algorithm: Tuning["algorithm"], seconds: number): Outcome {
    const { state } = this;
    const { run, subject } = state;
    const session = subject.solver.open(subject.model);
    try {
      const outcome = session.solve({ ...run.limits.nested(seconds), relax: true, tuning: { algorithm } });
      const { status, values, reducedCosts } = outcome;
      if (status !== "optimal" || !values) return outcome;
      state.guideBy({
        values,
        reducedCosts: reducedCosts?.map((each) => run.direction * each) ?? state.cost,
      });
      run.tighten(outcome.bound);
      // A solver that keeps no basis is too slow to dive with.
      if (session.getBasis()) state.guide = new SimplexGuide(state, session, outcome);
      return outcome;
    } finally {
      if (!state.guide) session.dispose();
    }
  }

  private refine(method: Pdhg, seconds: number): void {
    const { state } = this;
    for (const end = state.clock + seconds; state.clock < end && !state.run.stopped; )
      state.work += method.runCycle(() => state.run.stopped) / rates.coefficients;
    state.guideBy({ values: method.values.slice(), reducedCosts: method.reducedCosts });
  }
}
