import { isQuadratic } from "../../../model/sparse.js";
import { plannedSeconds, rates } from "./effort.js";
import { Pdhg } from "./pdhg.js";
import type { SearchState } from "./search-state.js";
import type { Attempt, Operator } from "./selection.js";

const relaxationParameters = {
  /** The solver gets this share of the time limit for the relaxation, within `seconds`. */
  share: 0.07,
  seconds: [0.5, 20],
  /** If that is too little, the first-order method gets this share of it at once, and now and then a step more. */
  firstOrderShare: 0.5,
  laterWeight: 0.5,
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
    const { run, model, subject } = state;
    const {
      share,
      seconds: [least, most],
      firstOrderShare,
    } = relaxationParameters;
    const seconds = Math.min(most, Math.max(least, share * plannedSeconds(run)));
    const session = subject.solver.open(model);
    try {
      const { status, stoppedBy, values, reducedCosts, bound } = session.solve({
        ...run.limits.nested(seconds),
        relax: true,
      });
      if (status === "optimal" && values) {
        run.tighten(bound);
        state.guideBy({
          values,
          reducedCosts: reducedCosts?.map((each) => run.direction * each) ?? state.cost,
        });
      } else if (stoppedBy === "time-limit" && !isQuadratic(model) && !run.stopped) {
        this.firstOrder = new Pdhg(model, state.columns, state.cost);
        this.refine(this.firstOrder, firstOrderShare * seconds);
      }
    } finally {
      session.dispose();
    }
  }

  private refine(method: Pdhg, seconds: number): void {
    const { state } = this;
    const { run, model } = state;
    for (const end = state.clock + seconds; state.clock < end && !run.stopped; ) {
      const iterations = method.runCycle(() => run.stopped);
      state.work += (2 * iterations * (model.rows.values.length + model.cost.length)) / rates.coefficients;
    }
    state.guideBy({ values: method.values.slice(), reducedCosts: method.reducedCosts });
  }
}
