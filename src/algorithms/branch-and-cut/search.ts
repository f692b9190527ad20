import type { Separator } from "../../model/separators.js";
import {
  directionOf,
  integerColumns,
  isQuadratic,
  objectiveValue,
  type SparseModel,
} from "../../model/sparse.js";
import { findViolations } from "../../model/violations.js";
import { Run } from "../../runtime/run.js";
import {
  fractionality,
  integralityTolerance,
  optimalityTolerance,
  roundingTolerance,
} from "../../runtime/tolerances.js";
import {
  emptyOutcome,
  infeasibleOutcome,
  type Outcome,
  type SessionOptions,
  type Solver,
} from "../../solvers/solver.js";
import { objectiveStep } from "../objective-step.js";
import type { Cut, CutPool } from "./pool.js";

/** Builds a solution from a point of the relaxation. It may leave columns out, or give NaN for them. */
export type Heuristic = (values: Float64Array) => ArrayLike<number> | undefined;

/** All that a search needs beside its model and its limits. */
export interface Setting {
  readonly solver: Solver;
  readonly separators: readonly Separator[];
  /** It may outlive the search, as its rows hold for the whole problem. */
  readonly pool: CutPool;
  readonly heuristic?: Heuristic;
  /** The columns that the lazy families expect to be whole, even if a driver has relaxed some. */
  readonly whole?: Uint8Array;
}

/** What became of an integer point. With no cuts and not accepted, it fails the model's own rows. */
export interface Verdict {
  readonly accepted: boolean;
  readonly cuts: readonly Cut[];
}

/** How a part of the search ended. "exhausted" means that its part holds nothing better than the best solution. */
export type Ending = "exhausted" | "unfinished" | "unbounded";

/** A bound this far past a multiple of the objective's step, as a share of the step, is taken to be past it. */
const stepMargin = 1e-3;
/** Beyond this many steps, a linear program's rounding errors may reach half a step. */
const mostSteps = 1e11;

/**
 * What the tree, the re-solves and the heuristics of one solve share. Every solution passes through here, so none is
 * kept that a lazy family has not accepted. Objectives and bounds are turned to minimisation.
 */
export class CutSearch extends Run<Float64Array> {
  readonly model: SparseModel;
  readonly setting: Setting;
  readonly request: SessionOptions;
  /** 1 when the model minimises, −1 when it maximises. */
  readonly sign: 1 | -1;
  readonly integers: Int32Array;
  /** Whether a solver would have to branch. */
  readonly discrete: boolean;
  /** Partial or infeasible points from outside, which wait to be completed. */
  readonly pending: Float64Array[] = [];
  /** A node whose bound reaches this holds nothing of interest. */
  threshold = Infinity;
  /** Those of the whole problem's trees. Heuristics count their own. */
  nodes = 0;
  /** How many rows the separators have given. */
  separated = 0;
  private readonly cutoff: number;
  private readonly leastCost: number;
  private solutions = 0;

  constructor(source: SparseModel, setting: Setting, request: SessionOptions) {
    const { timeLimit, signal, gap, seed, nodeLimit, relax } = request;
    const model = relax ? { ...source, integer: undefined, sets: [] } : source;
    const iterations = nodeLimit === undefined ? undefined : Math.max(0, Math.floor(nodeLimit));
    super(
      { timeLimit: timeLimit && Math.max(0, timeLimit), signal, gap, seed, iterations },
      { objectiveStep: objectiveStep(model) },
    );
    this.model = model;
    this.setting = setting;
    this.request = request;
    this.sign = directionOf(model);
    this.integers = integerColumns(model);
    this.discrete = this.integers.length > 0 || (model.sets?.length ?? 0) > 0;
    this.leastCost = model.cost.reduce((least, cost) => Math.min(least, Math.abs(cost) || least), 1);
    this.cutoff = this.sign * (request.cutoff ?? this.sign * Infinity);
    if (this.cutoff < Infinity) this.lowerThreshold(this.cutoff, 0);
  }

  /** What a solution must beat. */
  get target(): number {
    return Math.min(this.cutoff, this.objective);
  }

  get nodesLeft(): number {
    return this.limits.iterations - this.nodes;
  }

  override prunes(bound: number): boolean {
    return bound >= this.threshold;
  }

  override tighten(bound: number): boolean {
    const improved = super.tighten(Math.min(bound, this.target));
    if (improved) this.request.onBound?.(this.sign * Math.min(this.bound, this.target));
    return improved;
  }

  /** The integer columns that are not whole. */
  fractional(x: Float64Array): number[] {
    const { integers } = this;
    // Beside continuous columns, a big-M would turn the usual tolerance into a visible error.
    const tolerance = integers.length < x.length ? roundingTolerance : integralityTolerance;
    const columns: number[] = [];
    for (let k = 0; k < integers.length; k++) {
      const value = x[integers[k]];
      if (fractionality(value) > tolerance) columns.push(integers[k]);
    }
    return columns;
  }

  /** The rows that the separators of one kind find at a point. */
  separate(kind: Separator["kind"], x: Float64Array): Cut[] {
    const { separators, pool } = this.setting;
    const cuts = separators.flatMap((each) => (each.kind === kind ? pool.add(each.separate(x)) : []));
    this.separated += cuts.length;
    return cuts;
  }

  /** Rounds a nearly integer point, and keeps it if it passes everything and is the best so far. */
  judge(point: Float64Array, { withCuts = true } = {}): Verdict {
    const { whole } = this.setting;
    const x = point.slice();
    for (const j of this.integers) x[j] = Math.round(x[j]) + 0;
    if (!this.request.relax && findViolations(this.model, x).length > 0) return { accepted: false, cuts: [] };
    let cuts: Cut[] = [];
    if (!whole) cuts = this.separate("lazy", x);
    else if (whole.every((isWhole, j) => !isWhole || isNearlyWhole(x[j]))) {
      const rounded = x.map((value, j) => (whole[j] ? Math.round(value) + 0 : value));
      cuts = this.separate("lazy", rounded);
    }
    if (cuts.length === 0 && withCuts) cuts = this.separate("cuts", x);
    if (cuts.length === 0) this.keep(x);
    return { accepted: cuts.length === 0, cuts };
  }

  /** Takes a point from outside. Returns false if it is left in `pending`, for a search to complete or repair. */
  propose(values: ArrayLike<number> | undefined): boolean {
    if (!values) return true;
    const x = this.model.cost.map((_, j) => values[j] ?? NaN);
    if (x.every(Number.isFinite) && this.integers.every((j) => isNearlyWhole(x[j]))) {
      if (this.sign * objectiveValue(this.model, x) >= this.target) return true;
      if (this.judge(x, { withCuts: false }).accepted || this.integers.length === x.length) return true;
    }
    this.pending.push(x);
    return false;
  }

  /** A partial start is tried with zeros first, so that no limit can lose it. */
  takeStart(start: ArrayLike<number> | undefined): void {
    if (this.propose(start)) return;
    const filled = this.model.cost.map((_, j) => start?.[j] || 0);
    if (this.integers.every((j) => isNearlyWhole(filled[j]))) this.judge(filled, { withCuts: false });
  }

  /** Asks the caller's heuristic for a solution near a point of the relaxation. */
  suggest(x: Float64Array): void {
    if (this.discrete) this.propose(this.setting.heuristic?.(x));
  }

  /** Asks the caller for a solution that was found elsewhere. */
  poll(): void {
    this.propose(this.request.pollSolution?.());
  }

  /** Starts the count towards the solution limit again, so that a start is not counted. */
  resetSolutionCount(): void {
    this.solutions = 0;
  }

  override get stoppedBy(): Outcome["stoppedBy"] | undefined {
    const enough = this.discrete && this.solutions >= Math.max(1, this.request.solutionLimit ?? Infinity);
    return super.stoppedBy ?? (enough ? "iterations" : undefined);
  }

  outcome(ending: Ending): Outcome {
    const { sign, nodes, best, objective } = this;
    const { message } = this.result();
    const rest = { nodes, ...(message === undefined ? {} : { message }) };
    if (ending === "unbounded") return { ...emptyOutcome(sign), status: "unbounded", ...rest };
    const proved = ending === "exhausted" || this.prunes(this.bound);
    if (proved && !best) return { ...infeasibleOutcome(sign, sign * this.cutoff), nodes };
    const found = { ...emptyOutcome(sign), values: best ?? null, objective: sign * objective + 0 };
    if (proved) return { ...found, status: "optimal", bound: found.objective, nodes };
    return {
      ...found,
      ...rest,
      status: best ? "feasible" : "unknown",
      stoppedBy: this.stoppedBy ?? (this.nodesLeft <= 0 ? "iterations" : "finished"),
      bound: sign * Math.min(this.bound, this.target),
    };
  }

  private keep(x: Float64Array): void {
    const { model, sign } = this;
    const objective = sign * objectiveValue(model, x);
    if (objective < this.cutoff && this.discrete) this.request.onSolution?.(x.slice(), sign * objective + 0);
    if (objective >= this.target) return;
    // A cut that removes solutions, against its promise, can carry the bound past one of them.
    this.bound = Math.min(this.bound, objective);
    this.record(x, objective);
    this.solutions++;
    const size = model.cost.reduce((total, cost, j) => total + Math.abs(cost * x[j]), this.leastCost);
    this.lowerThreshold(
      objective,
      Math.max((optimalityTolerance / 2) * Math.abs(objective), roundingTolerance * size),
    );
    if (this.discrete) this.request.onIncumbent?.(x.slice(), sign * objective + 0);
  }

  /** An objective with a step needs no margin, which would hide better solutions once it is some million steps. */
  private lowerThreshold(target: number, margin: number): void {
    const step = this.objectiveStep;
    const steps = Math.abs(target / step);
    let limit = target - margin;
    if (step > 0 && steps < mostSteps) {
      const noise = Math.min(0.25, roundingTolerance * Math.max(1, steps));
      const nextBetter = Math.ceil(target / step - noise) - 1;
      limit = step * (nextBetter + Math.min(0.5, Math.max(stepMargin, 10 * noise)));
    }
    this.threshold = Math.min(this.threshold, target, limit);
  }
}

/** Whether the solver can solve this model's relaxation again from its last basis. */
export function hasWarmSimplex({ name }: Solver, model: SparseModel): boolean {
  return name.startsWith("highs") && !isQuadratic(model) && !model.sets?.length;
}

function isNearlyWhole(value: number): boolean {
  return fractionality(value) <= integralityTolerance;
}
