import { dot, objectiveValue, type SparseMatrix } from "../../model/sparse.js";
import { roundingTolerance, simplexTolerance, zeroTolerance } from "../../runtime/tolerances.js";
import type { BlockSolver, Ranges } from "./block-solvers.js";
import type { Block } from "./structure.js";

/** constant + slopes · y, over the master's columns. */
export interface Affine {
  constant: number;
  readonly slopes: Float64Array;
}

/** Says that a subproblem has no least cost. That then holds wherever it has a solution. */
export class UnboundedSubproblem extends Error {}

/** A subproblem as a function of the master's columns. */
export class BendersSubproblem {
  readonly block: Block;
  /** The solution of the latest solve. */
  readonly values: Float64Array;
  private readonly solver: BlockSolver;
  private readonly ranges: Ranges;
  private readonly duals: Float64Array;
  private readonly reducedCosts: Float64Array;
  /** The link that gives each column its bound, or −1 where that is the model's. */
  private readonly binding: { readonly lower: Int32Array; readonly upper: Int32Array };
  private feasible = true;
  /** A column whose bounds have crossed, or −1. */
  private crossed = -1;

  constructor(block: Block, solver: BlockSolver) {
    const { lower, upper, rowLower, rowUpper } = block.model;
    this.block = block;
    this.solver = solver;
    this.values = new Float64Array(lower.length);
    this.reducedCosts = new Float64Array(lower.length);
    this.duals = new Float64Array(rowLower.length);
    this.ranges = {
      lower: lower.slice(),
      upper: upper.slice(),
      rowLower: rowLower.slice(),
      rowUpper: rowUpper.slice(),
    };
    this.binding = { lower: new Int32Array(lower.length), upper: new Int32Array(lower.length) };
  }

  /** The least cost at `y`, or `Infinity` where there is no solution. */
  solve(y: Float64Array): number {
    this.moveTo(y);
    const status = this.crossed >= 0 ? "infeasible" : this.solver.solve(this.ranges, this.values, this.duals);
    if (status === "unbounded") throw new UnboundedSubproblem();
    this.feasible = status === "optimal";
    return this.feasible ? objectiveValue(this.block.model, this.values) : Infinity;
  }

  /**
   * Adds the Lagrangean function at the latest solve's multipliers π to `cut`:
   * Σᵢ πᵢ · sideᵢ(y) + Σⱼ (cⱼ − π · Aⱼ) · boundⱼ(y). For every y it is at most the least cost. After an infeasible solve
   * the costs are left out, and it is at most 0 wherever there is a solution. Inexact multipliers only weaken it.
   */
  addDualFunction(cut: Affine): void {
    if (this.crossed >= 0) {
      this.addBound(cut, this.crossed, 1);
      this.addBound(cut, this.crossed, -1);
      return;
    }
    const { duals, reducedCosts } = this;
    const { model, coupling } = this.block;
    const { starts, indices, values } = model.rows;
    if (this.feasible) reducedCosts.set(model.cost);
    else reducedCosts.fill(0);
    for (let i = 0; i < duals.length; i++) {
      const side = duals[i] > 0 ? model.rowLower[i] : model.rowUpper[i];
      if (duals[i] === 0 || !Number.isFinite(side)) continue;
      addMoving(cut, duals[i], side, coupling, i);
      for (let at = starts[i]; at < starts[i + 1]; at++) reducedCosts[indices[at]] -= duals[i] * values[at];
    }
    for (let j = 0; j < reducedCosts.length; j++)
      if (reducedCosts[j] !== 0) this.addBound(cut, j, reducedCosts[j]);
  }

  dispose(): void {
    this.solver.dispose();
  }

  /** Adds the least that weight × column j can be. */
  private addBound(cut: Affine, j: number, weight: number): void {
    const { model, links } = this.block;
    const link = weight > 0 ? this.binding.lower[j] : this.binding.upper[j];
    if (link >= 0) addMoving(cut, weight * links.ways[link], links.limits[link], links.terms, link);
    else {
      // Towards an infinite bound, a reduced cost is the rounding error of a zero.
      const bound = weight > 0 ? model.lower[j] : model.upper[j];
      if (Number.isFinite(bound)) cut.constant += weight * bound;
    }
  }

  private moveTo(y: Float64Array): void {
    const { model, coupling, links } = this.block;
    const { lower, upper, rowLower, rowUpper } = this.ranges;
    const { binding } = this;
    for (let i = 0; i < rowLower.length; i++) {
      const shift = dot(coupling, i, y);
      rowLower[i] = model.rowLower[i] - shift;
      rowUpper[i] = model.rowUpper[i] - shift;
    }
    lower.set(model.lower);
    upper.set(model.upper);
    binding.lower.fill(-1);
    binding.upper.fill(-1);
    // In a tie the link wins, as the cut then says what tightening it would cost.
    for (let k = 0; k < links.columns.length; k++) {
      const j = links.columns[k];
      const limit = links.limits[k] - dot(links.terms, k, y);
      const tie = zeroTolerance * Math.abs(limit);
      if (links.ways[k] > 0 && limit <= upper[j] + tie) {
        upper[j] = limit;
        binding.upper[j] = k;
      } else if (links.ways[k] < 0 && -limit >= lower[j] - tie) {
        lower[j] = -limit;
        binding.lower[j] = k;
      }
    }
    this.crossed = -1;
    for (let j = 0; j < lower.length; j++) {
      if (lower[j] <= upper[j]) continue;
      if (lower[j] > upper[j] + simplexTolerance + roundingTolerance * Math.abs(upper[j])) this.crossed = j;
      upper[j] = lower[j];
    }
  }
}

/** Adds weight × (constant − termsₖ · y). */
function addMoving(cut: Affine, weight: number, constant: number, terms: SparseMatrix, k: number): void {
  cut.constant += weight * constant;
  for (let at = terms.starts[k]; at < terms.starts[k + 1]; at++)
    cut.slopes[terms.indices[at]] -= weight * terms.values[at];
}
