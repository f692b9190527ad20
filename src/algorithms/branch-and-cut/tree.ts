import { type Box, copyBox, type Propagator } from "../../model/propagate.js";
import { wholeBounds } from "../../solvers/integers.js";
import { type Subproblem, TreeSearch } from "../tree-search/tree-search.js";
import { anySplit, chooseSplit, type Pseudocosts, type Side, type Split } from "./branching.js";
import { cutLoop, type Effort, rootEffort, type Tightened } from "./cut-loop.js";
import { type Changes, freeCount, narrow, reducedCostChanges } from "./domain.js";
import { type Cut, CutPool, packRows } from "./pool.js";
import { CutRelaxation, type Relaxed } from "./relaxation.js";
import type { CutSearch } from "./search.js";
import { isIntegerRow, zeroHalfCuts } from "./zero-half.js";

/** What the main tree shares with those of its heuristics. */
export interface Context {
  readonly search: CutSearch;
  readonly propagator: Propagator;
  readonly pseudocosts: Pseudocosts;
}

interface Node {
  readonly parent?: Node;
  readonly changes: Changes;
  /** The split that made it, and the parent's bound. */
  readonly origin?: { readonly split: Split; readonly side: Side; readonly bound: number };
}

const nodeEffort: Effort = { rounds: 4, patience: 2 };
/** The linear program is built anew once no more than this share of its columns is free. */
const rebuildShare = 0.7;
/** A plunge goes on while its bound is within this share of the gap from the tree's. */
const plungeReach = 0.4;
/** The candidates that one node may try by strong branching. */
const mostTrials = 8;
/** Strong branching may take this many solves, and then one for each node's. */
const freeTrials = 400;
/** With this many nodes waiting the search turns depth-first, to hold its memory. */
const mostOpen = 200_000;
/** Our own cuts are sought at nodes while at least this share of the tries raises the bound. */
const leastSuccess = 0.1;
/** They are dense and seldom violated twice, so few are kept. */
const mostOwnCuts = 500;

/** Branch and cut within a box. It is advanced by its caller, one plunge at a time. */
export class CutTree {
  nodes = 0;
  /** The box, narrowed by what holds for every better solution in it. */
  readonly box: Box;
  /** The root's latest optimum. */
  root: Relaxed | undefined;
  /** The latest node's. */
  latest: Relaxed | undefined;
  /** The least bound among the nodes that could be neither solved nor split. */
  unresolved = Infinity;
  relaxation: CutRelaxation;
  private readonly context: Context;
  private readonly search: CutSearch;
  /** Cuts that lean on the box, and so hold in this tree alone. */
  private readonly localPool = new CutPool(mostOwnCuts);
  private readonly queue: TreeSearch<Node>;
  private empty: boolean;
  private fixedAt = Infinity;
  private earlierSolves = 0;
  private trialSolves = 0;
  private readonly ownCuts = { tries: 0, successes: 0 };

  constructor(context: Context, box: Box) {
    this.context = context;
    this.search = context.search;
    const { lower, upper } = wholeBounds({ ...this.search.model, ...box });
    this.box = { lower, upper };
    this.empty = lower.some((bound, j) => bound > upper[j]) || !context.propagator.propagate(this.box);
    this.relaxation = this.newRelaxation();
    this.queue = new TreeSearch<Node>(
      this.search,
      { changes: [] },
      { order: "best-first", partial: true, mostOpen },
    );
  }

  /** How many linear programs it has solved. */
  get solves(): number {
    return this.earlierSolves + this.relaxation.solves;
  }

  /** No solution in the box beats both this and the best. */
  get bound(): number {
    return this.empty
      ? Infinity
      : Math.max(this.root?.bound ?? -Infinity, Math.min(this.queue.bound, this.unresolved));
  }

  /** Separates the root. It may be called again when a better solution has fixed more columns. */
  solveRoot(effort: Pick<Effort, "ownRounds" | "onBound">): Tightened {
    this.fixByRoot();
    if (this.empty) return { status: "infeasible", bound: Infinity };
    const lastResort = (point: Relaxed): Cut[] => this.findOwnCuts(point);
    const point = cutLoop(this.search, this.relaxation, { ...rootEffort, ...effort, lastResort }, this.box);
    if (point.status === "optimal") this.root = this.latest = point;
    this.empty = this.settles(point);
    this.fixedAt = Infinity;
    return point;
  }

  /** Plunges from the open node of least bound, through at most `nodeLimit` nodes. Returns false if none was left. */
  step(nodeLimit: number): boolean {
    this.fixByRoot();
    return !this.empty && this.queue.step((node, bound) => this.plunge({ node, bound }, nodeLimit));
  }

  /** Applies the root's reduced costs against the best solution, and drops the fixed columns once they are many. */
  fixByRoot(): void {
    const { search, root, box } = this;
    if (this.empty || !root || search.threshold >= this.fixedAt) return;
    this.fixedAt = search.threshold;
    this.empty =
      search.prunes(root.bound) || !this.narrowAndPropagate(box, [reducedCostChanges(search, root, box)]);
    const { columns } = this.relaxation.reduction;
    if (this.empty || freeCount(box, columns) >= rebuildShare * columns.length) return;
    this.earlierSolves += this.relaxation.solves;
    this.relaxation.dispose();
    this.relaxation = this.newRelaxation();
  }

  narrowAndPropagate(box: Box, path: readonly Changes[]): boolean {
    const changed: number[] = [];
    return (
      path.every((changes) => narrow(box, changes, changed)) &&
      this.context.propagator.propagate(box, changed)
    );
  }

  dispose(): void {
    this.relaxation.dispose();
  }

  private newRelaxation(): CutRelaxation {
    return new CutRelaxation(this.search, [this.search.setting.pool, this.localPool], this.box);
  }

  private settles(point: Tightened): boolean {
    return point.accepted === true || this.search.prunes(point.bound);
  }

  /** Follows first children while that is promising, since each differs little from its parent. */
  private plunge(start: Subproblem<Node>, nodeLimit: number): Subproblem<Node>[] {
    const { search } = this;
    const box = copyBox(this.box);
    const path: Changes[] = [];
    for (let node: Node | undefined = start.node; node; node = node.parent) path.push(node.changes);
    if (!this.narrowAndPropagate(box, path)) return [];
    const left: Subproblem<Node>[] = [];
    let least = start.bound;
    for (let current = start, count = 1; ; count++) {
      const [first, ...others] = this.expand(current, box).filter(({ bound }) => !search.prunes(bound));
      left.push(...others);
      if (!first) return left;
      if (!current.node.parent) least = first.bound;
      const promising =
        others.length === 0 || first.bound - least <= plungeReach * (search.threshold - least);
      if (!promising || count >= nodeLimit || search.stopped) return [first, ...left];
      if (!this.narrowAndPropagate(box, [first.node.changes])) return left;
      current = first;
    }
  }

  private expand({ node, bound: inherited }: Subproblem<Node>, box: Box): Subproblem<Node>[] {
    const { search, context } = this;
    this.nodes++;
    const point = this.solveNode(box);
    if (node.origin) {
      const { split, side, bound } = node.origin;
      context.pseudocosts.observe(split.column, split.value, side, point.bound - bound);
    }
    if (this.settles(point)) return [];
    const bound = Math.max(inherited, point.bound);
    if (search.stopped) return [{ node, bound }];
    if (point.status !== "optimal") return this.children(node, anySplit(search, box, bound), bound, []);

    this.latest = point;
    const trials = this.trialSolves <= freeTrials + this.solves / 2 ? mostTrials : 0;
    this.trialSolves -= this.solves;
    const split = chooseSplit(context, this.relaxation, { point, box, trials });
    this.trialSolves += this.solves;
    const fixed = reducedCostChanges(search, point, box);
    return this.children(node, split ?? anySplit(search, box, bound, point.x), bound, fixed);
  }

  private solveNode(box: Box): Tightened {
    const { search, relaxation, ownCuts } = this;
    const worthTrying = ownCuts.successes >= leastSuccess * ownCuts.tries;
    let before: number | undefined;
    const lastResort = (point: Relaxed): Cut[] => {
      before ??= point.bound;
      return this.findOwnCuts(point);
    };
    const effort = { ...nodeEffort, lastResort: worthTrying ? lastResort : undefined };
    const point = cutLoop(search, relaxation, effort, box);
    if (before !== undefined) {
      ownCuts.tries++;
      if (point.bound - before > leastSuccess * Math.min(search.threshold - before, before - this.bound))
        ownCuts.successes++;
    }
    if (point.status !== "unbounded") return point;
    // The root was bounded, so a row that has retired since is to blame.
    relaxation.add([...search.setting.pool.cuts, ...this.localPool.cuts]);
    return cutLoop(search, relaxation, effort, box);
  }

  /** The more promising child comes first: the one that agrees with the best solution, or else the one up. */
  private children(node: Node, split: Split | undefined, bound: number, fixed: Changes): Subproblem<Node>[] {
    if (!split) {
      this.unresolved = Math.min(this.unresolved, bound);
      return [];
    }
    const { column, value, bounds } = split;
    const sides: Side[] = (this.search.best?.[column] ?? Infinity) < value ? [0, 1] : [1, 0];
    const shared = Array.from(fixed);
    return sides.map((side) => {
      const own = side ? [column, Math.ceil(value), Infinity] : [column, -Infinity, Math.floor(value)];
      return {
        node: { parent: node, changes: shared.concat(own), origin: { split, side, bound } },
        bound: Math.max(bound, bounds[side]),
      };
    });
  }

  private findOwnCuts({ x }: Relaxed): Cut[] {
    const { reduction } = this.relaxation;
    const { columns } = reduction;
    const { integer } = this.search.model;
    const rows = this.relaxation
      .rows()
      .filter((row) => isIntegerRow(row, (k) => integer?.[columns[k]] === 1));
    if (rows.length === 0) return [];
    const box = { lower: reduction.restrict(this.box.lower), upper: reduction.restrict(this.box.upper) };
    const cuts = zeroHalfCuts(rows, box, reduction.restrict(x));
    return this.localPool.add(
      packRows(cuts.map((cut) => ({ ...cut, indices: cut.indices.map((k) => columns[k]) }))),
    );
  }
}
