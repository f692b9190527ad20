import { total } from "../../collections/arrays.js";
import { Draft } from "../../model/draft.js";
import { type Box, copyBox } from "../../model/propagate.js";
import { integerColumns, type SparseModel } from "../../model/sparse.js";
import type { Limits } from "../../runtime/limits.js";
import type { Random } from "../../runtime/random.js";
import { fractionality, roundingTolerance } from "../../runtime/tolerances.js";
import type { Outcome, SessionOptions, Solver } from "../solver.js";
import type { SolveLimits } from "./active-set.js";
import { withoutObjective } from "./forms.js";
import { askLinearSolver, complete, type HeuristicHost, improve } from "./heuristics.js";
import { searchParameters as parameters } from "./parameters.js";
import { Perspective } from "./perspective.js";
import { type ColumnReduction, reduceFurther } from "./reduction.js";
import { type HotStart, Relaxation } from "./relaxation.js";
import { Tree, type TreeHost } from "./tree.js";

/** A session's options, and what a search tells those nested in it. */
export interface SearchOptions extends SessionOptions {
  /** Seek the perspective relaxation before the first node. */
  readonly perspective?: boolean;
}

/** The search that a subproblem is part of. It minimises, and its solutions have the original model's columns. */
export interface SubproblemHost {
  readonly options: SearchOptions;
  readonly limits: Limits;
  readonly linear: Solver;
  readonly random: Random;
  readonly cutoff: number;
  readonly best: Float64Array | undefined;
  /** Whether time has run out, or enough solutions are found. */
  readonly isOver: boolean;
  unbounded: boolean;
  /** Checks a point, keeps it if it is the best, and returns its objective; Infinity if it is not feasible. */
  offer(values: Float64Array): number;
  reportBound(): void;
  solveNested(model: SparseModel, options: SearchOptions): Outcome;
}

/** What a subproblem takes over from the one that it replaces. */
interface Parent {
  readonly bound: number;
  /** Columns were dropped, so the diagonal is computed again and tuned. */
  readonly restarted?: boolean;
  /** The parent's diagonal, where the columns are the same. */
  readonly diagonal?: Float64Array;
  readonly branchedOnCount?: boolean;
}

/** A model with its own relaxation and tree. It may give way to a smaller one, or to two that share its solutions. */
export class Subproblem implements TreeHost, HeuristicHost {
  readonly model: SparseModel;
  readonly limits: Limits;
  readonly linear: Solver;
  private readonly host: SubproblemHost;
  private readonly reduction: ColumnReduction;
  private readonly parent: Parent;
  private readonly timeOnly: SolveLimits = { cutoff: Infinity, expired: () => this.expired() };
  private tree: Tree | undefined;
  private perspective: Perspective | undefined;
  /** The root of the plain relaxation, while the perspective one is still to be tried. */
  private plainRoot: HotStart | undefined;
  private rootX: Float64Array = new Float64Array(0);
  private rootBound: number;
  /** What the root's reduced costs say of the solutions in which each binary is 1. */
  private boundsIfOn: Float64Array = new Float64Array(0);
  private nodes = 0;
  private nextReview: number = parameters.firstReview;
  private probedAt = Infinity;
  private triedCount: boolean;

  constructor(host: SubproblemHost, reduction: ColumnReduction, parent: Parent) {
    this.host = host;
    this.reduction = reduction;
    this.parent = parent;
    this.model = reduction.model;
    this.limits = host.limits;
    this.linear = host.linear;
    this.rootBound = parent.bound;
    this.triedCount = parent.branchedOnCount === true;
  }

  get bound(): number {
    return Math.max(this.rootBound, this.tree?.bound ?? -Infinity);
  }

  get cutoff(): number {
    return this.host.cutoff;
  }

  /** The best solution on this model's columns. It need not be feasible here. */
  get best(): Float64Array | undefined {
    return this.host.best && this.project(this.host.best);
  }

  expired(): boolean {
    return this.limits.expired;
  }

  offer(values: Float64Array): number {
    return this.host.offer(this.reduction.expand(values));
  }

  searchWithin({ lower, upper }: Box, nodeLimit: number): void {
    const { host } = this;
    // A gain within the tolerance is the same solution again.
    const cutoff = host.best ? host.cutoff - roundingTolerance * Math.abs(host.cutoff) : host.cutoff;
    const onIncumbent = (values: Float64Array): void => void this.offer(values);
    const perspective = this.perspective?.isComputed;
    const options = { nodeLimit, cutoff, tuning: { heuristics: false }, onIncumbent, perspective };
    const { values } = host.solveNested({ ...this.model, lower, upper }, options);
    if (values) this.offer(values);
  }

  settleUnbounded({ lower, upper }: Box): boolean {
    const { status, values } = this.host.solveNested({ ...withoutObjective(this.model), lower, upper }, {});
    this.host.unbounded ||= values !== null;
    return status !== "unknown";
  }

  /** Takes a start on the original columns, with NaN for those that are to be filled in. */
  completeStart(values: Float64Array): void {
    const start = this.project(values);
    if (start.every(Number.isFinite)) this.offer(start);
    complete(this, start);
  }

  /** Chooses the relaxation, solves it, and dives for a solution. */
  solveRoot(): this {
    const { model, host, parent, timeOnly } = this;
    if (this.expired()) return this;
    const plain = new Relaxation(model, timeOnly);
    const dense = plain.objective[0].hessian.values.length >= parameters.denseHessian;
    const slow = dense || model.cost.length > parameters.slowRootColumns;
    if (slow && this.usesHeuristics && host.cutoff === Infinity) askLinearSolver(this, plain.x);
    if (host.isOver) return this;
    const eager = dense || host.options.perspective || parent.restarted || parent.diagonal;
    if (eager) this.perspective = Perspective.find(model, plain, timeOnly, parent.diagonal);
    // Nodes of a dense model are slow, and most of its columns can often be dropped at once.
    if (dense && this.perspective) this.nextReview = 1;
    if (parent.restarted) this.perspective?.tune();
    const solved = this.startTree(this.perspective?.relaxation ?? plain);
    if (solved && !eager) this.plainRoot = plain.save();
    if (solved && (this.perspective || !host.best)) this.dive();
    return this;
  }

  /** Explores one node. Returns false if none is left. */
  advance(): boolean {
    this.nodes++;
    return this.tree?.advance() ?? false;
  }

  /** Does what is due between nodes. Returns the subproblems that replace this one, if any do. */
  review(): Subproblem[] | undefined {
    const { tree, host, nodes } = this;
    if (!tree) return undefined;
    if (nodes === parameters.perspectiveAt && this.plainRoot)
      this.tryPerspective(tree.relaxation, this.plainRoot);
    if (nodes < this.nextReview) return undefined;
    this.nextReview *= parameters.reviewGrowth;
    if (this.usesHeuristics && host.best) {
      const relaxed = this.rootX.map((value, j) => (value + tree.relaxation.x[j]) / 2);
      improve(this, relaxed, host.random, nodes);
    } else if (this.usesHeuristics && host.cutoff === Infinity) {
      if (askLinearSolver(this, this.rootX) === "infeasible") return [];
    }
    return host.isOver ? undefined : (this.restart() ?? this.branchOnCount());
  }

  private get usesHeuristics(): boolean {
    return this.host.options.tuning?.heuristics !== false;
  }

  private project(values: Float64Array): Float64Array {
    return Float64Array.from(this.reduction.columns, (j) => values[j]);
  }

  /** Returns whether the root has an optimum. */
  private startTree(relaxation: Relaxation): boolean {
    const termination = relaxation.solve(this.model, this.timeOnly);
    this.rootBound = termination === "infeasible" ? Infinity : Math.max(this.bound, relaxation.bound);
    this.rootX = relaxation.x.slice();
    if (termination === "optimal" && this.perspective)
      this.boundsIfOn = this.perspective.boundsIfSwitchedOn();
    this.tree = new Tree(this.model, relaxation, this);
    this.host.reportBound();
    return termination === "optimal";
  }

  private dive(): void {
    if (this.tree && this.rootBound < this.tree.threshold) this.tree.dive();
  }

  /** Whether a new bound for the root is worth throwing the nodes so far away. */
  private closes(share: number, before: number, after: number): boolean {
    return after === Infinity || after - before > share * Math.min(this.cutoff - before, Math.abs(after));
  }

  private tryPerspective(plain: Relaxation, root: HotStart): void {
    plain.restore(root);
    plain.solve(this.model, this.timeOnly);
    const before = plain.bound;
    const perspective = Perspective.find(this.model, plain, this.timeOnly);
    if (!perspective) return;
    const { relaxation } = perspective;
    this.rootBound = Math.max(this.rootBound, relaxation.bound);
    if (!this.closes(parameters.perspectiveGain, before, relaxation.bound)) return;
    this.perspective = perspective;
    if (this.startTree(relaxation)) this.dive();
  }

  /** Drops the columns that reduced costs or probing fix, if they are many. A smaller Hessian has a larger diagonal to spare. */
  private restart(): Subproblem[] | undefined {
    if (!this.tree || !this.perspective?.isComputed || this.cutoff >= this.probedAt) return undefined;
    this.probedAt = this.cutoff;
    const box = copyBox(this.model);
    const { threshold } = this.tree;
    for (const [j, bound] of this.boundsIfOn.entries()) if (bound >= threshold) box.upper[j] = 0;
    const integers = integerColumns(this.model);
    const isSmall = (): boolean =>
      integers.filter((j) => box.lower[j] === box.upper[j]).length >=
      parameters.restartShare * integers.length;
    if (!isSmall()) this.tree.probeRoot(box);
    if (!isSmall()) return undefined;
    const smaller = reduceFurther(this.reduction, box);
    const parent = { bound: this.bound, restarted: true, branchedOnCount: this.parent.branchedOnCount };
    return smaller ? [new Subproblem(this.host, smaller, parent).solveRoot()] : [];
  }

  /**
   * Branches on the number of columns that are switched on. Where that is fractional, a branch on one binary only moves
   * the fraction to a similar column. Each side puts its own price on the binaries, and so has its own perspective.
   */
  private branchOnCount(): Subproblem[] | undefined {
    const { perspective, rootBound } = this;
    if (!perspective || this.triedCount || this.nodes < parameters.countBranchingAt) return undefined;
    this.triedCount = true;
    const { binaries, diagonal } = perspective;
    const count = total(binaries.map((j) => this.rootX[j]));
    if (fractionality(count) < parameters.leastCountFraction) return undefined;
    const parent = { bound: rootBound, diagonal, branchedOnCount: true };
    const sides = [
      [-Infinity, Math.floor(count)],
      [Math.ceil(count), Infinity],
    ].map(([least, most]) => {
      const model = withSumRow(this.model, binaries, least, most);
      return new Subproblem(this.host, { ...this.reduction, model }, parent).solveRoot();
    });
    const [weaker, stronger] = sides.map(({ bound }) => bound).sort((a, b) => (a < b ? -1 : 1));
    // A side that is cut off leaves the other with no more to search than this tree has.
    const pays = stronger >= this.cutoff || this.closes(parameters.countBranchingGain, rootBound, weaker);
    return pays ? sides : undefined;
  }
}

function withSumRow(
  model: SparseModel,
  columns: readonly number[],
  least: number,
  most: number,
): SparseModel {
  const draft = new Draft(model);
  for (const column of columns) draft.rows.add(column, 1);
  draft.closeRow(least, most);
  return { ...model, ...draft.build() };
}
