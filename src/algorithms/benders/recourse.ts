import type { SparseModel } from "../../model/sparse.js";
import type { Limits } from "../../runtime/limits.js";
import { roundingTolerance, simplexTolerance } from "../../runtime/tolerances.js";
import type { Solver } from "../../solvers/solver.js";
import { activityOf, type Row } from "../branch-and-cut/pool.js";
import { ContinuousKnapsack, isContinuousKnapsack, simplexSolver } from "./block-solvers.js";
import { corePoint, unitOf, withEstimates } from "./master.js";
import type { Structure } from "./structure.js";
import { type Affine, BendersSubproblem } from "./subproblem.js";

/** A feasibility cut is multiplied by this, so that a point which the master takes as satisfying it is feasible. */
const feasibilityScale = 16;
/** How far a point is moved towards the core point to choose among the cuts that are tight at it. */
const perturbation = 1e-4;
/** A cut counts as violated by more than this, in the master's units. */
const leastViolation = 3 * simplexTolerance;
/** The most feasibility cuts that one subproblem gives on the way from a point to the core point. */
const mostSteps = 12;

/** A point of the master with its true θ, and the values of all the model's columns there. */
export interface Completed {
  readonly point: Float64Array;
  readonly values: Float64Array;
}

/**
 * The subproblems as the master sees them. Its points are its own columns y, then an estimate θ of each subproblem's
 * cost. An optimality cut bounds one θ from below, and a feasibility cut has no θ.
 */
export class Recourse {
  /** With the θ columns. */
  readonly master: SparseModel;
  /** A point at which the subproblems have much room. */
  readonly core: Float64Array;
  readonly counts = { optimalityCuts: 0, feasibilityCuts: 0 };
  private readonly structure: Structure;
  private readonly subproblems: BendersSubproblem[] = [];
  private readonly units: Float64Array;
  private readonly closedForm: boolean[];
  private readonly scratch: Affine;
  /** The latest point at which all were solved exactly, and what came of it. */
  private latest: { readonly y: Float64Array; readonly completed: Completed | undefined } | undefined;

  constructor(structure: Structure, solver: Solver, limits: Limits) {
    const { blocks, columns } = structure;
    this.structure = structure;
    this.units = Float64Array.from(blocks, unitOf);
    this.closedForm = blocks.map(({ model }) => isContinuousKnapsack(model));
    this.master = withEstimates(structure, this.units);
    this.core = corePoint(structure);
    this.scratch = { constant: 0, slopes: new Float64Array(columns.length) };
    for (const [k, block] of blocks.entries()) {
      const method = this.closedForm[k]
        ? new ContinuousKnapsack(block.model)
        : simplexSolver(block.model, solver, limits);
      this.subproblems.push(new BendersSubproblem(block, method));
    }
  }

  get knapsacks(): number {
    return this.closedForm.filter(Boolean).length;
  }

  /** The cuts that are tight at `y`, of those that `point` violates. */
  cutsFrom(y: Float64Array, point: Float64Array): Row[] {
    return this.subproblems.flatMap((_, k) => this.walk(k, y, point));
  }

  /**
   * The cuts that a point violates. A subproblem has many optimal duals at a vertex, and most give weak cuts. Solving it
   * a little towards the core point picks one that is Pareto-optimal (Magnanti and Wong 1981), in a single solve.
   * If `exact`, no cuts means that every subproblem is feasible and costs no more than its θ.
   */
  cutsAt(point: Float64Array, exact: boolean): Row[] {
    const known = exact || this.isLatest(point) ? this.complete(point)?.point : undefined;
    const moved = this.towardsCore(point, perturbation);
    return this.subproblems.flatMap((_, k) => {
      const estimate = this.structure.columns.length + k;
      if (known && !exceeds(known[estimate], point[estimate])) return [];
      const cuts = this.closedForm[k] ? [] : this.walk(k, moved, point);
      if (cuts.length > 0 || !(exact || this.closedForm[k])) return cuts;
      const cost = this.subproblems[k].solve(point);
      if (!exceeds(cost / this.units[k], point[estimate]) && cost < Infinity) return [];
      // If `exact`, an infeasible subproblem gives its cut however slight the violation.
      const cut = this.latestCut(k, cost < Infinity);
      return exact || violates(point, cut) ? [this.counted(cut)] : [];
    });
  }

  /** Undefined where a subproblem is infeasible. */
  complete(y: Float64Array): Completed | undefined {
    if (!this.isLatest(y)) this.latest = { y: y.slice(), completed: this.solveAll(y) };
    return this.latest?.completed;
  }

  dispose(): void {
    for (const subproblem of this.subproblems) subproblem.dispose();
  }

  private isLatest(point: Float64Array): boolean {
    const { latest } = this;
    return !!latest && this.structure.columns.every((_, j) => latest.y[j] === point[j]);
  }

  private solveAll(y: Float64Array): Completed | undefined {
    const { columns, blocks } = this.structure;
    const point = y.slice();
    const values = new Float64Array(
      blocks.reduce((count, block) => count + block.columns.length, columns.length),
    );
    for (const [j, column] of columns.entries()) values[column] = point[j];
    for (const [k, subproblem] of this.subproblems.entries()) {
      const cost = subproblem.solve(point);
      if (cost === Infinity) return undefined;
      point[columns.length + k] = cost / this.units[k];
      const own = subproblem.block.columns;
      for (let j = 0; j < own.length; j++) values[own[j]] = subproblem.values[j] + 0;
    }
    return { point, values };
  }

  /**
   * The cuts of one subproblem that `point` violates, from `start` on. One ray gives a weak cut and says nothing of the
   * cost. So while the subproblem is infeasible, the place moves towards the core point until the latest cut holds. That
   * is Newton's method for where the line enters the feasible region, and it ends with an optimality cut there.
   */
  private walk(k: number, start: Float64Array, point: Float64Array): Row[] {
    const cuts: Row[] = [];
    for (let y = start, step = 0; step < mostSteps; step++) {
      const feasible = this.subproblems[k].solve(y) < Infinity;
      const cut = this.latestCut(k, feasible);
      if (violates(point, cut)) cuts.push(this.counted(cut));
      if (feasible) break;
      const here = activityOf(cut, y);
      const share = (cut.lower - here) / (activityOf(cut, this.core) - here);
      if (!(share > 0 && share <= 1)) break;
      y = this.towardsCore(y, Math.min(1, share + perturbation));
    }
    return cuts;
  }

  private towardsCore(y: Float64Array, share: number): Float64Array {
    return this.core.map((core, j) => y[j] + share * (core - y[j]));
  }

  /** The cut from a subproblem's latest solve. */
  private latestCut(k: number, feasible: boolean): Row {
    this.subproblems[k].addDualFunction(this.scratch);
    const estimate = this.structure.columns.length + k;
    return feasible ? this.takeRow(1 / this.units[k], estimate) : this.takeRow(feasibilityScale);
  }

  private counted(cut: Row): Row {
    this.counts[cut.indices[0] >= this.structure.columns.length ? "optimalityCuts" : "feasibilityCuts"]++;
    return cut;
  }

  /** θ − factor × slopes · y ≥ factor × constant. It clears the scratch function. */
  private takeRow(factor: number, estimate?: number): Row {
    const { scratch, master } = this;
    const indices = estimate === undefined ? [] : [estimate];
    const values = indices.map(() => 1);
    let lower = factor * scratch.constant;
    for (let j = 0; j < scratch.slopes.length; j++) {
      const value = -factor * scratch.slopes[j];
      if (value === 0) continue;
      // What cancellation left of a zero goes to the right-hand side, at its most.
      const most = value * (value > 0 ? master.upper[j] : master.lower[j]);
      if (Math.abs(value) < 10 * roundingTolerance) lower -= Number.isFinite(most) ? most : 0;
      else {
        indices.push(j);
        values.push(value);
      }
    }
    scratch.constant = 0;
    scratch.slopes.fill(0);
    return { indices: Int32Array.from(indices), values: Float64Array.from(values), lower, upper: Infinity };
  }
}

function violates(point: Float64Array, cut: Row): boolean {
  return exceeds(cut.lower, activityOf(cut, point));
}

function exceeds(value: number, limit: number): boolean {
  return value > limit + leastViolation + roundingTolerance * Math.abs(value);
}
