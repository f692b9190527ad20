import type { Box } from "../../model/propagate.js";
import { directionOf, objectiveValue, type SparseModel } from "../../model/sparse.js";
import { findViolations } from "../../model/violations.js";
import { Limits } from "../../runtime/limits.js";
import { Random } from "../../runtime/random.js";
import type { StopReason } from "../../runtime/result.js";
import { optimalityTolerance } from "../../runtime/tolerances.js";
import {
  emptyOutcome,
  infeasibleOutcome,
  type Outcome,
  type SessionOptions,
  type Solver,
  spread,
} from "../solver.js";
import type { Effort } from "./active-set.js";
import { numericalTrouble, solveContinuous } from "./continuous.js";
import { withoutObjective } from "./forms.js";
import { askLinearSolver, complete, type HeuristicHost, improve } from "./heuristics.js";
import { strengthen } from "./perspective.js";
import { type Reduction, reduce } from "./reduction.js";
import { type HotStart, Relaxation } from "./relaxation.js";
import { Tree, type TreeHost } from "./tree.js";

/** A search that is still open after this many nodes is worth the cost of a stronger relaxation. */
const strengthenAt = 100;
/** With more columns than this the first relaxation takes a while, so a solution is sought before it. */
const slowRoot = 1500;

/** Solves a convex model, with or without integers and ordered sets. `linear` helps to find first solutions. */
export function solveConvex(model: SparseModel, options: SessionOptions, linear: Solver): Outcome {
  const limits = new Limits({
    timeLimit: Math.max(0, options.timeLimit ?? Infinity),
    signal: options.signal,
  });
  const discrete = !options.relax && (model.integer?.includes(1) === true || (model.sets?.length ?? 0) > 0);
  const reduction = reduce(model, discrete);
  if (!reduction) return infeasibleOutcome(directionOf(model), options.cutoff);
  if (!discrete) return solveContinuous(model, reduction, limits, options.cutoff);
  return new Search({ original: model, reduction, options, limits, linear }).run();
}

interface SearchSetup {
  readonly original: SparseModel;
  readonly reduction: Reduction;
  readonly options: SessionOptions;
  readonly limits: Limits;
  readonly linear: Solver;
}

/** A tree with its limits, its best solution, and the heuristics around it. Inside, everything is minimised. */
class Search implements TreeHost, HeuristicHost {
  readonly model: SparseModel;
  readonly limits: Limits;
  readonly linear: Solver;
  cutoff: number;
  best: Float64Array | undefined;
  private readonly setup: SearchSetup;
  private readonly direction: number;
  private readonly fullEffort: Effort = { cutoff: Infinity, expired: () => this.expired() };
  private solutionCount = 0;
  private nodes = 0;
  private bound = -Infinity;
  private unbounded = false;

  constructor(setup: SearchSetup) {
    this.setup = setup;
    this.model = setup.reduction.model;
    this.limits = setup.limits;
    this.linear = setup.linear;
    this.direction = directionOf(setup.original);
    this.cutoff = setup.options.cutoff === undefined ? Infinity : this.direction * setup.options.cutoff;
  }

  expired(): boolean {
    return this.limits.expired;
  }

  offer(reduced: Float64Array): number {
    const { original, reduction, options } = this.setup;
    const values = reduction.expand(reduced);
    const objective = objectiveValue(original, values);
    if (findViolations(original, values).length > 0) return Infinity;
    if (this.direction * objective < this.cutoff) {
      this.cutoff = this.direction * objective;
      this.best = reduced.slice();
      this.solutionCount++;
      options.onIncumbent?.(values, objective);
    }
    return this.direction * objective;
  }

  searchWithin({ lower, upper }: Box, nodeLimit: number): void {
    // A gain within the tolerance is the same solution again.
    const cutoff = this.best ? this.cutoff - 1e-9 * Math.abs(this.cutoff) : this.cutoff;
    const onIncumbent = (values: Float64Array): void => void this.offer(values);
    const options = {
      ...this.limits.nested(),
      nodeLimit,
      cutoff,
      tuning: { heuristics: false },
      onIncumbent,
    };
    const { values } = solveConvex({ ...this.model, lower, upper }, options, this.linear);
    if (values) this.offer(values);
  }

  settleUnbounded({ lower, upper }: Box): boolean {
    const question = { ...withoutObjective(this.model), lower, upper };
    const { status, values } = solveConvex(question, this.limits.nested(), this.linear);
    this.unbounded ||= values !== null;
    return status !== "unknown";
  }

  run(): Outcome {
    const { model } = this;
    const { tuning, seed = 1 } = this.setup.options;
    const heuristics = tuning?.heuristics !== false;
    this.takeStart();
    const plain = new Relaxation(model);
    if (heuristics && this.cutoff === Infinity && model.cost.length > slowRoot)
      askLinearSolver(this, plain.x);
    if (this.limits.expired || this.hasEnoughSolutions) return this.conclude(this.stoppedBy);
    const solved = plain.solve(model, this.fullEffort) === "optimal";
    this.raiseBound(plain.bound);
    const root = { start: plain.save(), x: plain.x.slice(), bound: plain.bound };
    let tree = new Tree(model, plain, this);
    if (solved && this.bound < tree.threshold && this.solutionCount === 0) tree.dive();

    const random = new Random(seed);
    for (let nextHeuristic = 10, restarted = !solved; !this.unbounded; ) {
      if (this.nodes % 16 === 0) this.raiseBound(tree.bound);
      const { stoppedBy } = this;
      if (stoppedBy || !tree.advance()) {
        this.raiseBound(tree.bound);
        return this.conclude(stoppedBy);
      }
      this.nodes++;
      if (!restarted && this.nodes >= strengthenAt) {
        restarted = true;
        tree = this.strongerTree(plain, root) ?? tree;
      }
      if (heuristics && this.nodes >= nextHeuristic) {
        nextHeuristic *= 3;
        const relaxed = root.x.map((value, j) => (value + tree.relaxation.x[j]) / 2);
        const patience = 1 + Math.floor(Math.sqrt(this.nodes) / 8);
        if (this.best) improve(this, relaxed, random, patience);
        else if (this.cutoff === Infinity && askLinearSolver(this, root.x) === "infeasible") break;
      }
    }
    const { direction, nodes } = this;
    return {
      ...(this.unbounded
        ? { ...emptyOutcome(direction), status: "unbounded" }
        : infeasibleOutcome(direction)),
      nodes,
    };
  }

  private get hasEnoughSolutions(): boolean {
    return this.solutionCount >= (this.setup.options.solutionLimit ?? Infinity);
  }

  private get stoppedBy(): StopReason | undefined {
    const { gap = 0, nodeLimit = Infinity } = this.setup.options;
    if (this.best && this.cutoff - this.bound <= gap * Math.abs(this.cutoff)) return "gap";
    return (
      this.limits.stoppedBy ?? (this.nodes >= nodeLimit || this.hasEnoughSolutions ? "iterations" : undefined)
    );
  }

  private raiseBound(bound: number): void {
    const before = this.bound;
    this.bound = Math.min(Math.max(bound, before), this.cutoff);
    if (this.bound > before && this.bound < Infinity)
      this.setup.options.onBound?.(this.direction * this.bound);
  }

  private takeStart(): void {
    const { original, reduction, options } = this.setup;
    if (!options.start) return;
    const given = spread(options.start, original.cost.length);
    const start = Float64Array.from(reduction.columns, (j) =>
      original.integer?.[j] ? Math.round(given[j]) : given[j],
    );
    if (start.every(Number.isFinite)) this.offer(start);
    complete(this, start);
  }

  /** The nodes so far are thrown away only for a first bound that is clearly better. */
  private strongerTree(plain: Relaxation, root: { start: HotStart; bound: number }): Tree | undefined {
    plain.restore(root.start);
    plain.solve(this.model, this.fullEffort);
    const stronger = strengthen(this.model, plain, this.fullEffort);
    if (!stronger) return undefined;
    this.raiseBound(stronger.bound);
    const gap = Math.min(this.cutoff - root.bound, Math.abs(stronger.bound));
    if (stronger.bound - root.bound <= 0.02 * gap) return undefined;
    const tree = new Tree(this.model, stronger, this);
    tree.dive();
    return tree;
  }

  private conclude(stoppedBy: StopReason | undefined): Outcome {
    const { direction, best, cutoff, nodes } = this;
    const proved = this.bound >= cutoff - (best ? optimalityTolerance * Math.abs(cutoff) : 0);
    if (proved && !best) return { ...infeasibleOutcome(direction, direction * cutoff), nodes };
    return {
      ...emptyOutcome(direction),
      ...(best && { objective: direction * cutoff, values: this.setup.reduction.expand(best) }),
      ...(!proved && !stoppedBy && { message: numericalTrouble }),
      status: proved ? "optimal" : best ? "feasible" : "unknown",
      stoppedBy: proved ? "finished" : (stoppedBy ?? "finished"),
      bound: direction * Math.min(this.bound, cutoff),
      nodes,
    };
  }
}
