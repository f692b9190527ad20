import { type Box, Propagator } from "../../model/propagate.js";
import { Pseudocosts } from "./branching.js";
import { Handover, withBest } from "./handover.js";
import { completionBox, coreBox, dive, neighbourhoodBox } from "./heuristics.js";
import { reSolve } from "./re-solve.js";
import type { CutSearch, Ending } from "./search.js";
import { type Context, CutTree } from "./tree.js";

/** The search that completes a partial solution is held to this many nodes, as in HiGHS. */
export const completionNodes = 500;
const subMipNodes = 30;
/** Rounds of our own cuts at a root. They are dense, and later rounds slow the simplex method more than they gain. */
const ownRounds = { root: 50, subMip: 10 };
/** The solver's nodes come far cheaper than its root. */
const solverSubMip = { nodeLimit: 300, rounds: 3 };
/** The heuristics' share of the linear programs. Each success adds as much again. */
const heuristicShare = 0.1;
/** Even without a solution, a plunge hands back after this many nodes, so that heuristics and polling get their turn. */
const longestPlunge = 100;

/** Our own branch and cut over a warm simplex method, with its heuristics between the plunges. */
export function solveByTree(search: CutSearch): Ending {
  const { model } = search;
  const context = {
    search,
    propagator: new Propagator(model, model.cost.length, false),
    pseudocosts: new Pseudocosts(model.cost.length),
  };
  const tree = new CutTree(context, model);
  try {
    return new TreeDriver(context, tree).run();
  } finally {
    tree.dispose();
  }
}

class TreeDriver {
  private readonly context: Context;
  private readonly search: CutSearch;
  private readonly tree: CutTree;
  private readonly usesHeuristics: boolean;
  private readonly heuristics = { solves: 0, successes: 0 };

  constructor(context: Context, tree: CutTree) {
    this.context = context;
    this.search = context.search;
    this.tree = tree;
    this.usesHeuristics = this.search.request.tuning?.heuristics !== false;
  }

  run(): Ending {
    const { search, tree } = this;
    this.completePending();
    search.resetSolutionCount();
    if (search.stopped || search.nodesLeft <= 0) return "unfinished";
    if (this.solveRoot() === "unbounded") return "unbounded";
    const handover = new Handover(search, tree);
    while (!search.stopped && search.nodesLeft > 0) {
      const { nodes } = tree;
      if (!tree.step(Math.min(longestPlunge, search.nodesLeft))) return this.conclude();
      search.nodes += tree.nodes - nodes;
      search.tighten(tree.bound);
      if (search.stopped) break;
      this.improve(handover.stalled);
      if (handover.consider() === "exhausted") return "exhausted";
    }
    return "unfinished";
  }

  /** Our own cuts come last, when a solution has made the linear program small. */
  private solveRoot(): "unbounded" | undefined {
    const { search, tree } = this;
    const onBound = (bound: number): void => void search.tighten(bound);
    if (tree.solveRoot({ ownRounds: 0, onBound }).status === "unbounded") return "unbounded";
    search.tighten(tree.bound);
    if (!tree.root || search.stopped) return undefined;
    this.askCaller();
    tree.fixByRoot();
    if (this.usesHeuristics && !search.stopped) {
      const core = coreBox(search, tree.box, tree.root);
      if (core) this.searchWithin(core, subMipNodes);
      if (!core || !search.best) dive(search, tree);
    }
    if (!search.stopped) tree.solveRoot({ ownRounds: ownRounds.root, onBound });
    search.tighten(tree.bound);
    this.heuristics.solves = 0;
    return undefined;
  }

  private conclude(): Ending {
    const { search, tree } = this;
    if (search.prunes(tree.unresolved)) return "exhausted";
    // Numerical trouble has left some nodes open. The solver's own tree may get past it.
    return reSolve(search, withBest(search, tree.box));
  }

  private askCaller(): void {
    const { search, tree } = this;
    search.poll();
    if (tree.latest) search.suggest(tree.latest.x);
    this.completePending();
  }

  private improve(bySolver: boolean): void {
    const { search, tree, heuristics } = this;
    this.askCaller();
    const allowed = heuristicShare * (1 + heuristics.successes) * tree.solves;
    if (!this.usesHeuristics || heuristics.solves > allowed || !tree.latest || search.stopped) return;
    const box = neighbourhoodBox(search, tree.box, tree.latest);
    if (!box) return;
    const { objective } = search;
    if (bySolver) {
      reSolve(search, withBest(search, box), { ...solverSubMip, partial: true });
      heuristics.solves += solverSubMip.rounds * solverSubMip.nodeLimit;
    } else heuristics.solves += this.searchWithin(box, subMipNodes);
    if (search.objective < objective) heuristics.successes++;
  }

  private completePending(): void {
    const { search } = this;
    for (const given of search.pending.splice(0)) {
      const box = completionBox(search, given);
      if (box && !search.stopped) this.searchWithin(box, completionNodes);
    }
  }

  /** Looks for better solutions in a part of the problem. Returns the number of linear programs that it took. */
  private searchWithin(box: Box, nodeLimit: number): number {
    const { search } = this;
    const tree = new CutTree(this.context, box);
    try {
      if (tree.solveRoot({ ownRounds: ownRounds.subMip }).status === "optimal") {
        if (!search.prunes(tree.bound) && !search.best) dive(search, tree);
        while (tree.nodes < nodeLimit && !search.stopped && tree.step(nodeLimit - tree.nodes));
      }
      return tree.solves + 1;
    } finally {
      tree.dispose();
    }
  }
}
