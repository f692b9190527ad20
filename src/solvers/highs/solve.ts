import type { Highs, HighsCallbackMap, Model as HighsModel } from "highs";
import { now } from "../../runtime/limits.js";
import type { StopReason } from "../../runtime/result.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { emptyOutcome, infeasibleOutcome, type Outcome, type SessionOptions, spread } from "../solver.js";
import { highsOptions, type OptionState } from "./options.js";

/** A model inside HiGHS, with what it takes to put HiGHS's figures back into the model's own terms. */
export interface HeldModel {
  readonly highs: Highs;
  readonly model: HighsModel;
  readonly state: OptionState;
  readonly cost: Float64Array;
  readonly offset: number;
  /** Missing when the model is solved as a linear program. */
  readonly integer: Uint8Array | undefined;
  /** HiGHS minimises this multiple of the objective. */
  readonly scale: number;
  readonly rowScale: Float64Array;
}

/** HiGHS's own absolute tolerance on the objective of a model with integers, in scaled units. */
const absoluteTolerance = 1e-6;
/** Below this many rows and columns a linear program ends sooner than polling a signal would pay. */
const worthPolling = 5000;
/** The search that completes a partial start is held to this many nodes, as in HiGHS itself. */
const completionNodes = 500;

export function passObjective(model: HighsModel, cost: Float64Array, offset: number, scale: number): void {
  if (cost.length > 0)
    model.changeColsCost(
      { kind: "range", from: 0, to: cost.length - 1 },
      cost.map((each) => scale * each),
    );
  model.changeObjectiveOffset(scale * offset);
}

/** A figure of the last solve. Once the model has changed HiGHS only warns, and hands back whatever is in memory. */
export function readInfo(model: HighsModel, name: string): number | undefined {
  const { status, value } = model.raw.getInfoValue(name);
  return status === 0 ? Number(value) : undefined;
}

/** One solve in HiGHS, and the reading of its verdict. */
export class HighsSolve {
  /** The best solution and bound so far, so that an abort loses nothing. */
  seen: Outcome;
  private readonly held: HeldModel;
  private readonly options: SessionOptions;
  private readonly codes: Highs["constants"]["modelStatus"];
  private readonly direction: number;
  private readonly cutoff: number;
  private readonly deadline: number;

  constructor(held: HeldModel, options: SessionOptions) {
    this.held = held;
    this.options = options;
    this.codes = held.highs.constants.modelStatus;
    this.direction = Math.sign(held.scale);
    this.cutoff = options.cutoff ?? this.direction * Infinity;
    this.deadline = now() + (options.timeLimit ?? Infinity);
    this.seen = emptyOutcome(this.direction);
  }

  run(): Outcome {
    const { codes, options } = this;
    const { model, cost, integer } = this.held;
    if (options.signal?.aborted) return { ...this.seen, stoppedBy: "interrupted" };
    if (cost.length === 0) return this.solveWithoutColumns();
    if (integer) this.passStart();
    let code = this.attempt(options, this.callbacks());
    if (code < codes.empty || code === codes.unknown) {
      // Numerical trouble mostly comes from a stale basis or from presolve.
      model.clearSolver();
      code = this.attempt({ ...options, tuning: { presolve: false } }, this.callbacks());
    }
    const doubtful = code === codes.unboundedOrInfeasible || (integer && code === codes.unbounded);
    if (doubtful) code = this.askFeasibility();

    const nodes = integer ? Math.max(0, readInfo(model, "mip_node_count") ?? 0) : 0;
    if (code === codes.unbounded) return { ...emptyOutcome(this.direction), status: "unbounded", nodes };
    if (code === codes.infeasible || code === codes.objectiveBound) return { ...this.infeasible, nodes };
    const stoppedBy = this.stopReason(code);
    if (!stoppedBy)
      return { ...this.seen, message: "HiGHS gave up on numerical difficulties. Try rescaling the data." };
    if (doubtful) return { ...this.seen, stoppedBy };
    return integer ? { ...this.readDiscrete(stoppedBy), nodes } : this.readContinuous(stoppedBy);
  }

  private get infeasible(): Outcome {
    return infeasibleOutcome(this.direction, this.cutoff);
  }

  private stopReason(code: number): StopReason | undefined {
    const { codes } = this;
    if (code === codes.optimal) return "finished";
    if (code === codes.timeLimit) return "time-limit";
    if (code === codes.interrupted) return "interrupted";
    if (code === codes.objectiveTarget) return "gap";
    return code === codes.iterationLimit || code === codes.solutionLimit ? "iterations" : undefined;
  }

  private attempt(options: SessionOptions, callbacks?: HighsCallbackMap): number {
    const { highs, model, state, integer, scale } = this.held;
    const cutoff = integer && scale * (options.cutoff ?? this.direction * Infinity);
    state.apply(highsOptions({ ...options, timeLimit: this.deadline - now() }, cutoff));
    model.zeroAllClocks();
    try {
      return model.run(callbacks).modelStatus;
    } catch (error) {
      if (error instanceof highs.errors.HighsError) return this.codes.solveError;
      throw error;
    }
  }

  /** With an unbounded relaxation, the model is unbounded exactly if it has a solution. */
  private askFeasibility(): number {
    const { model, cost, offset, scale } = this.held;
    passObjective(model, cost, offset, 0);
    const code = this.attempt({}, this.interruptions());
    passObjective(model, cost, offset, scale);

    return code === this.codes.optimal ? this.codes.unbounded : code;
  }

  private readContinuous(stoppedBy: StopReason): Outcome {
    const { model, scale, rowScale } = this.held;
    const solved = stoppedBy === "finished";
    if (!solved && !this.hasSolution) return { ...this.seen, stoppedBy };
    const { colValue, colDual, rowDual } = model.getSolution();
    if (!this.keep(colValue)) return solved ? this.infeasible : { ...this.seen, stoppedBy };
    if (!solved) return { ...this.seen, stoppedBy };
    for (let j = 0; j < colDual.length; j++) colDual[j] = colDual[j] / scale + 0;
    for (let i = 0; i < rowDual.length; i++) rowDual[i] = (rowDual[i] * rowScale[i]) / scale + 0;
    return {
      ...this.seen,
      status: "optimal",
      bound: this.seen.objective,
      duals: rowDual,
      reducedCosts: colDual,
    };
  }

  private readDiscrete(stoppedBy: StopReason): Outcome {
    const { direction } = this;
    const { model, scale } = this.held;
    const solved = stoppedBy === "finished";

    if (solved || this.hasSolution) this.keep(model.getSolution().colValue, true);
    // HiGHS prunes at the cutoff, so its bound says nothing beyond that.
    const limit = Math.min(direction * this.cutoff, direction * this.seen.objective);
    const bound = Math.min((readInfo(model, "mip_dual_bound") ?? -Infinity) / Math.abs(scale), limit);
    const noise = absoluteTolerance / Math.abs(scale);
    if (!solved || limit - bound > Math.max(noise, optimalityTolerance * Math.abs(limit))) {
      return { ...this.seen, bound: direction * bound, stoppedBy: solved ? "gap" : stoppedBy };
    }
    if (!this.seen.values) return this.infeasible;
    return { ...this.seen, status: "optimal", bound: direction * (limit - bound <= noise ? limit : bound) };
  }

  private get hasSolution(): boolean {
    return (
      readInfo(this.held.model, "primal_solution_status") ===
      this.held.highs.constants.solutionStatus.feasible
    );
  }

  /** Rounds the integer columns, and takes the point as the best if it beats the cutoff and, unless `final`, the best. */
  private keep(values: Float64Array, final = false): boolean {
    const { cost, integer, offset } = this.held;
    const { direction } = this;
    let objective = offset;
    for (let j = 0; j < values.length; j++) {
      values[j] = (integer?.[j] ? Math.round(values[j]) : values[j]) + 0;
      objective += cost[j] * values[j];
    }
    if (direction * objective >= direction * this.cutoff) return false;
    if (!final && direction * objective >= direction * this.seen.objective) return false;
    this.seen = { ...this.seen, status: "feasible", objective, values };
    return true;
  }

  private solveWithoutColumns(): Outcome {
    const { rowLower, rowUpper } = this.held.model.getLp();
    const none = new Float64Array(0);
    if (rowLower.some((lower, row) => lower > 0 || rowUpper[row] < 0) || !this.keep(none))
      return this.infeasible;
    return {
      ...this.seen,
      status: "optimal",
      bound: this.seen.objective,
      duals: rowLower.fill(0),
      reducedCosts: none,
    };
  }

  private passStart(): void {
    const { model, cost, integer } = this.held;
    // HiGHS would otherwise try to repair the last solve's solution.
    model.clearSolver();
    if (!this.options.start) return;
    const given = spread(this.options.start, cost.length).map((value, j) =>
      integer?.[j] ? Math.round(value) : value,
    );
    const whole = given.every((value, j) => !integer?.[j] || Number.isFinite(value));
    // Given every integer column, HiGHS finds the continuous ones by a linear program if it has to.
    const start = whole ? given.map((value) => (Number.isFinite(value) ? value : 0)) : this.complete(given);
    if (start) model.raw.setSolution({ colValue: start });
  }

  /** HiGHS can complete a partial start too, but it then reports the bounds of that restricted search as its own. */
  private complete(given: Float64Array): Float64Array | null {
    const { model, integer } = this.held;
    const indices = Int32Array.from(given.keys()).filter((j) => integer?.[j] && Number.isFinite(given[j]));
    if (indices.length === 0) return null;
    const selection = { kind: "set", indices } as const;
    const { lower, upper } = model.getCols(selection);
    const fixed = lower.map((_, k) => given[indices[k]]);
    if (fixed.some((value, k) => value < lower[k] || value > upper[k])) return null;
    model.changeColsBounds(selection, fixed, fixed);
    this.attempt({ ...this.options, nodeLimit: completionNodes }, this.callbacks(false));
    model.changeColsBounds(selection, lower, upper);
    model.clearSolver();
    return this.seen.values;
  }

  private interruptions(): HighsCallbackMap {
    const { highs, cost, rowScale, integer } = this.held;
    const types = highs.constants.callbackType;
    const { signal } = this.options;
    const poll = (event: { interrupt(): void }): undefined => {
      if (signal?.aborted) event.interrupt();
    };
    if (integer) return { [types.mipInterrupt]: poll };
    return signal && cost.length + rowScale.length >= worthPolling
      ? { [types.simplexInterrupt]: poll, [types.ipmInterrupt]: poll }
      : {};
  }

  private callbacks(bounding = true): HighsCallbackMap {
    const { highs, cost, integer, scale } = this.held;
    if (!integer) return this.interruptions();
    const types = highs.constants.callbackType;
    const { direction } = this;
    const { signal, onBound, onIncumbent, pollSolution } = this.options;
    const offer: HighsCallbackMap[9] = (event) => {
      const values = pollSolution?.();
      if (values) event.setSolution(spread(values, cost.length));
    };
    return {
      ...(pollSolution && bounding && { [types.mipUserSolution]: offer }),
      [types.mipImprovingSolution]: ({ data: { mip_solution: values } }) => {
        if (values?.length === cost.length && this.keep(values))
          onIncumbent?.(values.slice(), this.seen.objective);
      },
      [types.mipInterrupt]: (event) => {
        if (signal?.aborted) event.interrupt();
        const reported = (event.data.mip_dual_bound ?? -Infinity) / Math.abs(scale);
        const bound = Math.min(reported, direction * this.cutoff, direction * this.seen.objective);
        if (!bounding || !Number.isFinite(reported) || bound <= direction * this.seen.bound) return;
        this.seen = { ...this.seen, bound: direction * bound };
        onBound?.(direction * bound);
      },
    };
  }
}
