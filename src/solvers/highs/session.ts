import { Growing } from "../../collections/growing.js";
import { directionOf, type SparseMatrix, type SparseModel } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import { Limits } from "../../runtime/limits.js";
import { dualRay, normalised, primalRay } from "../certificates.js";
import { solveConfirmed } from "../confirm.js";
import { faintObjective, magnification, objectiveScale, rowScales, scaleEntries } from "../scaling.js";
import {
  type Basis,
  checkIndices,
  emptyOutcome,
  type NewColumns,
  type NewRows,
  type Numbers,
  type Outcome,
  type Session,
  type SessionOptions,
  sortedSelection,
  spread,
} from "../solver.js";
import { withStart } from "../start.js";
import { type HighsInstance, isRefusal } from "./api.js";
import { coefficientLimits, findLostCoefficient, requireModerate } from "./coefficients.js";
import { failures, type HighsEngine } from "./engine.js";
import { LinearRun } from "./linear-run.js";
import { OptionState } from "./options.js";
import { type HighsRun, Overrun, passObjective } from "./run.js";
import { TreeRun } from "./tree-run.js";
import { solveWithUserOptions } from "./user-options.js";

/** New costs change the objective's scale only by more than this factor, since that means passing all costs again. */
const worthRescaling = 8;

/** A linear model inside HiGHS, which always sees it scaled and as a minimisation. */
export class HighsSession implements Session {
  private readonly engine: HighsEngine;
  private readonly direction: 1 | -1;
  private readonly offset: number;
  private readonly cost = new Growing(Float64Array);
  private readonly integer = new Growing(Uint8Array);
  private readonly rowScale = new Growing(Float64Array);
  private held: { readonly instance: HighsInstance; readonly state: OptionState } | undefined;
  /** What HiGHS's objective is a multiple of ours by; negative when maximising. */
  private scale: number;
  private costsChanged = false;
  private readonly lostCoefficient: string | undefined;

  constructor(engine: HighsEngine, source: SparseModel) {
    this.engine = engine;
    this.direction = directionOf(source);
    this.offset = source.offset ?? 0;
    this.scale = this.direction * objectiveScale(source.cost);
    this.held = engine.guard(() => {
      const instance = engine.acquire();
      instance.setOption("output_flag", false);
      return { instance, state: new OptionState(instance) };
    });
    try {
      this.cost.append(source.cost);
      this.integer.append(source.integer ?? new Uint8Array(source.cost.length));
      const [rowLower, rowUpper, rows] = this.scaleRows({
        lower: source.rowLower,
        upper: source.rowUpper,
        entries: source.rows,
      });
      requireModerate(source, rows.values);
      this.lostCoefficient = findLostCoefficient(source, rows.values);
      this.call((instance) => {
        if (rows.values.some((value) => value !== 0 && Math.abs(value) <= coefficientLimits.usual)) {
          instance.setOption("small_matrix_value", coefficientLimits.least);
        }
        const cost = source.cost.map((each) => this.scale * each);
        instance.setModel({ cost, lower: source.lower, upper: source.upper, rowLower, rowUpper, rows });
        instance.setOffset(this.scale * this.offset);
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
    if (!options.tuning?.highs) return this.solveScreened(options);
    const facts = { direction: this.direction, hasIntegers: this.integer.view().includes(1) };
    return solveWithUserOptions(options, facts, (screened) => this.solveScreened(screened));
  }

  addColumns({ cost, lower = 0, upper = Infinity, integer, entries }: NewColumns): number {
    const count = entries.starts.length - 1;
    const costs = spread(cost, count);
    const scaledCosts = costs.map((each) => this.scale * each);
    const scaled = scaleEntries(entries, (_, row) => this.rowScale.data[row]);
    this.call((instance) =>
      instance.addColumns(scaledCosts, spread(lower, count), spread(upper, count), scaled),
    );
    this.cost.append(costs);
    this.integer.repeat(integer ? 1 : 0, count);
    this.costsChanged = true;
    return this.columnCount - count;
  }

  addRows(rows: NewRows): number {
    const first = this.rowCount;
    try {
      const scaled = this.scaleRows(rows);
      this.call((instance) => instance.addRows(...scaled));
    } catch (error) {
      this.rowScale.length = first;
      throw error;
    }
    return first;
  }

  deleteColumns(columns: Numbers): void {
    const [indices] = sortedSelection(columns);
    this.change(indices, (instance) => instance.deleteColumns(indices));
    this.cost.remove(indices);
    this.integer.remove(indices);
  }

  deleteRows(rows: Numbers): void {
    const [indices] = sortedSelection(rows);
    this.change(indices, (instance) => instance.deleteRows(indices));
    this.rowScale.remove(indices);
  }

  setBounds(columns: Numbers, lower: Numbers, upper: Numbers): void {
    const [indices, low, high] = sortedSelection(columns, lower, upper);
    this.change(indices, (instance) => instance.setBounds(indices, low, high));
  }

  setRowBounds(rows: Numbers, lower: Numbers, upper: Numbers): void {
    const [indices, ...sides] = sortedSelection(rows, lower, upper);
    const [low, high] = sides.map((side) => side.map((value, k) => value * this.rowScale.data[indices[k]]));
    this.change(indices, (instance) => instance.setRowBounds(indices, low, high));
  }

  setCosts(columns: Numbers, costs: Numbers): void {
    const [indices, values] = sortedSelection(columns, costs);
    const scaled = values.map((cost) => this.scale * cost);
    this.change(indices, (instance) => instance.setCosts(indices, scaled));
    for (let k = 0; k < indices.length; k++) this.cost.data[indices[k]] = values[k];
    this.costsChanged = true;
  }

  setInteger(columns: Numbers, integer: boolean): void {
    const [indices] = sortedSelection(columns);
    // HiGHS is told of integers only for a solve, so it cannot refuse these.
    checkIndices(indices, this.columnCount, "column");
    for (const column of indices) this.integer.data[column] = integer ? 1 : 0;
  }

  getBasis(): Basis | undefined {
    return this.call((instance) =>
      instance.getInfo("basis_validity") === 1 ? instance.getBasis() : undefined,
    );
  }

  setBasis(basis: Basis): void {
    this.call((instance) => instance.setBasis(basis));
  }

  dispose(): void {
    this.engine.guard(() => this.held && this.engine.release(this.held.instance));
    this.held = undefined;
  }

  private solveScreened(options: SessionOptions): Outcome {
    const discrete = !options.relax && this.integer.view().includes(1);
    const solve = (each: SessionOptions): Outcome =>
      discrete && !each.relax ? this.solveTree(each) : this.runOnce(each, false);
    if (!options.confirm && !options.start && !options.rays) return solve(options);

    const { direction, columnCount, rowCount } = this;
    const model = (): SparseModel | undefined => this.readModel(discrete);
    const subject = {
      direction,
      columnCount,
      rowCount,
      model,
      solve,
      presolves: discrete,
      warmSolver: this.solver,
    };
    const outcome = options.confirm
      ? this.qualified(solveConfirmed(subject, options), options)
      : solve(options);
    return withStart(options.rays && !discrete ? this.withRay(outcome) : outcome, options, model);
  }

  /** A final answer says if HiGHS saw another model, and then proves no infeasibility. */
  private qualified(outcome: Outcome, { cutoff }: SessionOptions): Outcome {
    if (!this.lostCoefficient || cutoff !== undefined) return outcome;
    const { message = this.lostCoefficient } = outcome;
    return { ...(outcome.status === "infeasible" ? emptyOutcome(this.direction) : outcome), message };
  }

  private solveTree(options: SessionOptions): Outcome {
    const limits = new Limits({ timeLimit: options.timeLimit, signal: options.signal });
    const { onBound: report } = options;
    const onBound = (bound: number): void => {
      if (Math.abs(this.scale * (bound - this.offset)) >= faintObjective) report?.(bound);
    };
    const first = this.runOnce({ ...options, onBound }, true);
    const factor =
      first.values && !this.engine.failure ? magnification(this.cost.view(), first.values, this.scale) : 1;
    if (!first.values || factor <= 1) return first;

    // Most costs are penalties that the solution avoids, and they set a scale at which the others cannot be told apart.
    this.rescale(factor * this.scale);
    const second = this.runOnce({ ...options, ...limits.nested(), onBound, start: first.values }, true);
    if (second.values) return second;
    return { ...first, status: "feasible", bound: -this.direction * Infinity, stoppedBy: second.stoppedBy };
  }

  private runOnce(options: SessionOptions, discrete: boolean): Outcome {
    if (options.signal?.aborted) return { ...emptyOutcome(this.direction), stoppedBy: "interrupted" };
    if (this.costsChanged) {
      const scale = this.direction * objectiveScale(this.cost.view());
      if (Math.max(scale / this.scale, this.scale / scale) > worthRescaling) this.rescale(scale);
      this.costsChanged = false;
    }
    const { engine, offset, scale } = this;
    let run: HighsRun | undefined;
    const outcome = this.call((instance, state) => {
      const held = {
        engine,
        instance,
        state,
        offset,
        scale,
        cost: this.cost.view(),
        rowScale: this.rowScale.view(),
      };
      run = discrete ? new TreeRun(held, options, this.integer.view()) : new LinearRun(held, options);
      try {
        return run.solve();
      } catch (error) {
        if (!(error instanceof Overrun)) throw error;
        return undefined;
      }
    });
    if (run?.thrown) throw run.thrown.error;
    if (outcome) return outcome;
    const seen = run?.seen ?? emptyOutcome(this.direction);
    const stoppedBy = engine.failure === failures.overrun ? "time-limit" : "memory";
    return { ...seen, stoppedBy, message: engine.failure };
  }

  private withRay(outcome: Outcome): Outcome {
    const { status } = outcome;
    const model = (status === "infeasible" || status === "unbounded") && this.readModel(false);
    if (!model) return outcome;
    if (status === "unbounded") {
      const guess = this.call((instance) => instance.getPrimalRay());
      return { ...outcome, primalRay: primalRay(model, this.solver, guess) };
    }
    const guess = this.columnCount > 0 ? this.call((instance) => instance.getDualRay()) : undefined;
    const ray = dualRay(
      model,
      this.solver,
      guess?.map((y) => this.direction * y),
    );
    return { ...outcome, dualRay: ray && normalised(ray.map((y, i) => y * this.rowScale.data[i])) };
  }

  /** Opens further sessions in the same engine. */
  private get solver(): { open(model: SparseModel): Session } {
    return { open: (model) => new HighsSession(this.engine, model) };
  }

  /** The model as it stands, with its own objective and the scaled rows. Undefined once the engine has failed. */
  private readModel(discrete: boolean): SparseModel | undefined {
    const data = this.call((instance) => instance.getModel());
    const sense = this.direction > 0 ? "minimize" : "maximize";
    const integer = discrete ? this.integer.view().slice() : undefined;
    return data && { ...data, sense, offset: this.offset, cost: this.cost.view().slice(), integer };
  }

  private rescale(scale: number): void {
    this.scale = scale;
    this.call((instance) => passObjective(instance, this.cost.view(), this.offset, scale));
  }

  private call<Value>(action: (instance: HighsInstance, state: OptionState) => Value): Value | undefined {
    try {
      return this.engine.guard(() => {
        if (!this.held) throw new Error("This session has been disposed of.");
        return action(this.held.instance, this.held.state);
      });
    } catch (error) {
      if (!isRefusal(error)) throw error;
      throw new InputError(
        `HiGHS refused the model (${error.message}). Look for NaN, a repeated or unknown index, ` +
          "a coefficient above 1e15 or a finite bound above 1e20.",
      );
    }
  }

  private change(indices: Int32Array, action: (instance: HighsInstance) => void): void {
    if (indices.length > 0) this.call(action);
  }

  /** Chooses and records the scales of new rows, and applies them. */
  private scaleRows({
    lower,
    upper,
    entries,
  }: NewRows): [lower: Float64Array, upper: Float64Array, SparseMatrix] {
    const scales = rowScales(entries);
    const side = (values: Numbers): Float64Array =>
      spread(values, scales.length).map((value, row) => value * scales[row]);
    this.rowScale.append(scales);
    return [side(lower), side(upper), scaleEntries(entries, (row) => scales[row])];
  }
}
