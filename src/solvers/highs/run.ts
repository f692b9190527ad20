import { now } from "../../runtime/limits.js";
import type { StopReason } from "../../runtime/result.js";
import { mayRunAway } from "../certificates.js";
import { lineSplitter } from "../log.js";
import { emptyOutcome, infeasibleOutcome, type Outcome, type SessionOptions } from "../solver.js";
import { type HighsInstance, modelStatus, type RunHooks } from "./api.js";
import type { HighsEngine } from "./engine.js";
import { highsOptions, type OptionState } from "./options.js";

/** A model inside HiGHS, with what it takes to put HiGHS's figures back into the model's own terms. */
export interface HeldModel {
  readonly engine: HighsEngine;
  readonly instance: HighsInstance;
  readonly state: OptionState;
  readonly cost: Float64Array;
  readonly offset: number;
  /** HiGHS minimises this multiple of the objective. */
  readonly scale: number;
  readonly rowScale: Float64Array;
}

/** Thrown past the code that would go on using an engine which was ended by force. */
export class Overrun extends Error {}

const feasibleSolution = 2;

const stopReasons: Readonly<Record<number, StopReason>> = {
  [modelStatus.optimal]: "finished",
  [modelStatus.timeLimit]: "time-limit",
  [modelStatus.interrupted]: "interrupted",
  [modelStatus.objectiveTarget]: "gap",
  [modelStatus.iterationLimit]: "iterations",
  [modelStatus.solutionLimit]: "iterations",
};

export function passObjective(
  instance: HighsInstance,
  cost: Float64Array,
  offset: number,
  scale: number,
): void {
  const columns = Int32Array.from(cost.keys());
  if (cost.length > 0)
    instance.setCosts(
      columns,
      cost.map((each) => scale * each),
    );
  instance.setOffset(scale * offset);
}

/** One solve in HiGHS, and the reading of its verdict: what linear programs and trees have in common. */
export abstract class HighsRun {
  /** The best solution and bound so far, so that a crash loses nothing. */
  seen: Outcome;
  /** What a caller's callback threw. It must not unwind through HiGHS, so it is thrown again afterwards. */
  thrown: { readonly error: unknown } | undefined;
  protected readonly held: HeldModel;
  protected readonly options: SessionOptions;
  protected readonly direction: number;
  protected readonly cutoff: number;
  /** 1 for each integer column. Missing for a linear program. */
  protected readonly integer: Uint8Array | undefined;
  /** What is taken off HiGHS's objective. */
  protected shift = 0;
  /** Seconds past the time limit after which HiGHS is ended by force. */
  protected grace = Infinity;
  private readonly deadline: number;

  constructor(held: HeldModel, options: SessionOptions, integer?: Uint8Array) {
    this.held = held;
    this.options = options;
    this.integer = integer;
    this.direction = Math.sign(held.scale);
    this.cutoff = options.cutoff ?? this.direction * Infinity;
    this.deadline = options.timeLimit === undefined ? Infinity : now() + options.timeLimit;
    this.seen = emptyOutcome(this.direction);
  }

  abstract solve(): Outcome;

  /** The outcome of a run that neither failed nor proved the model infeasible or unbounded. */
  protected abstract read(stoppedBy: StopReason): Outcome;

  /** Hooks that only stop a run. */
  protected abstract interruptions(): RunHooks | undefined;

  protected runAndRead(hooks: RunHooks | undefined): Outcome {
    const { options } = this;
    let code = this.attempt(options, hooks);
    if (code < modelStatus.empty || code === modelStatus.unknown || this.restsOnPresolve(code)) {
      // Numerical trouble mostly comes from a stale basis, from presolve or from the tuning, so all three go.
      this.held.instance.clearSolver();
      code = this.attempt({ ...options, tuning: { presolve: false } }, hooks);
    }
    const doubtful =
      code === modelStatus.unboundedOrInfeasible || (this.integer && code === modelStatus.unbounded);
    if (doubtful) code = this.askFeasibility();

    if (code === modelStatus.unbounded) return { ...emptyOutcome(this.direction), status: "unbounded" };
    if (code === modelStatus.infeasible || code === modelStatus.objectiveBound) return this.infeasible;
    const stoppedBy = stopReasons[code];
    if (!stoppedBy)
      return { ...this.seen, message: "HiGHS gave up on numerical difficulties. Try rescaling the data." };
    return doubtful ? { ...this.seen, stoppedBy } : this.read(stoppedBy);
  }

  protected get infeasible(): Outcome {
    return infeasibleOutcome(this.direction, this.cutoff);
  }

  protected get hasSolution(): boolean {
    return this.held.instance.getInfo("primal_solution_status") === feasibleSolution;
  }

  protected get mustStop(): boolean {
    return this.thrown !== undefined || this.options.signal?.aborted === true;
  }

  protected attempt(options: SessionOptions, hooks: RunHooks | undefined): number {
    const { engine, instance, state, scale } = this.held;
    const timeLimit = this.deadline < Infinity ? Math.max(0, this.deadline - now()) : Infinity;
    state.apply(highsOptions(options, timeLimit, this.integer !== undefined, { scale, shift: this.shift }));
    if (timeLimit < Infinity || options.onLog) instance.zeroClocks();
    const code = engine.run(instance, options.onLog ? this.withLog(hooks) : hooks, timeLimit + this.grace);
    if (code === undefined || engine.failure) throw new Overrun();
    return code;
  }

  /** Calls the caller's code from inside HiGHS. */
  protected shielded<Value>(call: () => Value): Value | undefined {
    try {
      return this.thrown ? undefined : call();
    } catch (error) {
      this.thrown = { error };
      return undefined;
    }
  }

  /** Rounds the integer columns in place, and gives the objective. */
  protected evaluate(values: Float64Array): number {
    const { integer } = this;
    const { cost, offset } = this.held;
    let objective = offset;
    for (let j = 0; j < values.length; j++) {
      values[j] = (integer?.[j] ? Math.round(values[j]) : values[j]) + 0;
      objective += cost[j] * values[j];
    }
    return objective;
  }

  /** Takes a point as the best if it beats the cutoff and `rival`. */
  protected keep(values: Float64Array, rival = this.seen.objective): boolean {
    const { direction } = this;
    const objective = this.evaluate(values);
    if (direction * objective >= Math.min(direction * this.cutoff, direction * rival)) return false;
    this.seen = { ...this.seen, status: "feasible", objective, values };
    return true;
  }

  /** HiGHS 1.15's presolve calls some unbounded linear programs infeasible. The simplex method leaves a basis. */
  private restsOnPresolve(code: number): boolean {
    const { instance, cost } = this.held;
    if (code !== modelStatus.infeasible || this.integer || this.options.tuning?.presolve === false)
      return false;
    return (
      instance.getInfo("basis_validity") !== 1 && mayRunAway({ ...instance.getModel(), cost }, this.direction)
    );
  }

  /** With an unbounded relaxation, the model is unbounded exactly if it has a solution. */
  private askFeasibility(): number {
    const { instance, cost, offset, scale } = this.held;
    const { presolve, precise } = this.options.tuning ?? {};
    passObjective(instance, cost, offset, 0);
    const code = this.attempt(
      { nodeLimit: this.options.nodeLimit, tuning: { presolve, precise } },
      this.interruptions(),
    );
    passObjective(instance, cost, offset, scale);
    return code === modelStatus.optimal ? modelStatus.unbounded : code;
  }

  private withLog(hooks: RunHooks | undefined): RunHooks {
    const log = lineSplitter((line) => this.shielded(() => this.options.onLog?.(line)));
    const { scale } = this.held;
    const scaled = scale === 1 ? "the objective" : `${scale} times the objective`;
    if (this.shift !== 0) {
      log(`HiGHS minimises ${scaled} less ${this.shift}, so that it takes in solutions from the search.\n`);
      log('Add that to the values below, and ignore their gaps. The method "mip" gives a plain log.\n');
    } else if (scale !== 1) log(`HiGHS minimises ${scaled}.\n`);
    return { ...hooks, log };
  }
}
