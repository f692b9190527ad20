import { indices } from "../../collections/arrays.js";
import type { SparseModel } from "../../model/sparse.js";
import type { Limits } from "../../runtime/limits.js";
import type { StopReason } from "../../runtime/result.js";
import { simplexTolerance } from "../../runtime/tolerances.js";
import type { Session, Solver } from "../../solvers/solver.js";

/** The bounds and sides of a subproblem at one point of the master. */
export type Ranges = Pick<SparseModel, "lower" | "upper" | "rowLower" | "rowUpper">;

/** Solves a subproblem over ranges that are not empty. */
export interface BlockSolver {
  /** Fills in the values and the duals, or for an infeasible one Farkas's multipliers in place of the duals. */
  solve(ranges: Ranges, values: Float64Array, duals: Float64Array): "optimal" | "infeasible" | "unbounded";
  dispose(): void;
}

/** Ends the search from inside a separator, which cannot say that it does not know. */
export class Unsolved extends Error {
  readonly stoppedBy: StopReason;

  constructor(stoppedBy: StopReason, message = "") {
    super(message);
    this.stoppedBy = stoppedBy;
  }
}

/** A warm session, in which only bounds and sides change. It is opened by the first solve, so that limits hold. */
export function simplexSolver(model: SparseModel, solver: Solver, limits: Limits): BlockSolver {
  let session: Session | undefined;
  const [columns, rows] = [indices(model.cost.length), indices(model.rowLower.length)];
  return {
    solve({ lower, upper, rowLower, rowUpper }, values, duals) {
      session ??= solver.open(model);
      session.setBounds(columns, lower, upper);
      session.setRowBounds(rows, rowLower, rowUpper);
      const outcome = session.solve({ ...limits.nested(), rays: true, tuning: { presolve: false } });
      const { status } = outcome;
      if (status === "unbounded") return status;
      const multipliers = outcome.duals ?? outcome.dualRay;
      if (!multipliers) {
        const trouble = "A Benders subproblem met numerical difficulties. Try rescaling the data.";
        throw new Unsolved(outcome.stoppedBy, outcome.message ?? (limits.expired ? "" : trouble));
      }
      duals.set(multipliers);
      if (outcome.values) values.set(outcome.values);
      return outcome.values ? "optimal" : "infeasible";
    },
    dispose: () => session?.dispose(),
  };
}

/** Whether a subproblem has one row at most, and a finite bound for each column to start from. */
export function isContinuousKnapsack({ rowLower, rows, lower, upper }: SparseModel): boolean {
  if (rowLower.length === 0) return lower.every(Number.isFinite) && upper.every(Number.isFinite);
  return (
    rowLower.length === 1 &&
    rows.values.every((value, at) => Number.isFinite((value > 0 ? lower : upper)[rows.indices[at]]))
  );
}

/**
 * Dantzig's greedy rule. Each column starts where it adds least to the row, and they are moved in order of cost per unit
 * of the row, which is the same order at every point of the master. The row's dual is the ratio of the critical column.
 */
export class ContinuousKnapsack implements BlockSolver {
  private readonly cost: Float64Array;
  private readonly weights: Float64Array;
  private readonly order: Int32Array;

  constructor({ cost, rows }: SparseModel) {
    const weights = new Float64Array(cost.length);
    for (const [at, column] of rows.indices.entries()) weights[column] = rows.values[at];
    this.cost = cost;
    this.weights = weights;
    this.order = rows.indices.slice().sort((a, b) => cost[a] / weights[a] - cost[b] / weights[b] || a - b);
  }

  solve(ranges: Ranges, values: Float64Array, duals: Float64Array): "optimal" | "infeasible" | "unbounded" {
    const { cost, weights, order } = this;
    const { lower, upper } = ranges;
    let load = 0;
    for (let j = 0; j < values.length; j++) {
      values[j] = (weights[j] || cost[j]) >= 0 ? lower[j] : upper[j];
      load += weights[j] * values[j];
    }
    if (duals.length === 0) return "optimal";
    const [least, most] = [ranges.rowLower[0], ranges.rowUpper[0]];
    duals[0] = -1;
    if (load > most + simplexTolerance) return "infeasible";

    duals[0] = 0;
    for (let k = 0; k < order.length; k++) {
      const j = order[k];
      const ratio = cost[j] / weights[j];
      const wanted = (ratio < 0 ? most : least) - load;
      if (ratio >= 0 && wanted <= 0) return "optimal";
      const available = Math.abs(weights[j]) * (upper[j] - lower[j]);
      const taken = Math.max(0, Math.min(wanted, available));
      if (taken === Infinity) return "unbounded";
      values[j] += taken / weights[j];
      load += taken;
      if (wanted > available + simplexTolerance * Math.min(1, Math.abs(weights[j]))) continue;
      duals[0] = ratio;
      return "optimal";
    }
    if (load >= least - simplexTolerance) return "optimal";
    duals[0] = 1;
    return "infeasible";
  }

  dispose(): void {}
}
