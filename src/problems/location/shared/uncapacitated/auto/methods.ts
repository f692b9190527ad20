import { z } from "zod";
import type { Method } from "../../../../../framework/problem.js";
import { SitingIncumbent } from "../incumbent.js";
import type { SitingInstance, SitingSolution } from "../instance.js";
import type { SitingRun } from "../solution.js";
import { Dual, type DualInformation } from "./dual.js";
import { CoreImprover } from "./improver.js";
import { LowerBounding } from "./lower-bounding.js";

type SitingMethod = Method<SitingInstance, SitingSolution>;

/** What a thread tells the others after a round. */
interface Message {
  readonly sites: Int32Array;
  readonly cost: number;
  readonly dualInfo?: DualInformation;
  /** Whether the sender has closed the gap as far as was asked. */
  readonly done: boolean;
}

const tuning = {
  /** The first thread's work in the tree for each unit in the search: alone, with others that search, and for a proof. */
  proofShare: { alone: 0.5, inTeam: 2, exact: 10 },
  /** The kicks for each open site grow by this in each round, up to the most. */
  effortStep: 2,
  mostEffort: 20,
};

export const auto: SitingMethod = {
  summary: "Iterated local search guided by the Lagrangean bound, with branch and bound on what is left",
  parameters: z.object({}),
  parallel: true,
  run: (instance, run) =>
    searchAndBound(instance, run, run.team.size > 1 ? tuning.proofShare.inTeam : tuning.proofShare.alone),
};

export const exact: SitingMethod = {
  summary: "Lagrangean branch and bound with reduced-cost fixing, from the solutions of auto's search",
  parameters: z.object({}),
  parallel: true,
  run: (instance, run) => searchAndBound(instance, run, tuning.proofShare.exact),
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
      if (!run.stopped) improver.advance(tuning.effortStep, dual.dualInfo);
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
    await bounding?.advance(proofShare * searchWork, proofShare >= tuning.proofShare.exact);
    if (!run.stopped)
      improver.advance(
        Math.min(tuning.mostEffort, tuning.effortStep * run.iteration),
        bounding ? bounding.dual.dualInfo : dualInfo,
      );
    searchWork = improver.work - before;
    const fresh = bounding?.dual.dualInfo === known ? undefined : bounding?.dual.dualInfo;
    const done = run.stoppedBy === "finished" || run.stoppedBy === "gap";
    const heard = run.exchange<Message>({
      sites: incumbent.sites,
      cost: incumbent.cost,
      dualInfo: fresh,
      done,
    });
    for (const message of heard) {
      incumbent.offer(message.sites, message.cost);
      dualInfo = message.dualInfo ?? dualInfo;
    }
    if (done || heard.some((message) => message.done)) return;
    await run.limits.yieldToEvents();
  }
}
