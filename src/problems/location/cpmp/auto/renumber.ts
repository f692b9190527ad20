import type { MethodRun } from "../../../../framework/method-run.js";
import { KdTree } from "../../../../geometry/kd-tree.js";
import type { CpmpInstance, CpmpSolution } from "../instance.js";
import { hasManyDimensions } from "../size.js";
import { subInstance } from "../sub-instance.js";
import { InnerRun } from "./inner-run.js";

type Work = (instance: CpmpInstance, run: MethodRun<CpmpSolution>) => Promise<void>;

/** Below this many clients, all that the search touches stays in the processor's cache anyway. */
const leastClients = 20_000;

/** Does the work on a copy of a large instance in which neighbours in space are neighbours in memory. */
export async function inSpatialOrder(
  instance: CpmpInstance,
  run: MethodRun<CpmpSolution>,
  work: Work,
): Promise<void> {
  const { space } = instance;
  if (space.kind !== "points" || space.clientCount < leastClients || hasManyDimensions(space))
    return work(instance, run);
  const clients = new KdTree(space.clients, space.dimension).order;
  const sites = instance.sameSites ? clients : new KdTree(space.sites, space.dimension).order;
  const [clientRanks, siteRanks] = [inverse(clients), inverse(sites)];
  const copy = subInstance(instance, clients, sites, instance.p);
  const { limits, gap, seed, team } = run;
  const inner = new InnerRun(
    copy,
    run,
    { ...limits.nested(), iterations: limits.iterations, gap, seed },
    {
      team,
      stream: team.index,
      report(report): void {
        if (report.kind === "bound") run.tighten(report.bound);
        if (report.kind === "solution") run.offer(renumbered(report.solution, clientRanks, sites));
      },
    },
  );
  if (run.best) inner.record(renumbered(run.best, clients, siteRanks), run.objective);
  await work(copy, inner);
  const { status, stoppedBy, message } = inner.result();
  if (status === "infeasible") run.prove(status, message);
  else run.halt(stoppedBy, message);
}

function inverse(order: Int32Array): Int32Array {
  const ranks = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank]] = rank;
  return ranks;
}

/** `formerClients` gives each client's number in the solution, and `newSites` the new number of each of its sites. */
function renumbered(
  { medians, assignment }: CpmpSolution,
  formerClients: Int32Array,
  newSites: Int32Array,
): CpmpSolution {
  return {
    medians: medians.map((site) => newSites[site]).sort((a, b) => a - b),
    assignment: assignment.map((_, client) => newSites[assignment[formerClients[client]]]),
  };
}
