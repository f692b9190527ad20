import type { HighsCallbackMap, Model as HighsModel, IndexSelection } from "highs";
import { Growing } from "../model/buffers.js";
import { directionOf, type SparseModel } from "../model/sparse.js";
import { InputError } from "../run/errors.js";
import { now } from "../run/limits.js";
import { optimalityTolerance, type StopReason } from "../run/result.js";
import { highsOptions, OptionState } from "./highs-options.js";
import type { HighsRuntime } from "./highs-runtime.js";
import { objectiveScale, rowScales, scaleEntries } from "./scaling.js";
import {
  type Basis,
  emptyOutcome,
  type NewColumns,
  type NewRows,
  type Numbers,
  type Outcome,
  type Session,
  type SessionOptions,
  sortedSelection,
  spread,
} from "./solver.js";

/** HiGHS's own absolute tolerance on the objective of a model with integers, in scaled units. */
const absoluteTolerance = 1e-6;
/** Below this many rows and columns a linear program ends sooner than polling a signal would pay. */
const worthPolling = 5000;

/** A linear model inside HiGHS, which always sees it scaled and as a minimisation. */
export class HighsSession implements Session {
  private readonly runtime: HighsRuntime;
  private readonly direction: 1 | -1;
  private readonly offset: number;
  private readonly cost = new Growing(Float64Array);
  private readonly integer = new Growing(Uint8Array);
  private readonly rowScale = new Growing(Float64Array);
  private held: { readonly model: HighsModel; readonly options: OptionState } | undefined;
  /** What HiGHS's objective is a multiple of ours by; negative when maximising. */
  private scale: number;
  private costsChanged = false;
  /** Whether HiGHS has been told of the integer columns, and whether that is out of date. */
  private integrality: "none" | "current" | "stale" = "none";

  constructor(runtime: HighsRuntime, source: SparseModel) {
    this.runtime = runtime;
    this.direction = directionOf(source);
    this.offset = source.offset ?? 0;
    this.scale = this.direction * objectiveScale(source.cost);
    this.held = runtime.guard(() => {
      const model = runtime.highs.createModel();
      model.options.set("output_flag", false);
      return { model, options: new OptionState(model) };
    });
    try {
      this.cost.append(source.cost);
      this.integer.append(source.integer ?? new Uint8Array(source.cost.length));
      const { lower, upper, matrix } = this.scaleRows({
        lower: source.rowLower,
        upper: source.rowUpper,
        entries: source.rows,
      });
      this.call((model) => {
        if (matrix.values.some((value) => value !== 0 && Math.abs(value) <= 1e-9)) {
          model.options.set("small_matrix_value", 1e-12);
        }
        model.passModel({
          numCols: this.columnCount,
          numRows: this.rowCount,
          offset: this.scale * this.offset,
          colCost: source.cost.map((cost) => this.scale * cost),
          colLower: source.lower,
          colUpper: source.upper,
          rowLower: lower,
          rowUpper: upper,
          matrix,
        });
      });
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  get columnCount(): number {
    return this.cost.length;
  }

  get rowCount(): number {
    return this.rowScale.length;
  }

  solve(options: SessionOptions = {}): Outcome {
    const seen = { outcome: emptyOutcome(this.direction) };
    const outcome = this.call((model) => this.run(model, options, seen));
    return outcome ?? { ...seen.outcome, stoppedBy: "memory", message: this.runtime.failure };
  }

  addColumns({ cost, lower = 0, upper = Infinity, integer, entries }: NewColumns): number {
    const count = entries.starts.length - 1;
    const costs = spread(cost, count);
    const scaled = scaleEntries(entries, (_, row) => this.rowScale.data[row]);
    this.call((model) =>
      model.addCols({
        cost: costs.map((each) => this.scale * each),
        lower: spread(lower, count),
        upper: spread(upper, count),
        matrix: { format: "csc", numRows: this.rowCount, numCols: count, ...scaled },
      }),
    );
    this.cost.append(costs);
    this.integer.repeat(integer ? 1 : 0, count);
    this.costsChanged = true;
    if (integer && this.integrality === "current") this.integrality = "stale";
    return this.columnCount - count;
  }

  addRows(rows: NewRows): number {
    const first = this.rowCount;
    try {
      const scaled = this.scaleRows(rows);
      this.call((model) => model.addRows(scaled));
    } catch (error) {
      this.rowScale.length = first;
      throw error;
    }
    return first;
  }

  deleteColumns(columns: Numbers): void {
    const [indices] = sortedSelection(columns);
    this.change(indices, (model, selection) => model.deleteCols(selection));
    this.cost.remove(indices);
    this.integer.remove(indices);
  }

  deleteRows(rows: Numbers): void {
    const [indices] = sortedSelection(rows);
    this.change(indices, (model, selection) => model.deleteRows(selection));
    this.rowScale.remove(indices);
  }

  setBounds(columns: Numbers, lower: Numbers, upper: Numbers): void {
    const [indices, low, high] = sortedSelection(columns, lower, upper);
    this.change(indices, (model, selection) => model.changeColsBounds(selection, low, high));
  }

  setRowBounds(rows: Numbers, lower: Numbers, upper: Numbers): void {
    const [indices, ...sides] = sortedSelection(rows, lower, upper);
    const [low, high] = sides.map((side) => side.map((value, k) => value * this.rowScale.data[indices[k]]));
    this.change(indices, (model, selection) => model.changeRowsBounds(selection, low, high));
  }

  setCosts(columns: Numbers, costs: Numbers): void {
    const [indices, values] = sortedSelection(columns, costs);
    const scaled = values.map((cost) => this.scale * cost);
    this.change(indices, (model, selection) => model.changeColsCost(selection, scaled));
    for (let k = 0; k < indices.length; k++) this.cost.data[indices[k]] = values[k];
    this.costsChanged = true;
  }

  setInteger(columns: Numbers, integer: boolean): void {
    for (const column of sortedSelection(columns)[0]) this.integer.data[column] = integer ? 1 : 0;
    if (this.integrality === "current") this.integrality = "stale";
  }

  getBasis(): Basis | undefined {
    return this.call((model) => {
      if (model.info.get("basis_validity") !== 1) return undefined;
      const { colStatus, rowStatus } = model.getBasis();
      return { columns: colStatus, rows: rowStatus };
    });
  }

  setBasis({ columns, rows }: Basis): void {
    this.call((model) => model.setBasis({ colStatus: columns, rowStatus: rows }));
  }

  dispose(): void {
    this.runtime.guard(() => this.held?.model.dispose());
    this.held = undefined;
  }

  private call<Value>(action: (model: HighsModel) => Value): Value | undefined {
    try {
      return this.runtime.guard(() => {
        if (!this.held) throw new Error("This session has been disposed of.");
        return action(this.held.model);
      });
    } catch (error) {
      if (!(error instanceof this.runtime.highs.errors.HighsError)) throw error;
      throw new InputError(
        `HiGHS refused the model (${error.message}). Look for NaN, a repeated or unknown index, ` +
          "a coefficient above 1e15 or a finite bound above 1e20.",
      );
    }
  }

  private change(indices: Int32Array, action: (model: HighsModel, selection: IndexSelection) => void): void {
    if (indices.length > 0) this.call((model) => action(model, { kind: "set", indices }));
  }

  /** Chooses and records the scales of new rows, and puts the rows in HiGHS's form. */
  private scaleRows({ lower, upper, entries }: NewRows): Parameters<HighsModel["addRows"]>[0] {
    const scales = rowScales(entries);
    const side = (values: Numbers): Float64Array =>
      spread(values, scales.length).map((value, row) => value * scales[row]);
    this.rowScale.append(scales);
    const scaled = scaleEntries(entries, (row) => scales[row]);
    return {
      lower: side(lower),
      upper: side(upper),
      matrix: { format: "csr", numRows: scales.length, numCols: this.columnCount, ...scaled },
    };
  }

  private get allColumns(): IndexSelection {
    return { kind: "range", from: 0, to: this.columnCount - 1 };
  }

  private passObjective(model: HighsModel, scale: number): void {
    model.changeColsCost(
      this.allColumns,
      this.cost.view().map((cost) => scale * cost),
    );
    model.changeObjectiveOffset(scale * this.offset);
  }

  /** Brings HiGHS's objective scale and integrality up to date. */
  private prepare(model: HighsModel, discrete: boolean): void {
    if (this.costsChanged) {
      const scale = this.direction * objectiveScale(this.cost.view());
      if (Math.abs(Math.log2(scale / this.scale)) > 3) {
        this.scale = scale;
        this.passObjective(model, scale);
      }
      this.costsChanged = false;
    }
    if (discrete && this.integrality !== "current") {
      model.changeColsIntegrality(this.allColumns, new Int32Array(this.integer.view()));
    } else if (!discrete && this.integrality !== "none") model.clearIntegrality();
    this.integrality = discrete ? "current" : "none";
  }

  /** Keeps `seen` up to date, so that an abort loses nothing. */
  private run(model: HighsModel, options: SessionOptions, seen: { outcome: Outcome }): Outcome {
    const { direction } = this;
    const { modelStatus: codes } = this.runtime.highs.constants;
    const cutoff = options.cutoff ?? direction * Infinity;
    const infeasible: Outcome = { ...seen.outcome, status: "infeasible", bound: cutoff };
    if (options.signal?.aborted) return { ...seen.outcome, stoppedBy: "interrupted" };
    if (this.columnCount === 0) return this.solveWithoutColumns(model, cutoff) ?? infeasible;

    const discrete = !options.relax && this.integer.view().includes(1);
    this.prepare(model, discrete);
    const deadline = now() + (options.timeLimit ?? Infinity);
    const attempt = (callbacks: HighsCallbackMap, extra?: SessionOptions): number => {
      const limited = { ...options, ...extra, timeLimit: deadline - now() };
      this.held?.options.apply(highsOptions(limited, discrete ? this.scale * cutoff : undefined));
      model.zeroAllClocks();
      try {
        return model.run(callbacks).modelStatus;
      } catch (error) {
        if (error instanceof this.runtime.highs.errors.HighsError) return codes.solveError;
        throw error;
      }
    };
    if (discrete) this.passStart(model, options.start);
    const callbacks = this.callbacks(options, discrete, seen);
    let code = attempt(callbacks);
    if (code < codes.empty || code === codes.unknown) {
      // Numerical trouble mostly comes from a stale basis or from presolve.
      model.clearSolver();
      code = attempt(callbacks, { tuning: { presolve: false } });
    }
    if (code === codes.unboundedOrInfeasible || (discrete && code === codes.unbounded)) {
      this.passObjective(model, 0);
      this.held?.options.apply(highsOptions({ timeLimit: deadline - now() }, undefined));
      code = model.run().modelStatus;
      this.passObjective(model, this.scale);
      if (code === codes.optimal) code = codes.unbounded;
      else if (code !== codes.infeasible) return { ...seen.outcome, stoppedBy: "time-limit" };
    }
    if (code === codes.unbounded) return { ...emptyOutcome(direction), status: "unbounded" };

    const nodes = discrete ? Math.max(0, Number(model.info.get("mip_node_count"))) : 0;
    const stops: Record<number, StopReason> = {
      [codes.timeLimit]: "time-limit",
      [codes.interrupted]: "interrupted",
      [codes.iterationLimit]: "iterations",
      [codes.solutionLimit]: "iterations",
      [codes.objectiveTarget]: "gap",
    };
    if (code === codes.infeasible || code === codes.objectiveBound) return { ...infeasible, nodes };
    const solved = code === codes.optimal;
    if (!solved && !stops[code]) {
      return { ...seen.outcome, message: "HiGHS gave up on numerical difficulties. Try rescaling the data." };
    }

    let outcome: Outcome = { ...seen.outcome, stoppedBy: stops[code] ?? "finished", nodes };
    if (solved || model.info.get("primal_solution_status") === 2) {
      const { colValue, colDual, rowDual } = model.getSolution();
      const objective = this.settle(colValue, discrete);
      if (direction * objective < direction * cutoff) {
        outcome = { ...outcome, status: "feasible", objective, values: colValue };
      }
      if (solved && !discrete) {
        if (!outcome.values) return infeasible;
        for (let j = 0; j < colDual.length; j++) colDual[j] = colDual[j] / this.scale + 0;
        for (let i = 0; i < rowDual.length; i++)
          rowDual[i] = (rowDual[i] * this.rowScale.data[i]) / this.scale + 0;
        return { ...outcome, status: "optimal", bound: objective, duals: rowDual, reducedCosts: colDual };
      }
    }
    if (!discrete) return outcome;

    // HiGHS prunes at the cutoff, so its bound says nothing beyond that.
    const limit = Math.min(direction * cutoff, direction * outcome.objective);
    const bound = Math.min(Number(model.info.get("mip_dual_bound")) / Math.abs(this.scale), limit);
    const slack = limit - bound;
    const noise = absoluteTolerance / Math.abs(this.scale);
    if (solved && slack <= Math.max(noise, optimalityTolerance * Math.abs(limit))) {
      if (!outcome.values) return { ...infeasible, nodes };
      return { ...outcome, status: "optimal", bound: direction * (slack <= noise ? limit : bound) };
    }
    return { ...outcome, bound: direction * bound, stoppedBy: solved ? "gap" : outcome.stoppedBy };
  }

  private solveWithoutColumns(model: HighsModel, cutoff: number): Outcome | undefined {
    const { rowLower, rowUpper } = model.getLp();
    if (rowLower.some((lower, row) => lower > 0 || rowUpper[row] < 0)) return undefined;
    if (this.direction * this.offset >= this.direction * cutoff) return undefined;
    return {
      ...emptyOutcome(this.direction),
      status: "optimal",
      objective: this.offset,
      bound: this.offset,
      values: new Float64Array(0),
      duals: new Float64Array(this.rowCount),
      reducedCosts: new Float64Array(0),
    };
  }

  private passStart(model: HighsModel, start: ArrayLike<number> | undefined): void {
    // HiGHS would otherwise try to repair the last solve's solution.
    model.clearSolver();
    if (!start) return;
    const values = spread(start, this.columnCount);
    const indices = Int32Array.from(values.keys()).filter((j) => Number.isFinite(values[j]));
    // The raw calls report a start outside the bounds by their status, and it is then ignored.
    if (indices.length === values.length) model.raw.setSolution({ colValue: values });
    else if (indices.length > 0) {
      model.raw.setSparseSolution({ indices, values: Float64Array.from(indices, (j) => values[j]) });
    }
  }

  private callbacks(
    options: SessionOptions,
    discrete: boolean,
    seen: { outcome: Outcome },
  ): HighsCallbackMap {
    const { callbackType: types } = this.runtime.highs.constants;
    const { signal, onBound, onIncumbent } = options;
    const { direction } = this;
    const cutoff = direction * (options.cutoff ?? direction * Infinity);
    const poll = (event: { interrupt(): void }): undefined => {
      if (signal?.aborted) event.interrupt();
    };
    if (!discrete) {
      const polled = signal && this.rowCount + this.columnCount >= worthPolling;
      return polled ? { [types.simplexInterrupt]: poll, [types.ipmInterrupt]: poll } : {};
    }
    return {
      [types.mipImprovingSolution]: ({ data: { mip_solution: values } }) => {
        if (values?.length !== this.columnCount) return;
        const objective = this.settle(values, true);
        if (direction * objective >= Math.min(cutoff, direction * seen.outcome.objective)) return;
        seen.outcome = { ...seen.outcome, status: "feasible", objective, values };
        onIncumbent?.(values.slice(), objective);
      },
      [types.mipInterrupt]: (event) => {
        poll(event);
        const reported = (event.data.mip_dual_bound ?? -Infinity) / Math.abs(this.scale);
        const bound = Math.min(reported, cutoff, direction * seen.outcome.objective);
        if (!Number.isFinite(bound) || bound <= direction * seen.outcome.bound) return;
        seen.outcome = { ...seen.outcome, bound: direction * bound };
        onBound?.(direction * bound);
      },
    };
  }

  /** Rounds the integer columns, and returns the objective in our own units. */
  private settle(values: Float64Array, discrete: boolean): number {
    let objective = this.offset;
    for (let j = 0; j < values.length; j++) {
      values[j] = (discrete && this.integer.data[j] ? Math.round(values[j]) : values[j]) + 0;
      objective += this.cost.data[j] * values[j];
    }
    return objective;
  }
}
