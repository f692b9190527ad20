import { objectiveValue, type SparseModel } from "../../../model/sparse.js";
import { findViolations } from "../../../model/violations.js";
import { Limits } from "../../../runtime/limits.js";
import { Random } from "../../../runtime/random.js";
import type { StopReason } from "../../../runtime/result.js";
import { integralityTolerance } from "../../../runtime/tolerances.js";
import { emptyOutcome, type Outcome, type Session, type SessionOptions } from "../../../solvers/solver.js";
import { leastImprovement } from "../distance.js";
import { integerColumns } from "../model-search.js";
import { Domain } from "../propagation/domain.js";
import { DomainRelaxation } from "./domain-relaxation.js";
import { leadingColumns } from "./leading.js";

const treeParameters = {
  /** The chance that a dive starts from the open node with the best bound, and not from the last, which is nearest. */
  bestFirst: 0.15,
  /** The noise on the scores of the columns to branch on. */
  noise: 0.1,
  /** The share of the least improvement that a solution must make, which leaves room for rounding errors. */
  improvement: 0.99,
} as const;

type Step = readonly [column: number, lower: number, upper: number];

interface Node {
  readonly path: Step[];
  readonly bound: number;
}

/**
 * Branch and bound on a linear minimisation, with propagation and reduced-cost fixing but no presolve or cuts. A solver
 * may spend all of a short step on its root node, in which time this makes several dives. Its statuses are no proofs.
 */
export class BareTree {
  private readonly model: SparseModel;
  private readonly options: SessionOptions;
  private readonly limits: Limits;
  private readonly random: Random;
  private readonly integers: Int32Array;
  private readonly leading: Uint8Array;
  private readonly domain: Domain;
  private readonly relaxation: DomainRelaxation;
  /** Whether it rounds the largest fraction up, or else branches on the most fractional, towards the best solution. */
  private readonly upwards: boolean;
  private readonly open: Node[] = [];
  private best = emptyOutcome(1);
  /** Only objectives below this are of interest. */
  private ceiling: number;
  private nodes = 0;
  private solutions = 0;

  constructor(session: Session, model: SparseModel, options: SessionOptions) {
    this.model = model;
    this.options = options;
    this.limits = new Limits({ timeLimit: options.timeLimit, signal: options.signal });
    this.random = new Random(options.seed ?? 1);
    this.integers = integerColumns(model);
    this.leading = leadingColumns(model, this.integers);
    this.domain = new Domain(model, model.cost);
    this.relaxation = new DomainRelaxation(session, model, this.integers);
    this.upwards = this.random.next() < 0.5;
    this.ceiling = options.cutoff ?? Infinity;
  }

  search(): Outcome {
    const { open, domain, options } = this;
    if (options.start) this.consider(Float64Array.from(options.start));
    if (domain.propagate() === undefined) open.push({ path: [], bound: -Infinity });
    while (open.length > 0 && !this.stoppedBy) {
      const { path, bound } = this.takeNode();
      domain.backtrack(0);
      if (bound < this.ceiling && path.every((step) => domain.tryRange(...step)))
        while (!this.stoppedBy && this.branch(path));
    }
    const { best, nodes, stoppedBy } = this;
    return stoppedBy
      ? { ...best, nodes, stoppedBy }
      : { ...best, nodes, status: best.values ? "optimal" : "infeasible" };
  }

  private get stoppedBy(): StopReason | undefined {
    const { nodeLimit = Infinity, solutionLimit = Infinity } = this.options;
    return this.nodes >= nodeLimit || this.solutions >= solutionLimit ? "iterations" : this.limits.stoppedBy;
  }

  private takeNode(): Node {
    const { open } = this;
    if (this.random.next() >= treeParameters.bestFirst) return open.pop() as Node;
    const place = open.reduce((least, { bound }, k) => (bound < open[least].bound ? k : least), 0);
    return open.splice(place, 1)[0];
  }

  /** Solves the node at the end of a path, and goes on into one child. Returns whether there is one to go into. */
  private branch(path: Step[]): boolean {
    const { domain, model } = this;
    const follow = (step: Step): boolean => path.push(step) > 0 && domain.tryRange(...step);
    const { status, values, objective, reducedCosts } = this.relaxation.solve(domain, this.limits.nested());
    this.nodes++;
    if (status !== "optimal" || !values || objective >= this.ceiling) return false;
    const column = this.chooseColumn(values);
    if (column < 0) {
      this.consider(values.map((value, j) => (model.integer?.[j] ? Math.round(value) + 0 : value)));
      return false;
    }
    for (const j of this.integers) {
      if (domain.isFixed(j) || objective + Math.abs(reducedCosts?.[j] ?? 0) < this.ceiling) continue;
      if (!follow([j, Math.round(values[j]), Math.round(values[j])])) return false;
    }
    const value = values[column];
    const up: Step = [column, Math.ceil(value), Infinity];
    const down: Step = [column, -Infinity, Math.floor(value)];
    const goesUp = this.upwards || (this.best.values?.[column] ?? Math.round(value)) > value;
    this.open.push({ path: [...path, goesUp ? down : up], bound: objective });
    return follow(goesUp ? up : down);
  }

  /** −1 if all are whole. */
  private chooseColumn(values: Float64Array): number {
    let [column, bestScore] = [-1, -Infinity];
    for (const j of this.integers) {
      const fraction = values[j] - Math.floor(values[j]);
      const distance = Math.min(fraction, 1 - fraction);
      if (distance <= integralityTolerance) continue;
      const score =
        this.leading[j] + (this.upwards ? fraction : distance) + treeParameters.noise * this.random.next();
      if (score > bestScore) [column, bestScore] = [j, score];
    }
    return column;
  }

  private consider(values: Float64Array): void {
    const { model } = this;
    const objective = objectiveValue(model, values);
    if (!(objective < this.ceiling) || findViolations(model, values).length > 0) return;
    this.best = { ...this.best, status: "feasible", values, objective };
    this.ceiling = objective - treeParameters.improvement * leastImprovement(model, objective);
    this.solutions++;
  }
}
