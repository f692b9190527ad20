import { type Box, copyBox, Propagator } from "../../model/propagate.js";
import type { SparseModel } from "../../model/sparse.js";
import { fractionality, integralityTolerance, optimalityTolerance } from "../../runtime/tolerances.js";
import type { SolveLimits } from "./active-set.js";
import { Brancher, type Child, childOf, setTolerance, splitSet, worstSet, zeroed } from "./branching.js";
import { type OpenNode, OpenNodes } from "./open-nodes.js";
import { linearPart } from "./reduction.js";
import type { HotStart, Relaxation } from "./relaxation.js";

/** What a tree knows of the search that it is part of. The objective is minimised. */
export interface TreeHost {
  /** Only solutions below this are wanted. */
  readonly cutoff: number;
  expired(): boolean;
  /** Checks a point, keeps it if it is the best, and returns its objective; Infinity if it is not feasible. */
  offer(values: Float64Array): number;
  /** The relaxation is unbounded over a box in which only integrality is left to meet. Returns whether that is settled. */
  settleUnbounded(box: Box): boolean;
}

/** The nodes that are taken depth first before the search turns to the weakest bound. */
const plungeLength = 200;
/** Until there is a solution, going deep is the likeliest way to one. */
const firstPlungeLength = 2000;
/** A dive ends at this depth, since it may push a general integer many times. */
const diveDepth = { base: 10, perInteger: 2 };
/** The steps of the active-set method that a probe may take. */
const probeSteps = 25;
/** Probing the root is given up when, from this many columns on, less than a share of them has been fixed. */
const probeSample = 32;
const leastFixedShare = 0.1;
/** An objective within this many times the relaxation's noise counts as zero. */
const zeroInNoises = 5;
/** The margin for such an objective, relative to a typical term: what the method's tolerances leave open. */
const marginAtZero = 1e-11;
/** How far below a whole objective a bound may lie by rounding. */
const wholeMargin = 1e-4;
/** A rounded solution that is worse than its relaxation by more than this share does not settle its node. */
const settledShare = 1e-7;
/** A column this close to its bound is on it. */
const boundTolerance = 1e-7;

/** Branch and bound over integer columns and ordered sets. */
export class Tree {
  readonly relaxation: Relaxation;
  private readonly model: SparseModel;
  private readonly host: TreeHost;
  private readonly propagator: Propagator;
  private readonly brancher: Brancher;
  private readonly open: OpenNodes;
  private readonly rootStart: HotStart;
  /** Whether the objectives of any two solutions differ by a whole number. */
  private readonly wholeObjective: boolean;
  /** The weakest bound of the nodes that had to be given up. */
  private abandoned = Infinity;
  private nodes = 0;
  private readonly expired = (): boolean => this.host.expired();

  constructor(model: SparseModel, relaxation: Relaxation, host: TreeHost) {
    this.model = model;
    this.relaxation = relaxation;
    this.host = host;
    this.propagator = new Propagator(linearPart(model), model.cost.length, false);
    this.brancher = new Brancher(model, this.propagator.columns, relaxation);
    this.open = new OpenNodes(model.cost.length, model.rowLower.length);
    this.wholeObjective =
      !model.quadratic &&
      model.cost.every((cost, j) => cost === 0 || (model.integer?.[j] && Number.isInteger(cost)));
    this.rootStart = relaxation.save();
    this.open.push({ box: copyBox(model), bound: -Infinity, start: this.rootStart, changed: [] });
  }

  /** No solution that has not been offered is better than this. It is Infinity once the search is complete. */
  get bound(): number {
    const bound = Math.min(this.open.bound, this.abandoned);
    return bound >= this.threshold ? Infinity : bound;
  }

  /** A node with this bound holds nothing that is wanted. */
  get threshold(): number {
    const { cutoff } = this.host;
    if (cutoff === Infinity) return cutoff;
    const { noise, units } = this.relaxation;
    // No bound comes within a share of zero, so there, and only there, the margin is absolute.
    const isZero = Math.abs(cutoff) <= zeroInNoises * noise;
    const margin = isZero
      ? Math.max(marginAtZero * units.objective, 2 * zeroInNoises * noise)
      : (optimalityTolerance / 4) * Math.abs(cutoff);
    const offset = this.model.offset ?? 0;
    if (!this.wholeObjective) return cutoff - margin;
    return Math.min(
      cutoff - margin,
      offset + Math.ceil(cutoff - offset - integralityTolerance) - 1 + wholeMargin + margin,
    );
  }

  /** Explores one node. Returns false if none is left that is worth it. */
  advance(): boolean {
    let node = this.open.pop();
    while (node && node.bound >= this.threshold) node = this.open.pop();
    if (!node) return false;
    this.explore(node);
    if (++this.nodes % (this.host.cutoff < Infinity ? plungeLength : firstPlungeLength) === 0)
      this.open.endPlunge();
    return true;
  }

  /** Pushes up the column that is nearest to its ceiling, or down if that fails, until the solution is whole. */
  dive(): void {
    const { relaxation } = this;
    const { x } = relaxation;
    let box: Box = this.model;
    if (relaxation.solve(box, this.solveLimits()) !== "optimal") return;
    const deepest = diveDepth.base + diveDepth.perInteger * this.brancher.integers.length;
    for (let depth = 0; depth < deepest && !this.expired(); depth++) {
      const candidates = this.brancher.fractional(relaxation);
      if (candidates.length === 0) {
        this.fixAndSolve(box);
        return;
      }
      const column = candidates.reduce((a, b) => (x[b] - Math.floor(x[b]) > x[a] - Math.floor(x[a]) ? b : a));
      const start = relaxation.save();
      const next = [true, false]
        .map((up) => childOf(box, column, x[column], up))
        .find((child) => {
          relaxation.restore(start);
          return (
            this.propagator.propagate(child.box, child.changed) &&
            relaxation.solve(child.box, this.solveLimits()) === "optimal"
          );
        });
      if (!next) return;
      box = next.box;
    }
  }

  /**
   * Probing with the objective: holds each binary of the box at the value that the root prefers, if the other lifts
   * the bound past the threshold.
   */
  probeRoot(box: Box): void {
    const { relaxation } = this;
    relaxation.restore(this.rootStart);
    if (relaxation.solve(box, this.solveLimits()) !== "optimal") return;
    const [start, { bound }] = [relaxation.save(), relaxation];
    const preferred = relaxation.x.map(Math.round);
    const binaries = this.brancher.integers.filter((j) => box.upper[j] - box.lower[j] === 1);
    let fixed = 0;
    for (const [tried, j] of binaries.entries()) {
      if ((tried >= probeSample && fixed < leastFixedShare * tried) || this.expired()) return;
      const child = childOf(box, j, box.lower[j], preferred[j] === box.lower[j]);
      if (bound + this.probe({ ...child, move: undefined }, start, bound) < this.threshold) continue;
      box.lower[j] = box.upper[j] = preferred[j];
      fixed++;
    }
  }

  private solveLimits(extra?: Partial<SolveLimits>): SolveLimits {
    return { cutoff: this.threshold, expired: this.expired, ...extra };
  }

  private explore(node: OpenNode): void {
    const { relaxation, brancher } = this;
    const { box } = node;
    if (!this.propagator.propagate(box, node.changed)) return;
    relaxation.restore(node.start);
    let termination = relaxation.solve(box, this.solveLimits());
    if (node.move && (termination === "optimal" || termination === "cutoff"))
      brancher.observe(node.move, relaxation.bound - node.bound);
    let candidates = termination === "optimal" ? brancher.fractional(relaxation) : [];
    if (termination === "optimal" && candidates.length === 0 && this.model.quadraticRows?.length) {
      termination = relaxation.solve(box, this.solveLimits({ exact: true }));
      candidates = brancher.fractional(relaxation);
    }
    const bound = Math.max(node.bound, relaxation.bound);
    if (termination === "infeasible" || bound >= this.threshold) return;
    if (termination === "unfinished") this.open.push({ ...node, bound });
    else if (termination === "optimal") this.branch(box, bound, candidates);
    else this.branchUnguided({ ...node, bound }, termination === "unbounded");
  }

  private branch(box: Box, bound: number, candidates: number[]): void {
    const { relaxation } = this;
    const x = relaxation.x.slice();
    const fixed = this.fixByReducedCost(box);
    const start = relaxation.save();
    const set = worstSet(this.model.sets ?? [], x);
    let children: Child[];
    if (set) children = splitSet(set, box, x);
    else if (candidates.length > 0) {
      const [column, up] = this.brancher.choose(candidates, x, (j, way) =>
        this.probe(childOf(box, j, x[j], way), start, bound),
      );
      children = [!up, up].map((way) => childOf(box, column, x[column], way));
    } else {
      const objective = this.fixAndSolve(box);
      // Otherwise the relaxation leant on a tolerance, such as a binary of 1e-8 beside a big-M.
      if (bound >= this.threshold || objective - bound <= settledShare * Math.abs(bound)) return;
      // With nothing left to choose, a difference that is only the bound's noise hides no other solution.
      if (objective - bound <= zeroInNoises * relaxation.noise && this.isDecided(box)) return;
      this.branchUnguided({ box, bound, start, changed: fixed }, false, x);
      return;
    }
    for (const child of children)
      this.open.push({ ...child, changed: [...child.changed, ...fixed], bound, start });
  }

  private isDecided(box: Box): boolean {
    return (
      this.brancher.integers.every((j) => box.lower[j] === box.upper[j]) &&
      !worstSet(this.model.sets ?? [], mayBeNonZero(box))
    );
  }

  /** Branches on whatever is not yet decided, where the relaxation gives no guidance. */
  private branchUnguided(node: OpenNode, unbounded: boolean, x = this.relaxation.x): void {
    const { lower, upper } = node.box;
    const undecided = mayBeNonZero(node.box);
    const set = worstSet(this.model.sets ?? [], undecided);
    const open = this.brancher.integers.filter((j) => lower[j] < upper[j]);
    let children: Child[] = [];
    if (set) children = splitSet(set, node.box, undecided);
    else if (!unbounded && open.length > 0) {
      const column = open.reduce((a, b) => (fractionality(x[b]) > fractionality(x[a]) ? b : a));
      const value = Math.max(lower[column], Math.min(upper[column] - 1, x[column]));
      children = [false, true].map((up) => childOf(node.box, column, value, up));
    } else if (!(unbounded && this.host.settleUnbounded(node.box)))
      this.abandoned = Math.min(this.abandoned, node.bound);
    for (const { box, changed } of children)
      this.open.push({ box, changed, bound: node.bound, start: node.start });
  }

  /** How much a child raises the bound within a few steps. */
  private probe({ box, changed, move }: Child, start: HotStart, bound: number): number {
    const { relaxation } = this;
    relaxation.restore(start);
    const feasible = this.propagator.propagate(box, changed);
    if (!feasible || relaxation.solve(box, this.solveLimits({ steps: probeSteps })) === "infeasible")
      return Infinity;
    const gain = Math.max(0, relaxation.bound - bound);
    if (move) this.brancher.observe(move, gain);
    return gain;
  }

  /** Narrows integer columns that cannot leave their bound without passing the threshold, and returns them. */
  private fixByReducedCost({ lower, upper }: Box): number[] {
    const { relaxation } = this;
    const room = this.threshold - relaxation.value;
    const fixed: number[] = [];
    for (const j of this.brancher.integers) {
      const reducedCost = lower[j] < upper[j] ? relaxation.reducedCost(j) : 0;
      const reach = Math.floor(room / Math.abs(reducedCost) + integralityTolerance);
      if (
        !(
          reach < upper[j] - lower[j] &&
          Math.abs(relaxation.x[j] - (reducedCost > 0 ? lower : upper)[j]) < boundTolerance
        )
      )
        continue;
      if (reducedCost > 0) upper[j] = lower[j] + reach;
      else lower[j] = upper[j] - reach;
      fixed.push(j);
    }
    return fixed;
  }

  /** Fixes what is discrete as in the rounded solution, solves the rest exactly, and offers that. */
  private fixAndSolve(within: Box): number {
    const { rounded, integers } = this.brancher;
    const idle = (this.model.sets ?? []).flatMap((set) =>
      set.columns.filter((j) => Math.abs(rounded[j]) <= setTolerance),
    );
    const box = zeroed(within, idle)?.box;
    if (!box) return Infinity;
    for (const j of integers) box.lower[j] = box.upper[j] = rounded[j];
    if (!this.propagator.propagate(box)) return Infinity;
    const termination = this.relaxation.solve(box, this.solveLimits({ cutoff: Infinity, exact: true }));
    return termination === "optimal" ? this.host.offer(this.relaxation.x) : Infinity;
  }
}

/** 0 for each column that the box holds at zero, and 1 for the others. */
function mayBeNonZero({ lower, upper }: Box): Float64Array {
  return lower.map((bound, j) => (bound === 0 && upper[j] === 0 ? 0 : 1));
}
