import { directionOf, integerColumns, objectiveValue, type SparseModel } from "../../../model/sparse.js";
import { findViolations } from "../../../model/violations.js";
import type { Random } from "../../../runtime/random.js";
import { DualSimplex, type SimplexStatus } from "../../../solvers/simplex/dual-simplex.js";
import { leastImprovement } from "../distance.js";
import { Domain } from "../propagation/domain.js";
import { Learning } from "../propagation/learning.js";
import { byDecisions } from "../propagation/trail.js";
import { type Branch, Branching } from "./branching.js";
import { DualProof } from "./dual-proof.js";
import type { History } from "./history.js";
import { leadingColumns } from "./leading.js";
import { NodeRounding } from "./node-rounding.js";

const treeParameters = {
  /** The share of the least improvement that a solution must make, which leaves room for rounding errors. */
  improvement: 0.99,
  /** Conflicts are analysed while their nogoods span less than this share of the decisions, and otherwise one in `sampling`. */
  tellingShare: 0.6,
  sampling: 16,
  /** The weight of the newest nogood in the mean of that share. */
  memory: 0.1,
  /** Propagation stops early, since the relaxation does the rest. */
  propagationLimits: { leastNarrowing: 0.1, mostRises: 4 },
} as const;

/**
 * Depth-first branch and bound on a linear model, with propagation, reduced-cost fixing and conflict learning, but no
 * cuts. It takes tens of nodes in the time of one of a solver's, and can pause at any time. It proves nothing.
 * Its objectives are those of a minimisation.
 */
export class BareTree {
  readonly relaxation: DualSimplex;
  readonly branching: Branching;
  /** The best solution so far. */
  best: Float64Array | undefined;
  nodes = 0;
  private readonly model: SparseModel;
  private readonly cost: Float64Array;
  private readonly offset: number;
  private readonly integers: Int32Array;
  private readonly domain: Domain;
  private readonly learning: Learning;
  private readonly rounding: NodeRounding;
  private readonly proof: DualProof;
  /** The domain's bounds as the relaxation has them. */
  private readonly passed: Float64Array;
  /** The branching at each level, and the one whose child is being solved. */
  private readonly path: Branch[] = [];
  private pending: Branch | undefined;
  /** Only objectives below this are of interest. */
  private cutoff = Infinity;
  private nogoodShare = 0;
  private reversals = 0;
  private ownWork = 0;

  /** `columns` gives the history's column for each of the model's. */
  constructor(model: SparseModel, history: History, columns: ArrayLike<number>, random: Random) {
    const direction = directionOf(model);
    this.model = model;
    this.cost = model.cost.map((cost) => direction * cost);
    this.offset = direction * (model.offset ?? 0);
    this.integers = integerColumns(model);
    this.domain = new Domain(model, this.cost, treeParameters.propagationLimits);
    this.learning = new Learning(this.domain);
    this.relaxation = new DualSimplex(model, random);
    this.rounding = new NodeRounding(model, this.cost, this.integers, this.relaxation);
    this.branching = new Branching(history, columns, leadingColumns(model, this.integers), random);
    this.proof = new DualProof(model, this.cost);
    this.passed = this.domain.bounds.slice();
  }

  /** Entries visited so far. */
  get work(): number {
    return this.ownWork + this.relaxation.work + this.domain.work + this.rounding.work + this.proof.work;
  }

  get exhausted(): boolean {
    return this.learning.exhausted;
  }

  get deadEnds(): number {
    return this.learning.conflicts + this.reversals;
  }

  lowerCutoff(cutoff: number): void {
    this.cutoff = Math.min(this.cutoff, cutoff);
    this.domain.limitCost(this.cutoff - this.offset);
  }

  /** Takes a point as the best if it is a solution below the cutoff. */
  consider(values: Float64Array): boolean {
    const { model } = this;
    const objective = directionOf(model) * objectiveValue(model, values);
    if (!(objective < this.cutoff)) return false;
    this.ownWork += 4 * model.rows.values.length;
    if (findViolations(model, values).length > 0) return false;
    this.best = this.branching.guide = values;
    this.lowerCutoff(objective - treeParameters.improvement * leastImprovement(model, objective));
    return true;
  }

  /** Goes back to the root, and keeps the nogoods. */
  restart(): void {
    this.domain.backtrack(0);
    this.domain.nogoods.forgetWorst();
    this.pending = undefined;
  }

  /** Searches until it finds a better solution, and then returns true, or is exhausted, or `work` reaches the limit. */
  search(workLimit: number): boolean {
    const { learning, relaxation, rounding, branching } = this;
    while (this.work < workLimit && learning.settle(this.noteConflict)) {
      this.passBounds();
      const status = relaxation.solve(this.cutoff, relaxation.work + workLimit - this.work);
      if (status === "paused") break;
      this.nodes++;
      const objective = status === "optimal" ? relaxation.objective : this.cutoff;
      if (this.pending && objective < Infinity) branching.observe(this.pending, objective);
      this.pending = undefined;
      if (status !== "optimal") {
        this.refute(status);
        continue;
      }
      rounding.roundFreely(this.domain);
      const point = rounding.complete(this.cutoff - objective);
      const found = point !== undefined && this.consider(point);
      if (rounding.count === 0) this.refute(found ? "cutoff" : "failed");
      else if (!found) this.branch(objective);
      if (found) return true;
    }
    return false;
  }

  private readonly noteConflict = (): void => {
    this.pending = undefined;
    this.branching.blame(this.learning.involved);
  };

  private passBounds(): void {
    const { integers, passed, domain } = this;
    const { bounds } = domain;
    for (let k = 0; k < integers.length; k++) {
      const term = 2 * integers[k];
      if (passed[term] === bounds[term] && passed[term + 1] === bounds[term + 1]) continue;
      passed[term] = bounds[term];
      passed[term + 1] = bounds[term + 1];
      this.relaxation.setBounds(term >> 1, bounds[term], -bounds[term + 1]);
    }
    this.ownWork += 100 + 2 * integers.length;
  }

  private branch(objective: number): void {
    const { domain } = this;
    const branch = this.branching.choose(this.rounding, objective);
    if (domain.level === 0 || this.nogoodShare > treeParameters.tellingShare)
      this.fixByReducedCosts(this.cutoff - objective);
    this.pending = this.path[domain.level] = branch;
    if (branch.up) domain.assume(2 * branch.column, Math.ceil(branch.value));
    else domain.assume(2 * branch.column + 1, -Math.floor(branch.value));
  }

  /** A column cannot move further off its bound than the gap to the cutoff pays for. */
  private fixByReducedCosts(gap: number): void {
    const { integers, domain, relaxation } = this;
    const { bounds } = domain;
    for (let k = 0; k < integers.length && gap < Infinity; k++) {
      const j = integers[k];
      const cost = relaxation.reducedCost(j);
      const near = 2 * j + (cost > 0 ? 0 : 1);
      const range = -bounds[near ^ 1] - bounds[near];
      if (Math.abs(cost) * range > gap && range < Infinity)
        domain.raise(near ^ 1, -bounds[near] - Math.floor(gap / Math.abs(cost)), byDecisions);
    }
    this.ownWork += 3 * integers.length;
  }

  /** Leaves a node that has nothing to offer, by a nogood if that is likely to be short, or else by its last decision. */
  private refute(status: SimplexStatus): void {
    const { tellingShare, sampling, memory } = treeParameters;
    const { learning, domain } = this;
    const { level } = domain;
    if (
      status !== "failed" &&
      level > 0 &&
      (this.nogoodShare <= tellingShare || this.deadEnds % sampling === 0)
    ) {
      const costLimit = status === "cutoff" ? this.cutoff - this.offset : undefined;
      const levels = learning.learnFrom(this.proof.read(this.relaxation, costLimit));
      this.nogoodShare += memory * ((levels ?? level) / level - this.nogoodShare);
      if (levels !== undefined) return void this.noteConflict();
    }
    learning.reverseLastDecision();
    this.reversals++;
    const last = this.path[level - 1];
    this.pending = last && { ...last, up: !last.up };
  }
}
