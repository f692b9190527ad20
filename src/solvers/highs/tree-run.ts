import { now } from "../../runtime/limits.js";
import type { StopReason } from "../../runtime/result.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { wholeBounds } from "../integers.js";
import { hasWideIntegers, isTiny, sizeOf, smallModel } from "../model-size.js";
import { type Outcome, type SessionOptions, spread } from "../solver.js";
import type { LinearData, RunHooks } from "./api.js";
import { findImpliedIntegers, roundedBounds, settleImpliedIntegers } from "./integrality.js";
import { closingGap } from "./options.js";
import { type HeldModel, HighsRun } from "./run.js";

/** HiGHS's own absolute tolerance on the objective of a model with integers, in scaled units. */
const absoluteTolerance = 1e-6;
/** The search that completes a partial start is held to this many nodes, as in HiGHS itself. */
const completionNodes = 500;

/**
 * Seconds past its time limit after which HiGHS is taken to be stuck. That ends every session of the thread, so it
 * applies only where a long overrun cannot come from the size of the model.
 */
const grace = { wideIntegers: 0.3, smallModel: 1.5 };

/**
 * HiGHS 1.15 compares a solution from outside, constant included, with an incumbent whose constant presolve has
 * removed, and so drops it if that constant is positive. This much is taken off to keep the constant negative: a
 * multiple of the summed costs, within limits that leave the bound accurate to the absolute tolerance.
 */
const pollingShift = { multiple: 2 ** 10, least: 2 ** 24, most: 2 ** 30 };

/** The solve of a model with integers. */
export class TreeRun extends HighsRun {
  declare protected readonly integer: Uint8Array;
  private readonly model: LinearData;
  /** Whether the run was interrupted because the gap had closed. */
  private closed = false;
  private readonly boundsFrom = now() + (this.options.boundsAfter ?? 0);
  private boundIsNews = false;

  constructor(held: HeldModel, options: SessionOptions, integer: Uint8Array) {
    super(held, options, integer);
    this.model = held.instance.getModel();
    const model = { ...this.model, integer };
    if (sizeOf(model) <= smallModel) {
      if (hasWideIntegers(model)) this.grace = grace.wideIntegers;
      else if (options.confirm || isTiny(model.cost.length, model.rowLower.length))
        this.grace = grace.smallModel;
    }
    if (options.pollSolution) {
      const { multiple, least, most } = pollingShift;
      const costs = this.model.cost.reduce((sum, cost) => sum + Math.abs(cost), 0);
      const shift = Math.min(most, Math.max(least, Math.ceil(multiple * costs)));
      this.shift = shift + Math.max(0, Math.ceil(held.scale * held.offset));
    }
  }

  /** HiGHS knows of the integers, the rounded bounds and the shift only during this call. */
  solve(): Outcome {
    const { engine, instance, scale, offset } = this.held;
    const { model, integer } = this;
    const implied = findImpliedIntegers(model, integer);
    const declared = new Int32Array(integer);
    for (const { column } of implied) declared[column] = 1;
    const [rounded, lower, upper] = roundedBounds(model, declared);
    if (lower.some((bound, k) => bound > upper[k])) return this.infeasible;
    try {
      instance.setIntegrality(declared);
      if (rounded.length > 0) instance.setBounds(rounded, lower, upper);
      instance.setOffset(scale * offset - this.shift);
      // HiGHS would otherwise try to repair the last solve's solution.
      instance.clearSolver();
      const start = this.completeStart();
      if (start) {
        settleImpliedIntegers(model, implied, start);
        instance.setStart(start);
      }
      const outcome = this.runAndRead(this.hooks(true));
      return { ...outcome, nodes: Math.max(0, instance.getInfo("mip_node_count") ?? 0) };
    } finally {
      engine.guard(() => {
        const original = (bounds: Float64Array): Float64Array => Float64Array.from(rounded, (j) => bounds[j]);
        if (rounded.length > 0) instance.setBounds(rounded, original(model.lower), original(model.upper));
        instance.setOffset(scale * offset);
        instance.setIntegrality(undefined);
      });
    }
  }

  protected read(reason: StopReason): Outcome {
    const { direction } = this;
    const { instance, scale } = this.held;
    const stoppedBy = this.closed && reason === "interrupted" ? "finished" : reason;
    const solved = stoppedBy === "finished";
    // HiGHS's last word stands, but for a solution from outside that its presolve has made worse.
    const rival = this.shift === 0 ? direction * Infinity : this.seen.objective;
    if (solved || this.hasSolution) this.keep(instance.getSolution().values, rival);
    const limit = this.ceiling;
    const bound = Math.min(this.unscaled(instance.getInfo("mip_dual_bound") ?? -Infinity), limit);
    const noise = absoluteTolerance / Math.abs(scale);
    if (!solved || limit - bound > Math.max(noise, optimalityTolerance * Math.abs(limit))) {
      return { ...this.seen, bound: direction * bound, stoppedBy: solved ? "gap" : stoppedBy };
    }
    if (!this.seen.values) return this.infeasible;
    return { ...this.seen, status: "optimal", bound: direction * (limit - bound <= noise ? limit : bound) };
  }

  protected interruptions(): RunHooks {
    return { stopTree: () => this.mustStop };
  }

  /** HiGHS prunes at the cutoff and the incumbent, so its bound says nothing beyond them. As a minimisation. */
  private get ceiling(): number {
    return Math.min(this.direction * this.cutoff, this.direction * this.seen.objective);
  }

  /** One of HiGHS's objective values in the model's units, but still as a minimisation. */
  private unscaled(value: number): number {
    return (value + this.shift) / Math.abs(this.held.scale);
  }

  private completeStart(): Float64Array | undefined {
    const { integer, options } = this;
    if (!options.start) return undefined;
    const given = spread(options.start, integer.length).map((value, j) =>
      integer[j] ? Math.round(value) : value,
    );
    // Given a start that the cutoff rules out, HiGHS may end without a bound.
    if (given.every(Number.isFinite) && this.direction * (this.evaluate(given) - this.cutoff) >= 0)
      return undefined;
    // Given every integer column, HiGHS finds the continuous ones by a linear program if it has to.
    if (given.every((value, j) => !integer[j] || Number.isFinite(value)))
      return given.map((value) => (Number.isFinite(value) ? value : 0));

    // HiGHS can complete a partial start too, but it then reports the bounds of that restricted search as its own.
    const { engine, instance } = this.held;
    const columns = Int32Array.from(given.keys()).filter((j) => integer[j] && Number.isFinite(given[j]));
    const whole = wholeBounds({ ...this.model, integer });
    const [fixed, lower, upper] = [given, whole.lower, whole.upper].map((values) =>
      Float64Array.from(columns, (j) => values[j]),
    );
    if (columns.length === 0 || fixed.some((value, k) => value < lower[k] || value > upper[k]))
      return undefined;
    instance.setBounds(columns, fixed, fixed);
    try {
      this.attempt({ ...options, nodeLimit: completionNodes }, this.hooks(false));
    } finally {
      engine.guard(() => instance.setBounds(columns, lower, upper));
    }
    instance.clearSolver();
    return this.seen.values?.slice();
  }

  /** `whole` says whether the run searches the whole model, without which its bounds mean nothing. */
  private hooks(whole: boolean): RunHooks {
    const { direction, integer } = this;
    const { onIncumbent, onSolution, pollSolution } = this.options;
    const solution = (values: Float64Array): void => {
      const objective = values.length === integer.length ? this.evaluate(values) : NaN;
      if (direction * objective < direction * this.cutoff)
        this.shielded(() => onSolution?.(values, objective));
    };
    const offer = (): Float64Array | undefined =>
      this.shielded(() => {
        const polled = pollSolution?.();
        const values = polled && spread(polled, integer.length);
        return values && direction * this.evaluate(values) < this.ceiling ? values : undefined;
      });
    return {
      improvement: (values) => {
        if (values.length === integer.length && this.keep(values))
          this.shielded(() => onIncumbent?.(values.slice(), this.seen.objective));
      },
      stopTree: (bound) => {
        if (whole && Number.isFinite(bound)) this.noteBound(this.unscaled(bound));
        return this.mustStop || this.closed;
      },
      solution: onSolution && solution,
      offer: pollSolution && whole ? offer : undefined,
    };
  }

  private noteBound(reported: number): void {
    const { direction } = this;
    const bound = Math.min(reported, this.ceiling);
    if (this.shift !== 0 && this.seen.values)
      this.closed = this.ceiling - bound <= closingGap(this.options) * Math.abs(this.ceiling);
    if (bound > direction * this.seen.bound) {
      this.seen = { ...this.seen, bound: direction * bound };
      this.boundIsNews = true;
    }
    if (!this.boundIsNews || now() < this.boundsFrom) return;
    this.boundIsNews = false;
    this.shielded(() => this.options.onBound?.(this.seen.bound));
  }
}
