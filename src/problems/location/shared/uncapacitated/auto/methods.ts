import { z } from "zod";
import type { Method } from "../../../../../framework/problem.js";
import { affordableSites } from "../core.js";
import { SitingIncumbent } from "../incumbent.js";
import type { SitingInstance, SitingSolution } from "../instance.js";
import type { SitingRun } from "../solution.js";
import { BranchAndBound, treeReach } from "./branch-and-bound.js";
import { Dual, type DualInformation } from "./dual.js";
import { CoreImprover } from "./improver.js";

type SitingMethod = Method<SitingInstance, SitingSolution>;

/** What a thread tells the others after a round. */
interface Message {
  readonly sites: Int32Array;
  readonly cost: number;
  readonly dualInfo?: DualInformation;
  /** Whether the sender has closed the gap as far as was asked. */
  readonly done: boolean;
}

/** A tree with more pairs than this would take a second for each node. */
const treePairs = 2_000_000;

export const auto: SitingMethod = {
  summary: "Iterated local search guided by the Lagrangean bound, with branch and bound on what is left",
  parameters: z.object({}),
  parallel: true,
  run: (instance, run) => searchAndBound(instance, run, run.team.size > 1 ? 2 : 0.5),
};

export const exact: SitingMethod = {
  summary: "Lagrangean branch and bound with reduced-cost fixing, from the solutions of auto's search",
  parameters: z.object({}),
  parallel: true,
  run: (instance, run) => searchAndBound(instance, run, 10),
};

export const autoBound: SitingMethod = {
  ...exact,
  summary: "The Lagrangean bound, raised by branch and bound for as long as the limits allow",
};

export const lagrangeanBound: SitingMethod = {
  summary:
    "The assignment rows relaxed, by a first-order primal-dual method; it tends to the linear relaxation",
  parameters: z.object({}),
  run(instance, run): void {
    const incumbent = new SitingIncumbent(instance, run);
    const improver = new CoreImprover(incumbent);
    improver.begin();
    const dual = new Dual(incumbent);
    while (!dual.settled && run.iterate()) {
      dual.advance();
      if (!run.stopped) improver.advance(2, dual.dualInfo);
    }
  },
};

/**
 * Every thread searches, and the first also bounds. Once the dual has settled, that thread does `proofShare` times as
 * much work in the tree as in the search. Work is counted, not timed, so a run can be repeated.
 */
export async function searchAndBound(
  instance: SitingInstance,
  run: SitingRun,
  proofShare: number,
): Promise<void> {
  const incumbent = new SitingIncumbent(instance, run);
  const improver = new CoreImprover(incumbent);
  improver.begin();
  const bounding = run.team.index === 0 && !run.stopped ? new LowerBounding(incumbent) : undefined;
  let dualInfo: DualInformation | undefined;
  let searchWork = 0;
  while (run.iterate()) {
    const known = bounding?.dual.dualInfo;
    const before = improver.work;
    await bounding?.advance(proofShare * searchWork, proofShare > 2);
    if (!run.stopped)
      improver.advance(Math.min(20, 2 * run.iteration), bounding ? bounding.dual.dualInfo : dualInfo);
    searchWork = improver.work - before;
    const fresh = bounding?.dual.dualInfo === known ? undefined : bounding?.dual.dualInfo;
    const done = run.stoppedBy === "finished" || run.stoppedBy === "gap";
    const heard = share(run, { sites: incumbent.sites, cost: incumbent.cost, dualInfo: fresh, done });
    for (const message of heard) {
      incumbent.offer(message.sites, message.cost);
      dualInfo = message.dualInfo ?? dualInfo;
    }
    if (heard.some((message) => message.done)) return;
    await run.limits.breathe();
  }
}

/** Everyone's message, this thread's included. */
function share({ team, limits }: SitingRun, message: Message): Message[] {
  if (limits.repeatable) return team.exchange(message);
  team.send(message);
  return [message, ...team.receive<Message>()];
}

/** Raises the bound: by the dual while that pays, and then by a tree. */
class LowerBounding {
  readonly dual: Dual;
  private readonly incumbent: SitingIncumbent;
  private tree: BranchAndBound | undefined;
  private earlierNodes = 0;

  constructor(incumbent: SitingIncumbent) {
    this.incumbent = incumbent;
    this.dual = new Dual(incumbent);
  }

  async advance(work: number, insist: boolean): Promise<void> {
    const { incumbent, dual } = this;
    const { run, costs } = incumbent;
    // An incumbent that closes a third of the gap settles so much more at the root that a new tree is quicker.
    if (this.tree && this.tree.createdAt - incumbent.cost > (this.tree.createdAt - dual.bound) / 3) {
      this.earlierNodes += this.tree.nodes;
      this.tree = undefined;
      dual.settled = false;
    }
    if (!dual.settled) return dual.advance();
    const fits = (): boolean =>
      affordableSites(costs, treeReach(incumbent, dual), treePairs) >= dual.possible;
    if (!(this.tree || insist || fits())) return dual.advance();
    this.tree ??= new BranchAndBound(incumbent, dual);
    const { tree } = this;
    const until = tree.work + work;
    await tree.search(() => tree.work <= until && !run.stopped);
    run.details.nodes = this.earlierNodes + tree.nodes;
  }
}
