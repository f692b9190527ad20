import type { Model as HighsModel, IndexSelection } from "highs";
import { Growing } from "../../model/buffers.js";
import { columnName, rowName } from "../../model/names.js";
import { directionOf, type SparseModel } from "../../model/sparse.js";
import { InputError } from "../../runtime/errors.js";
import { Limits } from "../../runtime/limits.js";
import { dualRay, normalised, primalRay } from "../rays.js";
import { faintObjective, magnification, objectiveScale, rowScales, scaleEntries } from "../scaling.js";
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
} from "../solver.js";
import { OptionState } from "./options.js";
import type { HighsRuntime } from "./runtime.js";
import { HighsSolve, passObjective, readInfo } from "./solve.js";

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
      requireModerate(source, matrix.values);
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
    if (options.relax || !this.integer.view().includes(1)) {
      const outcome = this.solveScaled(options, false);
      return options.rays ? this.withRay(outcome) : outcome;
    }
    const limits = new Limits({ timeLimit: options.timeLimit, signal: options.signal });
    const { onBound: report } = options;
    const onBound = (bound: number): void => {
      if (Math.abs(this.scale * (bound - this.offset)) >= faintObjective) report?.(bound);
    };
    const first = this.solveScaled({ ...options, onBound }, true);
    const factor = first.values && this.held ? magnification(this.cost.view(), first.values, this.scale) : 1;
    if (!first.values || factor <= 1) return first;

    // Most costs are penalties that the solution avoids, and they set a scale at which the others cannot be told apart.
    this.scale *= factor;
    this.call((model) => passObjective(model, this.cost.view(), this.offset, this.scale));
    const second = this.solveScaled({ ...options, ...limits.nested(), onBound, start: first.values }, true);
    if (second.values) return second;
    return { ...first, status: "feasible", bound: -this.direction * Infinity, stoppedBy: second.stoppedBy };
  }

  private withRay(outcome: Outcome): Outcome {
    const { status } = outcome;
    if (status !== "infeasible" && status !== "unbounded") return outcome;
    const ray = this.call((model) => {
      const {
        colCost: cost,
        colLower: lower,
        colUpper: upper,
        rowLower,
        rowUpper,
        matrix,
      } = model.getLp("csr");
      const scaled = { cost, lower, upper, rowLower, rowUpper, rows: matrix };
      const solver = { open: (auxiliary: SparseModel) => new HighsSession(this.runtime, auxiliary) };
      if (status === "unbounded") return primalRay(scaled, solver, model.raw.getPrimalRay().value?.values);
      const proof = dualRay(
        scaled,
        solver,
        cost.length > 0 ? model.raw.getDualRay().value?.values : undefined,
      );
      return proof && normalised(proof.map((y, i) => this.direction * y * this.rowScale.data[i]));
    });
    return ray ? { ...outcome, [status === "unbounded" ? "primalRay" : "dualRay"]: ray } : outcome;
  }

  private solveScaled(options: SessionOptions, discrete: boolean): Outcome {
    let solve: HighsSolve | undefined;
    const outcome = this.call((model, state) => {
      this.prepare(model, discrete);
      const data = {
        cost: this.cost.view(),
        integer: discrete ? this.integer.view() : undefined,
        rowScale: this.rowScale.view(),
        offset: this.offset,
        scale: this.scale,
      };
      solve = new HighsSolve({ highs: this.runtime.highs, model, state, ...data }, options);
      return solve.run();
    });
    const seen = solve?.seen ?? emptyOutcome(this.direction);
    return outcome ?? { ...seen, stoppedBy: "memory", message: this.runtime.failure };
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
      if (readInfo(model, "basis_validity") !== 1) return undefined;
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

  private call<Value>(action: (model: HighsModel, state: OptionState) => Value): Value | undefined {
    try {
      return this.runtime.guard(() => {
        if (!this.held) throw new Error("This session has been disposed of.");
        return action(this.held.model, this.held.options);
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

  /** Brings HiGHS's objective scale and integrality up to date. */
  private prepare(model: HighsModel, discrete: boolean): void {
    if (this.costsChanged) {
      const scale = this.direction * objectiveScale(this.cost.view());
      if (Math.abs(Math.log2(scale / this.scale)) > 3) {
        this.scale = scale;
        passObjective(model, this.cost.view(), this.offset, scale);
      }
      this.costsChanged = false;
    }
    if (discrete && this.integrality !== "current") {
      model.changeColsIntegrality(
        { kind: "range", from: 0, to: this.columnCount - 1 },
        new Int32Array(this.integer.view()),
      );
    } else if (!discrete && this.integrality !== "none") model.clearIntegrality();
    this.integrality = discrete ? "current" : "none";
  }
}

/** Names a coefficient that HiGHS would refuse even after scaling. */
function requireModerate(model: SparseModel, scaled: ArrayLike<number>): void {
  const { starts, indices, values } = model.rows;
  for (let at = 0; at < scaled.length; at++) {
    if (!(Math.abs(scaled[at]) >= 1e15)) continue;
    const row = starts.findLastIndex((start) => start <= at);
    throw new InputError(
      `Row "${rowName(model, row)}" has the coefficient ${values[at].toExponential()} on ` +
        `"${columnName(model, indices[at])}", too large beside its others. Use a smaller big-M, or other units.`,
    );
  }
}
