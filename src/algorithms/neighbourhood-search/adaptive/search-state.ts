import { indices } from "../../../collections/arrays.js";
import { integerColumns, type SparseMatrix, type SparseModel, transpose } from "../../../model/sparse.js";
import { findViolations } from "../../../model/violations.js";
import type { Random } from "../../../runtime/random.js";
import type { Run } from "../../../runtime/run.js";
import { optimalityTolerance, roundingTolerance, zeroTolerance } from "../../../runtime/tolerances.js";
import { linearPart } from "../../../solvers/quadratic/reduction.js";
import { costLimitBelow } from "../distance.js";
import {
  type Engine,
  estimatedSeconds,
  plannedSeconds,
  rates,
  subproblemLimits,
  workBetweenChecks,
} from "../effort.js";
import { Domain } from "../propagation/domain.js";
import { Learning } from "../propagation/learning.js";
import { type Incumbent, type SearchedModel, verified } from "../searched-model.js";
import {
  fixing,
  isExhausted,
  isPlainLinear,
  type SubproblemOptions,
  type SubproblemOutcome,
  solveSubproblem,
} from "../subproblem.js";
import { BareSolver } from "../tree/bare-solver.js";
import type { Guide } from "./guide.js";
import { addToPool, type Member } from "./pool.js";
import { SearchSpace } from "./search-space.js";
import { StepLengths } from "./step-lengths.js";

/** A solution of the continuous relaxation, exact or rough. Its reduced costs are those of a minimisation. */
export interface Relaxed {
  readonly values: Float64Array;
  readonly reducedCosts: Float64Array;
}

/** Finding the continuous values of a solution may take this many times a step's seconds, since it is lost otherwise. */
export const completionFactor = 5;

/** A smaller share of the objective is no gain. It is well within the tolerance of a proof. */
const leastGain = optimalityTolerance / 10;
/** A relaxed value this near to a whole number counts as whole. It is wide, as the relaxation may be rough. */
export const nearlyWhole = 0.01;

/** What the operators of one thread share: the model as a graph, its relaxation, and the best solutions. */
export class SearchState {
  readonly run: Run<unknown>;
  readonly subject: SearchedModel;
  readonly space: SearchSpace;
  /** The space's model, with the bounds that its rows imply where it has none. More rows then fall out of a subproblem. */
  readonly model: SparseModel;
  readonly random: Random;
  /** The linear objective, as a minimisation. */
  readonly cost: Float64Array;
  /** The rows of each column. */
  readonly columns: SparseMatrix;
  /** The integer columns that the model does not fix. */
  readonly integers: Int32Array;
  readonly hasContinuous: boolean;
  /** Whether so many coefficients are on continuous columns that fixing the integer ones leaves a large model. */
  readonly isMostlyContinuous: boolean;
  /** Different in their integer columns, and the best first. */
  readonly pool: Member[] = [];
  /** False if there are lazy rows, which only the solver's sessions ask for. */
  readonly seesAllRows: boolean;
  relaxed: Relaxed | undefined;
  /** The relaxations that dives can follow, the quickest first. */
  readonly guides: Guide[] = [];
  /** An optimal basis of the relaxation, as `DualSimplex` takes it. */
  basis: Int8Array | undefined;
  readonly steps: StepLengths;
  /** The bare tree under the model's objective, and under others, whose models may have two slacks for each row. */
  readonly bare: BareSolver;
  private readonly otherBare: BareSolver;
  /** While there is no solution, columns of the violated rows. Regions start from these. */
  focus: readonly number[] = [];
  /** For each integer column, the share of the others that are likelier to be non-zero in a good solution. */
  readonly rank: Float64Array;
  /** An estimate of the seconds spent outside the bare tree that does not read the clock, for repeatable runs. */
  work = 0;
  /** What searches this step's subproblems, and how many have needed a tree so far. */
  engine: Engine = "solver";
  trees = 0;
  /** Why the solver broke down, if it has. */
  solverFailure: string | undefined;
  private readonly learning: Learning;

  constructor(run: Run<unknown>, subject: SearchedModel) {
    this.space = new SearchSpace(subject);
    const { model } = this.space;
    const [columnCount, rowCount] = [model.cost.length, model.rowLower.length];
    this.steps = new StepLengths(model.rows.values.length, plannedSeconds(run));
    this.bare = new BareSolver(columnCount, rowCount, run.limits.repeatable);
    this.otherBare = new BareSolver(columnCount + 2 * rowCount, rowCount, run.limits.repeatable);
    this.run = run;
    this.subject = subject;
    this.random = run.random;
    this.cost = model.cost.map((cost) => run.direction * cost);
    const domain = new Domain({ ...linearPart(model), lower: model.lower, upper: model.upper }, this.cost);
    this.learning = new Learning(domain);
    this.model = this.learning.settle() ? withImpliedBounds(model, domain) : model;
    this.seesAllRows = !subject.separators?.some(({ kind }) => kind === "lazy");
    this.columns = transpose(model.rows, model.cost.length);
    this.integers = integerColumns(model).filter((j) => model.lower[j] < model.upper[j]);
    this.hasContinuous = model.lower.some((lower, j) => !model.integer?.[j] && lower < model.upper[j]);
    const { starts } = this.columns;
    const onIntegers = this.integers.reduce((count, j) => count + starts[j + 1] - starts[j], 0);
    this.isMostlyContinuous = this.hasContinuous && 2 * onIntegers < starts[model.cost.length];
    this.rank = new Float64Array(model.cost.length);
    this.rankBy((j) => this.cost[j]);
  }

  get best(): Member | undefined {
    return this.pool[0];
  }

  /** The seconds by which the search is steered. */
  get clock(): number {
    const { run, work, bare, otherBare } = this;
    return run.limits.repeatable
      ? work + bare.estimatedSeconds + otherBare.estimatedSeconds
      : run.limits.elapsed;
  }

  /** A test for a hot loop of whether so many seconds have passed. `work` counts the coefficients that it visits. */
  deadline(work: () => number, seconds: number): () => boolean {
    const { limits } = this.run;
    const lastWork = work() + seconds * rates.coefficients;
    if (limits.repeatable) return () => work() > lastWork;
    const end = limits.elapsed + Math.min(seconds, limits.remaining);
    let checkAt = 0;
    return () => {
      if (work() < checkAt) return false;
      if (limits.elapsed >= end) return true;
      checkAt = work() + workBetweenChecks;
      return false;
    };
  }

  /** How much better `solution` is than `other`; 0 if the difference is within the solver's tolerances. */
  gain(solution: Incumbent, other: Incumbent): number {
    const gain = this.run.direction * (other.objective - solution.objective);
    return gain > Math.max(roundingTolerance, leastGain * Math.abs(other.objective)) ? gain : 0;
  }

  /** Whether propagation has found that no better solution is left. That is not taken for a proof. */
  get searchedOut(): boolean {
    return this.learning.exhausted;
  }

  /** The bare tree knows only linear rows. */
  get allowsBareTree(): boolean {
    return this.seesAllRows && isPlainLinear(this.model);
  }

  get domain(): Domain {
    return this.learning.domain;
  }

  /** The search by propagation, without decisions, and held to points that beat the best solution. */
  restartLearning(): Learning {
    const { learning } = this;
    learning.domain.backtrack(0);
    learning.domain.limitCost(this.costLimit);
    learning.domain.nogoods.forgetWorst();
    learning.settle();
    return learning;
  }

  /** The most that `cost` may come to in a better solution. */
  get costLimit(): number {
    const { best, model } = this;
    return !best || model.quadratic ? Infinity : costLimitBelow(model, best.objective);
  }

  guideBy(relaxed: Relaxed): void {
    this.relaxed = relaxed;
    const { values, reducedCosts } = relaxed;
    this.rankBy((j) =>
      Math.abs(values[j]) > nearlyWhole ? -Math.abs(values[j]) : Math.max(0, reducedCosts[j]),
    );
  }

  /** Solves a restriction of the model, with the effort that suits about so many seconds. */
  solve(restricted: SparseModel, seconds: number, options: SubproblemOptions = {}): SubproblemOutcome {
    const { solver, separators } = this.subject;
    const isBare = this.engine === "bare";
    const bare = restricted.cost === this.model.cost ? this.bare : this.otherBare;
    // A model with other columns has slacks, and the rules of lazy rows may count on a feasible point.
    const subject =
      restricted.cost.length === this.cost.length && !isBare ? { solver, separators } : { solver };
    const began = this.clock;
    const outcome = solveSubproblem(subject, restricted, {
      ...subproblemLimits(this.run, isBare ? Infinity : seconds),
      tree: isBare ? (small, limits) => bare.solve(small, limits, seconds) : undefined,
      ...options,
    });
    this.work += estimatedSeconds(this.model, outcome, this.engine);
    if (this.integers.some((j) => restricted.lower[j] < restricted.upper[j])) this.trees++;
    else if (outcome.values && !isBare) this.steps.noteLinearSolve(this.clock - began);
    if (isBare && outcome.nodes === 0 && !isExhausted(outcome)) this.steps.noteUnfinishedRoot();
    if (outcome.stoppedBy === "memory")
      this.solverFailure = outcome.message ?? "The solver ran out of memory.";
    return outcome;
  }

  dispose(): void {
    for (const guide of this.guides) guide.dispose();
  }

  /** Checks a point, and takes it into the pool. The run hears of it if it is the best. */
  offer(values: Float64Array): Member | undefined {
    const whole = verified(this.subject, this.space.expand(values));
    if (!whole) return undefined;
    const { best } = this;
    const solution = this.adopt(whole);
    if (!best || this.run.direction * (whole.objective - best.objective) < 0)
      this.subject.keep(whole.values, whole.objective);
    return solution;
  }

  /** Offers a point with the best continuous values for its integer ones. */
  complete(values: Float64Array): Member | undefined {
    if (!this.hasContinuous) return this.offer(values);
    // The check is relative to a row's largest term, and a guess must not gain from what that allows beside a big-M.
    const given =
      findViolations(this.model, values, zeroTolerance).length === 0 ? this.offer(values) : undefined;
    const outcome = this.solve(fixing(this.model, this.integers, values), completionFactor * this.steps.unit);
    return (
      (outcome.values && this.offer(outcome.values)) ?? given ?? (this.best ? undefined : this.offer(values))
    );
  }

  /** Takes a checked solution of the subject into the pool. */
  adopt(whole: Incumbent): Member {
    const solution = { values: this.space.project(whole.values), objective: whole.objective, whole };
    addToPool(this.pool, solution, this.integers, this.run.direction);
    return solution;
  }

  private rankBy(score: (column: number) => number): void {
    const shuffled = this.random.shuffle(this.integers.slice());
    const scores = Float64Array.from(shuffled, score);
    const order = indices(shuffled.length).sort((a, b) => scores[a] - scores[b] || a - b);
    for (const [place, k] of order.entries()) this.rank[shuffled[k]] = place / order.length;
  }
}

function withImpliedBounds(model: SparseModel, domain: Domain): SparseModel {
  return {
    ...model,
    lower: model.lower.map((bound, j) => (bound > -Infinity ? bound : Math.floor(domain.lower(j)))),
    upper: model.upper.map((bound, j) => (bound < Infinity ? bound : Math.ceil(domain.upper(j)))),
  };
}
