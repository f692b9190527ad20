import { lazyViolations, type Separator } from "../../model/separators.js";
import { directionOf, isQuadratic, objectiveValue, type SparseModel } from "../../model/sparse.js";
import { findViolations } from "../../model/violations.js";
import { InputError } from "../../runtime/errors.js";
import { Limits } from "../../runtime/limits.js";
import {
  emptyOutcome,
  infeasibleOutcome,
  type Outcome,
  type Session,
  type SessionOptions,
  type Solver,
  withSession,
} from "../../solvers/solver.js";
import { branchAndCut } from "../branch-and-cut/branch-and-cut.js";
import { CutPool, packRows } from "../branch-and-cut/pool.js";
import { Unsolved } from "./block-solvers.js";
import { inOutSeparator } from "./in-out.js";
import { inMasterSpace } from "./own-rows.js";
import { type Completed, Recourse } from "./recourse.js";
import { Rounding } from "./rounding.js";
import { type Structure, splitModel } from "./structure.js";
import { UnboundedSubproblem } from "./subproblem.js";
import { tightened } from "./tightening.js";

export interface BendersSetting {
  /** For the master. */
  readonly solver: Solver;
  /** For the subproblems. It must give duals and rays. */
  readonly linearSolver: Solver;
  /** A 1 for each column of the master. Any other integer column joins them. */
  readonly master: Uint8Array;
  /** The model's own lazy rows and cuts. */
  readonly separators: readonly Separator[];
  /** Takes the figures of the decomposition. */
  readonly details: Record<string, unknown>;
  /** Stops at the root's bound, without a solution. */
  readonly rootOnly?: boolean;
}

/** Benders (1962) decomposition in one tree. The outcome and the incumbents are over all the model's columns. */
export function solveByBenders(
  model: SparseModel,
  setting: BendersSetting,
  options: SessionOptions,
): Outcome {
  if (isQuadratic(model) || model.sets?.length) {
    const part = isQuadratic(model) ? "is quadratic" : "has ordered sets that need branching";
    throw new InputError(
      `Benders decomposition takes linear models, and this one ${part}. Solve it as it stands.`,
    );
  }
  const limits = new Limits({ timeLimit: options.timeLimit, signal: options.signal });
  const lazy = setting.separators.find(({ kind }) => kind === "lazy");
  try {
    const outcome = new BendersSolve(model, setting, options, limits).solve();
    // The far points of an unbounded master can be too much for a subproblem. The whole relaxation then decides.
    const lost = outcome.message !== undefined && !Number.isFinite(outcome.bound) && !lazy && !limits.expired;
    const relaxed = (session: Session): Outcome => session.solve({ ...limits.nested(), relax: true });
    if (!lost || withSession(setting.linearSolver, model, relaxed).status !== "unbounded") return outcome;
  } catch (error) {
    if (!(error instanceof UnboundedSubproblem)) throw error;
    if (lazy)
      throw new InputError(
        `A Benders subproblem is unbounded without the lazy family "${lazy.name}". Bound its variables.`,
      );
  }
  // The model is then unbounded exactly if it has a solution.
  const costless = { ...model, cost: model.cost.map(() => 0) };
  const plain = { ...limits.nested(), nodeLimit: options.nodeLimit };
  const { status, stoppedBy, nodes, values } = new BendersSolve(costless, setting, plain, limits).solve();
  const direction = directionOf(model);
  if (status === "infeasible") return { ...infeasibleOutcome(direction), nodes };
  return { ...emptyOutcome(direction), status: values ? "unbounded" : "unknown", stoppedBy, nodes };
}

/** One solve. The master minimises, whatever the model's sense. */
class BendersSolve {
  private readonly model: SparseModel;
  private readonly setting: BendersSetting;
  private readonly options: SessionOptions;
  private readonly limits: Limits;
  private readonly direction: 1 | -1;
  private readonly structure: Structure;
  private readonly recourse: Recourse;
  private readonly rounding: Rounding;
  private readonly pool = new CutPool();
  /** The best solution and bound so far, in the model's own terms. */
  private seen: Outcome;
  /** That solution as a point of the master, unless it came as the start. */
  private best: Float64Array | undefined;

  constructor(model: SparseModel, setting: BendersSetting, options: SessionOptions, limits: Limits) {
    const inMaster = Uint8Array.from(model.cost, (_, j) => setting.master[j] || (model.integer?.[j] ?? 0));
    this.model = model;
    this.setting = setting;
    this.options = options;
    this.limits = limits;
    this.direction = directionOf(model);
    this.seen = emptyOutcome(this.direction);
    this.structure = splitModel(tightened(model, inMaster), inMaster);
    this.recourse = new Recourse(this.structure, setting.linearSolver, limits);
    this.rounding = new Rounding(this.recourse);
  }

  solve(): Outcome {
    const { recourse, structure, setting } = this;
    try {
      if (!setting.rootOnly) this.findFirstSolution();
      const root = this.solveRoot();
      if (root.status === "infeasible") return infeasibleOutcome(this.direction);
      if (Number.isFinite(this.seen.bound)) setting.details.rootBound = this.seen.bound;
      return setting.rootOnly ? { ...this.seen, stoppedBy: root.stoppedBy } : this.solveTree();
    } catch (error) {
      if (!(error instanceof Unsolved)) throw error;
      return { ...this.seen, stoppedBy: error.stoppedBy, message: error.message || undefined };
    } finally {
      const sizes = { masterVariables: structure.columns.length, subproblems: structure.blocks.length };
      Object.assign(setting.details, sizes, { knapsacks: recourse.knapsacks }, recourse.counts);
      recourse.dispose();
    }
  }

  /** The root can be long, so the start and the core point are tried before it. */
  private findFirstSolution(): void {
    const { recourse, rounding, model } = this;
    const { start } = this.options;
    if (start) {
      const values = model.cost.map((_, j) => start[j] || 0);
      if (this.improves(values) && this.holds(values)) this.keep({ values });
    }
    for (const y of [this.toMaster(start), recourse.core]) {
      const filled = y && recourse.master.cost.map((_, j) => y[j] || 0);
      if (filled) this.offer(rounding.round(filled));
    }
  }

  private solveRoot(): Outcome {
    const { recourse, pool, setting } = this;
    const inOut = inOutSeparator(recourse);
    const separate: Separator["separate"] = (point) => {
      const cuts = inOut.separate(point);
      // While the master is unbounded, its points lie on an artificial box.
      if (!setting.rootOnly && Number.isFinite(this.seen.bound)) this.roundNear(point);
      return cuts;
    };
    return branchAndCut(
      recourse.master,
      { solver: setting.linearSolver, separators: [{ ...inOut, separate }], pool },
      { ...this.limits.nested(), relax: true, onBound: (bound) => this.tighten(bound) },
    );
  }

  private solveTree(): Outcome {
    const { recourse, pool, options, direction } = this;
    const { cutoff, pollSolution } = options;
    const { columns } = this.structure;
    const own = this.setting.separators.map((each) =>
      inMasterSpace(each, recourse, { model: this.model, columns }),
    );
    const separators: Separator[] = [
      { name: "benders", kind: "lazy", separate: (point) => packRows(recourse.cutsAt(point, true)) },
      { name: "benders", kind: "cuts", separate: (point) => packRows(recourse.cutsAt(point, false)) },
    ];
    // A partial start may still be completed to something better than the best so far.
    const waiting = [this.toMaster(options.start)];
    const outcome = branchAndCut(
      recourse.master,
      {
        solver: this.setting.solver,
        separators: [...separators, ...own],
        pool,
        heuristic: (point) => this.roundNear(point),
      },
      {
        ...options,
        ...this.limits.nested(),
        cutoff: cutoff === undefined ? undefined : direction * cutoff,
        start: this.best ?? waiting.pop(),
        pollSolution: () => waiting.pop() ?? this.toMaster(pollSolution?.()),
        onSolution: undefined,
        onIncumbent: (point) => this.keep(recourse.complete(point)),
        onBound: (bound) => this.tighten(bound),
      },
    );
    const { status, stoppedBy, nodes, message } = outcome;
    if (status === "infeasible" && !this.seen.values)
      return { ...infeasibleOutcome(direction, cutoff), nodes };
    if (status === "unbounded") return { ...emptyOutcome(direction), status, nodes, message };
    if (outcome.values) this.keep(recourse.complete(outcome.values));
    if (status === "optimal" && this.seen.values)
      return { ...this.seen, status, bound: this.seen.objective, nodes };
    this.tighten(outcome.bound);
    return { ...this.seen, stoppedBy, nodes, message };
  }

  /** Looks for a better solution near a point of the master. */
  private roundNear(point: Float64Array): Float64Array | undefined {
    const { best } = this;
    for (const rounded of this.rounding.near(point)) this.offer(rounded);
    return this.best === best ? undefined : this.best;
  }

  /** Keeps a whole choice of the master's columns if it leads to a better solution. */
  private offer(y: Float64Array): void {
    if (findViolations(this.structure.master, y).length > 0) return;
    const completed = this.recourse.complete(y);
    if (completed && this.improves(completed.values) && this.holds(completed.values)) this.keep(completed);
  }

  private holds(values: Float64Array): boolean {
    const { model, setting } = this;
    return (
      findViolations(model, values).length === 0 && lazyViolations(setting.separators, values).length === 0
    );
  }

  private improves(values: Float64Array): boolean {
    const { direction } = this;
    const { cutoff = direction * Infinity } = this.options;
    const target = Math.min(direction * cutoff, direction * this.seen.objective);
    return direction * objectiveValue(this.model, values) < target;
  }

  private toMaster(values: ArrayLike<number> | undefined): Float64Array | undefined {
    const { columns } = this.structure;
    return values && this.recourse.master.cost.map((_, j) => values[columns[j]] ?? NaN);
  }

  private keep({ point, values }: Partial<Completed> = {}): void {
    if (!values || !this.improves(values)) return;
    const objective = objectiveValue(this.model, values);
    this.best = point;
    this.seen = { ...this.seen, status: "feasible", values, objective };
    this.options.onIncumbent?.(values.slice(), objective);
  }

  private tighten(bound: number): void {
    if (bound <= this.direction * this.seen.bound) return;
    this.seen = { ...this.seen, bound: this.direction * bound + 0 };
    this.options.onBound?.(this.seen.bound);
  }
}
