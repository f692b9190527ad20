import { affordableSites } from "../core.js";
import type { SitingIncumbent } from "../incumbent.js";
import { BranchAndBound, treeReach } from "./branch-and-bound.js";
import { Dual } from "./dual.js";

const tuning = {
  /** A tree with more pairs than this would take a second for each node. */
  treePairs: 2_000_000,
  /** An incumbent that closes this share of the gap settles so much more at the root that a new tree is quicker. */
  restartShare: 1 / 3,
};

/** Raises the bound: by the dual while that pays, and then by a tree. */
export class LowerBounding {
  readonly dual: Dual;
  private readonly incumbent: SitingIncumbent;
  private tree: BranchAndBound | undefined;
  private earlierNodes = 0;

  constructor(incumbent: SitingIncumbent) {
    this.incumbent = incumbent;
    this.dual = new Dual(incumbent);
  }

  /** Runs a stage of the dual, or does so much work in the tree. With `insist`, the tree is built whatever its size. */
  async advance(work: number, insist: boolean): Promise<void> {
    const { incumbent, dual } = this;
    const { run, costs } = incumbent;
    if (
      this.tree &&
      this.tree.createdAt - incumbent.cost > tuning.restartShare * (this.tree.createdAt - dual.bound)
    ) {
      this.earlierNodes += this.tree.nodes;
      this.tree = undefined;
      dual.settled = false;
    }
    if (!dual.settled) return dual.advance();
    const fits = (): boolean =>
      affordableSites(costs, treeReach(incumbent, dual), tuning.treePairs) >= dual.possible;
    if (!(this.tree || insist || fits())) return dual.advance();
    this.tree ??= new BranchAndBound(incumbent, dual);
    const { tree } = this;
    const until = tree.work + work;
    await tree.search(() => tree.work <= until && !run.stopped);
    run.details.nodes = this.earlierNodes + tree.nodes;
  }
}
