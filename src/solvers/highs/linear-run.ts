import { dot } from "../../model/sparse.js";
import type { StopReason } from "../../runtime/result.js";
import { basisCode, type Outcome, type Ranging } from "../solver.js";
import type { LinearData, RunHooks } from "./api.js";
import { HighsRun } from "./run.js";

/** Below this many rows and columns a linear program ends sooner than polling a signal would pay. */
const worthPolling = 5000;

/** The solve of a linear program. */
export class LinearRun extends HighsRun {
  solve(): Outcome {
    return this.held.cost.length === 0 ? this.solveWithoutColumns() : this.runAndRead(this.interruptions());
  }

  protected interruptions(): RunHooks | undefined {
    const { cost, rowScale } = this.held;
    const polls = this.options.signal && cost.length + rowScale.length >= worthPolling;
    return polls ? { stopLinear: () => this.mustStop } : undefined;
  }

  protected read(stoppedBy: StopReason): Outcome {
    const { instance, scale, rowScale } = this.held;
    const solved = stoppedBy === "finished";
    if (!solved && !this.hasSolution) return { ...this.seen, stoppedBy };
    const { values, reducedCosts, duals } = instance.getSolution();
    if (!this.keep(values)) return solved ? this.infeasible : { ...this.seen, stoppedBy };
    if (!solved) return { ...this.seen, stoppedBy };
    for (let j = 0; j < reducedCosts.length; j++) reducedCosts[j] = reducedCosts[j] / scale + 0;
    for (let i = 0; i < duals.length; i++) duals[i] = (duals[i] * rowScale[i]) / scale + 0;
    const outcome: Outcome = {
      ...this.seen,
      status: "optimal",
      bound: this.seen.objective,
      duals,
      reducedCosts,
    };
    return this.options.ranging ? { ...outcome, ranging: this.readRanging(values) } : outcome;
  }

  private readRanging(values: Float64Array): Ranging | undefined {
    const { instance, scale, rowScale } = this.held;
    const model = instance.getModel();
    const { rows, rowLower, rowUpper } = model;
    const ranging = rows.values.length === 0 ? rangingWithoutRows(model, values) : instance.getRanging();
    if (!ranging) return undefined;
    const { sideLower, sideUpper } = ranging;
    // For a row that does not bind, HiGHS ranges its activity. Its side can move up to that, and away without end.
    instance.getBasis().rows.forEach((status, i) => {
      if (status !== basisCode.basic) return;
      const activity = dot(rows, i, values);
      const hasUpper = rowUpper[i] < Infinity || rowLower[i] === -Infinity;
      sideLower[i] = hasUpper ? activity : -Infinity;
      sideUpper[i] = hasUpper && rowLower[i] !== rowUpper[i] ? Infinity : activity;
    });
    const costs = [ranging.costLower, ranging.costUpper].map((ends) => ends.map((end) => end / scale + 0));
    const [costLower, costUpper] = scale > 0 ? costs : costs.reverse();
    const unscaled = (ends: Float64Array): Float64Array => ends.map((end, i) => end / rowScale[i] + 0);
    return { costLower, costUpper, sideLower: unscaled(sideLower), sideUpper: unscaled(sideUpper) };
  }

  private solveWithoutColumns(): Outcome {
    const { rowLower, rowUpper } = this.held.instance.getModel();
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
}

/** Where no row has a coefficient HiGHS runs no simplex method, and so has no ranges. A cost may keep its sign. */
function rangingWithoutRows({ lower, upper, rowLower }: LinearData, values: Float64Array): Ranging {
  return {
    costLower: values.map((value, j) => (value === upper[j] ? -Infinity : 0)),
    costUpper: values.map((value, j) => (value === lower[j] ? Infinity : 0)),
    sideLower: new Float64Array(rowLower.length),
    sideUpper: new Float64Array(rowLower.length),
  };
}
