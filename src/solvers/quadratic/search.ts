import { directionOf, objectiveValue, type SparseModel } from "../../model/sparse.js";
import { findViolations } from "../../model/violations.js";
import { Limits } from "../../runtime/limits.js";
import { Random } from "../../runtime/random.js";
import type { StopReason } from "../../runtime/result.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import { wholeValues } from "../integers.js";
import { emptyOutcome, infeasibleOutcome, type Outcome, type Solver, spread } from "../solver.js";
import { numericalTrouble, solveContinuous } from "./continuous.js";
import { reduceDiscrete } from "./epigraph.js";
import { type ColumnReduction, reduce } from "./reduction.js";
import { type SearchOptions, Subproblem, type SubproblemHost } from "./subproblem.js";

/** The nodes between two looks at the bounds, and at solutions from outside. */
const reportInterval = 16;

/** Solves a convex model, with or without integers and ordered sets. `linear` helps to find first solutions. */
export function solveConvex(model: SparseModel, options: SearchOptions, linear: Solver): Outcome {
  const limits = new Limits({
    timeLimit: Math.max(0, options.timeLimit ?? Infinity),
    signal: options.signal,
  });
  const discrete = !options.relax && (model.integer?.includes(1) === true || (model.sets?.length ?? 0) > 0);
  if (discrete) {
    const reduction = reduceDiscrete(model);
    if (reduction) return new Search(model, options, limits, linear).run(reduction);
  } else {
    const reduction = reduce(model, false);
    if (reduction) return solveContinuous(model, reduction, limits, options.cutoff);
  }
  return infeasibleOutcome(directionOf(model), options.cutoff);
}

/** The limits, the best solution and the bound of a search over open subproblems. Inside, everything is minimised. */
class Search implements SubproblemHost {
  readonly options: SearchOptions;
  readonly limits: Limits;
  readonly linear: Solver;
  readonly random: Random;
  cutoff: number;
  best: Float64Array | undefined;
  unbounded = false;
  private readonly model: SparseModel;
  private readonly direction: number;
  private solutionCount = 0;
  private nodes = 0;
  private bound = -Infinity;
  private open: Subproblem[] = [];
  /** The weakest bound of the subproblems that have no node left. It is finite only if nodes were given up. */
  private closedBound = Infinity;

  constructor(model: SparseModel, options: SearchOptions, limits: Limits, linear: Solver) {
    this.model = model;
    this.options = options;
    this.limits = limits;
    this.linear = linear;
    this.random = new Random(options.seed ?? 1);
    this.direction = directionOf(model);
    this.cutoff = options.cutoff === undefined ? Infinity : this.direction * options.cutoff;
  }

  offer(values: Float64Array): number {
    if (findViolations(this.model, values).length > 0) return Infinity;
    const objective = this.direction * objectiveValue(this.model, values);
    if (objective < this.cutoff) {
      this.cutoff = objective;
      this.best = values;
      this.solutionCount++;
      this.options.onIncumbent?.(values.slice(), this.direction * objective);
    }
    return objective;
  }

  solveNested(model: SparseModel, options: SearchOptions): Outcome {
    return solveConvex(model, { ...this.limits.nested(), ...options }, this.linear);
  }

  get isOver(): boolean {
    return this.limits.expired || this.hasEnoughSolutions;
  }

  reportBound(): void {
    const before = this.bound;
    const bound = Math.min(this.closedBound, ...this.open.map((subproblem) => subproblem.bound));
    this.bound = Math.min(Math.max(bound, before), this.cutoff);
    if (this.bound > before && this.bound < Infinity) this.options.onBound?.(this.direction * this.bound);
  }

  run(reduction: ColumnReduction): Outcome {
    const { options, direction } = this;
    const whole = new Subproblem(this, reduction, { bound: -Infinity });
    this.open = [whole];
    if (options.start) whole.completeStart(this.rounded(options.start));
    whole.solveRoot();
    while (this.open.length > 0 && !this.unbounded) {
      this.poll();
      this.reportBound();
      if (this.stoppedBy) break;
      this.explore(this.open.reduce((a, b) => (b.bound < a.bound ? b : a)));
    }
    if (this.unbounded) return { ...emptyOutcome(direction), status: "unbounded", nodes: this.nodes };
    this.reportBound();
    return this.conclude(this.open.length > 0 ? this.stoppedBy : undefined);
  }

  private explore(subproblem: Subproblem): void {
    for (let count = 0; count < reportInterval && !this.stoppedBy && !this.unbounded; count++) {
      const explored = subproblem.advance();
      if (explored) this.nodes++;
      else this.closedBound = Math.min(this.closedBound, subproblem.bound);
      const successors = explored ? subproblem.review() : [];
      if (!successors) continue;
      this.open = [...this.open.filter((other) => other !== subproblem), ...successors];
      return;
    }
  }

  private get hasEnoughSolutions(): boolean {
    return this.solutionCount >= (this.options.solutionLimit ?? Infinity);
  }

  private get stoppedBy(): StopReason | undefined {
    const { gap = 0, nodeLimit = Infinity } = this.options;
    if (this.best && this.cutoff - this.bound <= gap * Math.abs(this.cutoff)) return "gap";
    return (
      this.limits.stoppedBy ?? (this.nodes >= nodeLimit || this.hasEnoughSolutions ? "iterations" : undefined)
    );
  }

  private rounded(values: ArrayLike<number>): Float64Array {
    return wholeValues(this.model, spread(values, this.model.cost.length));
  }

  private poll(): void {
    const given = this.options.pollSolution?.();
    const values = given && this.rounded(given);
    if (values?.every(Number.isFinite)) this.offer(values);
  }

  private conclude(stoppedBy: StopReason | undefined): Outcome {
    const { direction, best, cutoff, nodes } = this;
    const proved = this.bound >= cutoff - (best ? optimalityTolerance * Math.abs(cutoff) : 0);
    if (proved && !best) return { ...infeasibleOutcome(direction, direction * cutoff), nodes };
    return {
      ...emptyOutcome(direction),
      ...(best && { objective: direction * cutoff, values: best }),
      ...(!proved && !stoppedBy && { message: numericalTrouble }),
      status: proved ? "optimal" : best ? "feasible" : "unknown",
      stoppedBy: proved ? "finished" : (stoppedBy ?? "finished"),
      bound: direction * Math.min(this.bound, cutoff),
      nodes,
    };
  }
}
