import { activityRange } from "../../model/propagate.js";
import type { SparseModel } from "../../model/sparse.js";
import type { Limits } from "../../runtime/limits.js";
import { roundingTolerance } from "../../runtime/tolerances.js";
import { reciprocalScale } from "../../solvers/scaling.js";
import { type Solver, sparseVector } from "../../solvers/solver.js";
import { activityOf, type Row } from "../branch-and-cut/pool.js";
import { ContinuousKnapsack, isContinuousKnapsack, primalTolerance, simplexSolver } from "./block-solvers.js";
import type { Block, Structure } from "./structure.js";
import { type Affine, Subproblem } from "./subproblem.js";

/** A subproblem's cost is counted in this share of its median cost, which sets what the master's tolerance hides. */
const unitShare = 2 ** -6;
/** A feasibility cut is multiplied by this, so that a point which the master takes as satisfying it is feasible. */
const feasibilityScale = 16;
/** How far a point is moved towards the core point to choose among the cuts that are tight at it. */
const perturbation = 1e-4;
/** A cut counts as violated by more than this, in the master's units. */
const leastViolation = 3 * primalTolerance;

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
  private readonly subproblems: Subproblem[] = [];
  private readonly units: Float64Array;
  private readonly closedForm: boolean[];
  private readonly scratch: Affine;
  /** The latest point at which all were solved exactly, with its true θ, and all the model's columns there. */
  private settled: { readonly point: Float64Array; readonly values: Float64Array } | undefined;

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
      this.subproblems.push(new Subproblem(block, method));
    }
  }

  get knapsacks(): number {
    return this.closedForm.filter(Boolean).length;
  }

  /** The cuts that are tight at `y`, of those that `point` violates. */
  cutsFrom(y: Float64Array, point: Float64Array): Row[] {
    return this.subproblems.flatMap((_, k) => this.violatedCut(k, y, point) ?? []);
  }

  /**
   * The cuts that a point violates. A subproblem has many optimal duals at a vertex, and most give weak cuts. Solving it
   * a little towards the core point picks one that is Pareto-optimal (Magnanti and Wong 1981), in a single solve.
   * If `exact`, no cuts means that every subproblem is feasible and costs no more than its θ.
   */
  cutsAt(point: Float64Array, exact: boolean): Row[] {
    const moved = this.core.map((core, j) => point[j] + perturbation * (core - point[j]));
    return this.subproblems.flatMap((_, k) => {
      if (this.closedForm[k]) return this.violatedCut(k, point, point, exact) ?? [];
      return (
        this.violatedCut(k, moved, point) ??
        (exact ? this.violatedCut(k, point, point, true) : undefined) ??
        []
      );
    });
  }

  /** The point with the true θ and the values of all the model's columns, unless a subproblem is infeasible. */
  complete(given: Float64Array): { readonly point: Float64Array; readonly values: Float64Array } | undefined {
    const { columns, blocks } = this.structure;
    const { settled } = this;
    if (settled && columns.every((_, j) => settled.point[j] === given[j])) return settled;
    const point = given.slice();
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
    this.settled = { point, values };
    return this.settled;
  }

  dispose(): void {
    for (const subproblem of this.subproblems) subproblem.dispose();
  }

  /** With `exact`, an infeasible subproblem gives its cut however slight the violation. */
  private violatedCut(k: number, y: Float64Array, point: Float64Array, exact = false): Row | undefined {
    const subproblem = this.subproblems[k];
    const estimate = this.structure.columns.length + k;
    const cost = subproblem.solve(y);
    const feasible = cost < Infinity;
    if (y === point && feasible && !exceeds(cost / this.units[k], point[estimate])) return undefined;
    subproblem.addDualFunction(this.scratch);
    const cut = feasible ? this.takeRow(1 / this.units[k], estimate) : this.takeRow(feasibilityScale);
    if (!exact && !exceeds(cut.lower, activityOf(cut, point))) return undefined;
    this.counts[feasible ? "optimalityCuts" : "feasibilityCuts"]++;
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

function exceeds(value: number, limit: number): boolean {
  return value > limit + leastViolation + roundingTolerance * Math.abs(value);
}

function unitOf({ model }: Block): number {
  const sizes = model.cost.map(Math.abs).filter(Boolean).sort();
  return unitShare / reciprocalScale(sizes[sizes.length >> 1] ?? 1);
}

function withEstimates({ master, blocks }: Structure, units: Float64Array): SparseModel {
  const ranges = blocks.map(({ model }, k) =>
    activityRange(sparseVector([...model.cost.keys()], model.cost), 0, model).map((end) => end / units[k]),
  );
  const integer = new Uint8Array(master.cost.length + blocks.length);
  integer.set(master.integer ?? []);
  return {
    ...master,
    cost: Float64Array.from([...master.cost, ...units]),
    lower: Float64Array.from([...master.lower, ...ranges.map(([least]) => least)]),
    upper: Float64Array.from([
      ...master.upper,
      ...ranges.map(([least, most]) => (least === most ? most : Infinity)),
    ]),
    integer,
  };
}

/** Each column at the bound at which it loosens the subproblems, or between its bounds if it pulls both ways. */
function corePoint({ master, blocks }: Structure): Float64Array {
  const [rises, falls] = [new Uint8Array(master.cost.length), new Uint8Array(master.cost.length)];
  for (const { model, coupling, links } of blocks) {
    for (let i = 0; i < model.rowLower.length; i++) {
      for (let at = coupling.starts[i]; at < coupling.starts[i + 1]; at++) {
        const positive = coupling.values[at] > 0;
        if (model.rowUpper[i] < Infinity) (positive ? falls : rises)[coupling.indices[at]] = 1;
        if (model.rowLower[i] > -Infinity) (positive ? rises : falls)[coupling.indices[at]] = 1;
      }
    }
    for (const [at, column] of links.terms.indices.entries())
      (links.terms.values[at] > 0 ? falls : rises)[column] = 1;
  }
  return master.cost.map((_, j) => {
    const lower = master.lower[j] > -Infinity ? master.lower[j] : Math.min(0, master.upper[j]) - 1;
    const upper = master.upper[j] < Infinity ? master.upper[j] : Math.max(0, lower) + 1;
    return rises[j] === falls[j] ? (lower + upper) / 2 : rises[j] ? upper : lower;
  });
}
