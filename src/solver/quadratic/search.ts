import type { Box } from "../../model/propagate.js";
import { directionOf, objectiveValue, type SparseModel } from "../../model/sparse.js";
import { findViolations } from "../../model/violations.js";
import { Limits } from "../../run/limits.js";
import { optimalityTolerance, type StopReason } from "../../run/result.js";
import { emptyOutcome, type Outcome, type SessionOptions, type Solver, spread } from "../solver.js";
import { addGradient } from "./forms.js";
import { copyBox } from "./open-nodes.js";
import { strengthen } from "./perspective.js";
import { linearPart, type Reduction, reduce } from "./reduction.js";
import { Relaxation } from "./relaxation.js";
import { Tree, type TreeHost } from "./tree.js";

const numericalTrouble = "The quadratic solver gave up on numerical difficulties. Try rescaling the data.";
/** A search that is still open after this many nodes is worth the cost of a stronger relaxation. */
const strengthenAt = 100;
/** With more columns than this the first relaxation takes a while, so a solution is sought before it. */
const slowRoot = 2000;

/** Solves a convex model, with or without integers and ordered sets. `linear` helps to find first solutions. */
export function solveConvex(model: SparseModel, options: SessionOptions, linear: Solver): Outcome {
  const direction = directionOf(model);
  const discrete = !options.relax && (model.integer?.includes(1) === true || (model.sets?.length ?? 0) > 0);
  const reduction = reduce(model, discrete);
  if (!reduction) return infeasible(direction, options);
  return discrete
    ? new Search(model, reduction, options, linear).run()
    : solveContinuous(model, reduction, options);
}

function infeasible(direction: number, { cutoff }: SessionOptions): Outcome {
  return { ...emptyOutcome(direction), status: "infeasible", bound: cutoff ?? direction * Infinity };
}

function limitsOf({ timeLimit, signal }: SessionOptions): Limits {
  return new Limits({ timeLimit: Math.max(0, timeLimit ?? Infinity), signal });
}

function solveContinuous(model: SparseModel, reduction: Reduction, options: SessionOptions): Outcome {
  const direction = directionOf(model);
  const limits = limitsOf(options);
  const nothing = emptyOutcome(direction);
  const relaxation = new Relaxation(reduction.model);
  const ending = relaxation.solve(reduction.model, {
    cutoff: Infinity,
    exact: true,
    expired: () => limits.expired,
  });
  if (ending === "infeasible") return infeasible(direction, options);
  if (ending === "unfinished") {
    return { ...nothing, stoppedBy: limits.stoppedBy ?? "time-limit", bound: direction * relaxation.bound };
  }
  if (ending === "unbounded") {
    const found = solveContinuous(
      withoutObjective(model),
      { ...reduction, model: withoutObjective(reduction.model) },
      limits.nested(),
    );
    return found.values
      ? { ...nothing, status: "unbounded" }
      : { ...nothing, status: found.status, stoppedBy: found.stoppedBy };
  }
  const values = reduction.expand(relaxation.x);
  if (ending !== "optimal" || findViolations({ ...model, integer: undefined, sets: [] }, values).length > 0) {
    return { ...nothing, message: numericalTrouble };
  }
  const objective = objectiveValue(model, values);
  if (direction * objective >= direction * (options.cutoff ?? direction * Infinity))
    return infeasible(direction, options);

  const duals = new Float64Array(model.rowLower.length);
  for (const [k, dual] of relaxation.duals().entries()) duals[reduction.rows[k]] = direction * dual + 0;
  const reducedCosts = model.cost.slice();
  if (model.quadratic) addGradient(reducedCosts, model.quadratic, values, 1);
  for (const { row, form } of model.quadraticRows ?? []) addGradient(reducedCosts, form, values, -duals[row]);
  const { starts, indices, values: coefficients } = model.rows;
  duals.forEach((dual, row) => {
    for (let at = starts[row]; at < starts[row + 1]; at++)
      reducedCosts[indices[at]] -= dual * coefficients[at];
  });
  return { ...nothing, status: "optimal", objective, bound: objective, values, duals, reducedCosts };
}

function withoutObjective(model: SparseModel): SparseModel {
  return { ...model, cost: new Float64Array(model.cost.length), offset: 0, quadratic: undefined };
}

/** A tree with its limits, its best solution, and the heuristics around it. Inside, everything is minimised. */
class Search implements TreeHost {
  cutoff: number;
  private readonly original: SparseModel;
  private readonly reduction: Reduction;
  private readonly model: SparseModel;
  private readonly options: SessionOptions;
  private readonly linear: Solver;
  private readonly limits: Limits;
  private readonly direction: number;
  private best: Float64Array | undefined;
  private solutionCount = 0;
  private bound = -Infinity;
  private unbounded = false;

  constructor(original: SparseModel, reduction: Reduction, options: SessionOptions, linear: Solver) {
    this.original = original;
    this.reduction = reduction;
    this.model = reduction.model;
    this.options = options;
    this.linear = linear;
    this.limits = limitsOf(options);
    this.direction = directionOf(original);
    this.cutoff = options.cutoff === undefined ? Infinity : this.direction * options.cutoff;
  }

  expired(): boolean {
    return this.limits.expired;
  }

  offer(reduced: Float64Array): number {
    const values = this.reduction.expand(reduced);
    const objective = objectiveValue(this.original, values);
    if (findViolations(this.original, values).length > 0) return Infinity;
    if (this.direction * objective < this.cutoff) {
      this.cutoff = this.direction * objective;
      this.best = reduced.slice();
      this.solutionCount++;
      this.options.onIncumbent?.(values, objective);
    }
    return this.direction * objective;
  }

  settleUnbounded(box: Box): boolean {
    const { status, values } = solveConvex(
      { ...withoutObjective(this.model), ...box },
      this.limits.nested(),
      this.linear,
    );
    this.unbounded ||= values !== null;
    return status !== "unknown";
  }

  run(): Outcome {
    const { model, options, direction } = this;
    const plain = new Relaxation(model);
    const heuristics = options.tuning?.heuristics !== false;
    this.takeStart();
    if (heuristics && this.cutoff === Infinity && model.cost.length > slowRoot) this.askLinearSolver(plain.x);
    const solved = plain.solve(model, { cutoff: Infinity, expired: () => this.expired() }) === "optimal";
    this.raiseBound(plain.bound);
    const root = { start: plain.save(), x: plain.x.slice() };
    let tree = new Tree(model, plain, this);
    if (solved && this.bound < tree.threshold) tree.dive();

    let nodes = 0;
    let nextHeuristic = strengthenAt;
    let stoppedBy: StopReason | undefined;
    for (let restarted = !solved; !this.unbounded; ) {
      if (tree.nodes % 16 === 0) this.raiseBound(tree.bound);
      stoppedBy = this.stoppedBy(nodes + tree.nodes);
      if (stoppedBy || !tree.advance()) break;
      if (!restarted && tree.nodes >= strengthenAt) {
        restarted = true;
        plain.restore(root.start);
        plain.solve(model, { cutoff: Infinity, expired: () => this.expired() });
        const stronger = strengthen(model, plain, { cutoff: Infinity, expired: () => this.expired() });
        // The nodes so far are thrown away only for a bound that is clearly better.
        if (
          stronger &&
          stronger.bound - plain.bound > 0.02 * Math.min(this.cutoff - plain.bound, Math.abs(stronger.bound))
        ) {
          nodes += tree.nodes;
          this.raiseBound(stronger.bound);
          tree = new Tree(model, stronger, this);
          tree.dive();
        }
      }
      if (heuristics && nodes + tree.nodes >= nextHeuristic) {
        nextHeuristic *= 2;
        if (this.best) this.searchBetween(this.best, tree.relaxation.x, nextHeuristic / 8);
        else if (this.askLinearSolver(root.x) === "infeasible") return infeasible(direction, options);
      }
    }
    nodes += tree.nodes;
    if (this.unbounded) return { ...emptyOutcome(direction), status: "unbounded", nodes };
    this.raiseBound(tree.bound);
    const proved = this.bound >= this.cutoff - (this.best ? optimalityTolerance * Math.abs(this.cutoff) : 0);
    if (proved && !this.best) return { ...infeasible(direction, options), nodes };
    return {
      ...emptyOutcome(direction),
      ...(this.best && { objective: direction * this.cutoff, values: this.reduction.expand(this.best) }),
      ...(!proved && !stoppedBy && { message: numericalTrouble }),
      status: proved ? "optimal" : this.best ? "feasible" : "unknown",
      stoppedBy: proved ? "finished" : (stoppedBy ?? "finished"),
      bound: direction * this.bound,
      nodes,
    };
  }

  private stoppedBy(nodes: number): StopReason | undefined {
    const { gap = 0, nodeLimit = Infinity, solutionLimit = Infinity } = this.options;
    if (this.best && this.cutoff - this.bound <= gap * Math.abs(this.cutoff)) return "gap";
    return nodes >= nodeLimit || this.solutionCount >= solutionLimit ? "iterations" : this.limits.stoppedBy;
  }

  private raiseBound(bound: number): void {
    const valid = Math.min(bound, this.cutoff);
    if (!(valid > this.bound) && this.bound <= this.cutoff) return;
    this.bound = Math.min(Math.max(valid, this.bound), this.cutoff);
    if (Number.isFinite(this.bound)) this.options.onBound?.(this.direction * this.bound);
  }

  private takeStart(): void {
    if (!this.options.start) return;
    const given = spread(this.options.start, this.original.cost.length);
    const start = Float64Array.from(this.reduction.columns, (j) =>
      this.original.integer?.[j] ? Math.round(given[j]) : given[j],
    );
    if (!start.includes(NaN)) this.offer(start);
    this.complete(start);
  }

  /** Holds the integer columns to which `values` gives a possible value, and searches briefly for the rest. */
  private complete(values: Float64Array): void {
    const { integer, lower, upper } = this.model;
    const box = copyBox(this.model);
    values.forEach((value, j) => {
      if (integer?.[j] && value >= lower[j] && value <= upper[j]) box.lower[j] = box.upper[j] = value;
    });
    this.searchWithin(box, 50);
  }

  /** Searches a part of the space for a few nodes, as a model of its own, which is much smaller once reduced. */
  private searchWithin(box: Box, nodeLimit: number): void {
    const options: SessionOptions = {
      ...this.limits.nested(),
      nodeLimit,
      cutoff: this.cutoff,
      tuning: { heuristics: false },
      onIncumbent: (values) => this.offer(values),
    };
    const { values } = solveConvex(
      { ...this.model, lower: box.lower, upper: box.upper },
      options,
      this.linear,
    );
    if (values) this.offer(values);
  }

  /** RINS (Danna, Rothberg and Le Pape, 2005): keeps the integers on which a solution and a relaxation nearly agree. */
  private searchBetween(solution: Float64Array, relaxed: Float64Array, nodeLimit: number): void {
    const box = copyBox(this.model);
    let [kept, free] = [0, 0];
    this.model.integer?.forEach((whole, j) => {
      if (!whole) return;
      if (Math.abs(solution[j] - relaxed[j]) > 0.05) free++;
      else {
        box.lower[j] = box.upper[j] = solution[j];
        kept++;
      }
    });
    if (free > 0 && kept > free / 2) this.searchWithin(box, Math.min(nodeLimit, 2000));
  }

  /** Lets HiGHS meet the linear rows, steered by the objective's gradient, and completes its integers. */
  private askLinearSolver(near: Float64Array): Outcome["status"] {
    const { model } = this;
    const cost = model.cost.slice();
    if (model.quadratic) addGradient(cost, model.quadratic, near, 1);
    // Along a column without bounds the gradient could lead to infinity.
    const safe = cost.map((slope, j) =>
      Number.isFinite((slope > 0 ? model.lower : model.upper)[j]) ? slope : 0,
    );
    const session = this.linear.open({
      ...linearPart(model),
      cost: safe,
      lower: model.lower,
      upper: model.upper,
    });
    try {
      const { status, values } = session.solve({
        ...this.limits.nested(),
        solutionLimit: 1,
        nodeLimit: 1000,
      });
      if (values) {
        this.offer(values);
        this.complete(values);
      }
      return status;
    } finally {
      session.dispose();
    }
  }
}
